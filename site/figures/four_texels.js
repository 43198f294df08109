// A sample lands between the middles of four texels, which are shown magnified. A linear filter
// blends them, and gives more weight to the nearer ones. A nearest filter takes only one.

import { cssColor, toScreen } from "./helper/formula_sky.js";
import { blend, fourNearest, rectangle, texelAt } from "./helper/texels.js";
import { add, clamp, roundTo, scale, subtract } from "./helper/vectors.js";

const PALETTE = {
  ".": [0.1, 0.3, 0.75], // sky
  "*": [1, 0.9, 0.6], // sun
  "^": [0.55, 0.06, 0.03], // roof
  "#": [0.9, 0.55, 0.1], // wall
  o: [0.02, 0.03, 0.06], // door
  _: [0.06, 0.3, 0.06], // grass
};
const HOUSE = ["...^^..*", "..^^^^..", "..####..", "..#o##..", "________"];
const TEXTURE = HOUSE.map((row) => [...row].map((letter) => PALETTE[letter]));
const SIZE = [HOUSE[0].length, HOUSE.length];
const STEP = 0.05; // of a texel
const SWATCH = [1.6, 0];

export default function (figure) {
  const whole = figure.panel({ x: [0, SIZE[0]], y: [SIZE[1], 0], title: "A texture of 8 × 5 texels" });
  const close = figure.panel({ x: [-1.1, 2.2], y: [1.03, -1.03], title: "The four nearest, magnified" });
  const linear = figure.checkbox({ label: 'Filter "linear", not "nearest"', checked: true });

  let place = [2.2, 2.1];
  const inside = (each, axis) => roundTo(clamp(each, 0.5, SIZE[axis] - 0.5 - STEP), STEP);
  const moveTo = (point) => (place = point.map(inside));
  const onKey = ([right, up]) => moveTo(add(place, scale([right, -up], 2 * STEP)));
  /** Where the four nearest texels meet. The magnified panel has its origin there. */
  const corner = () => add(fourNearest(place)[0].middle, [0.5, 0.5]);

  const sample = whole.handle({ label: "The sample", color: "white", onDrag: moveTo, onKey });
  const magnified = close.handle({
    label: "The same place, magnified",
    color: "white",
    onDrag: (point) => moveTo(add(corner(), point.map((each) => clamp(each, -0.5, 0.5 - STEP)))),
    onKey,
  });
  whole.paint((point) => toScreen(texelAt(TEXTURE, point)), { columns: SIZE[0], smooth: false });

  function weighted() {
    const four = fourNearest(place);
    if (linear.checked) return four;
    const [x, y] = place.map((each) => Math.floor(each) + 0.5);
    return four.map(({ middle }) => ({ middle, weight: middle[0] === x && middle[1] === y ? 1 : 0 }));
  }

  figure.draw(() => {
    const four = weighted().map((texel) => ({ ...texel, at: subtract(texel.middle, corner()) }));
    const color = blend(TEXTURE, four);
    sample.at = place;
    magnified.at = subtract(place, corner());

    const grid = { color: "white", width: 1, opacity: 0.3 };
    for (let x = 1; x < SIZE[0]; x++) whole.line([[x, 0], [x, SIZE[1]]], grid);
    for (let y = 1; y < SIZE[1]; y++) whole.line([[0, y], [SIZE[0], y]], grid);
    whole.polygon(rectangle(corner(), 2), { color: "white", width: 2.5 });

    for (const { middle, at } of four) {
      close.polygon(rectangle(at, 1), { fill: cssColor(texelAt(TEXTURE, middle)), color: "paper" });
    }
    for (const { at, weight } of four) {
      close.line([at, magnified.at], { color: "white", width: 9 * weight, opacity: 0.8 });
      close.dot(at, { color: "white" });
      const tag = add(at, [0, 0.55 * at[1]]);
      close.polygon(rectangle(tag, 0.44, 0.21), { fill: "var(--wash)" });
      close.text(tag, weight.toFixed(2));
    }
    close.polygon(rectangle(SWATCH, 0.7), { fill: cssColor(color), color: "soft", width: 1 });
    close.text(add(SWATCH, [0, 0.35]), "the result", { offset_px: [0, -14] });

    figure.show("place", place, { color: "soft" });
    figure.show("weights", four.map(({ weight }) => weight));
    figure.show("rgb", color);
  });
}
