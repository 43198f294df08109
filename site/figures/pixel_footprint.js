// One pixel covers many texels of a brick wall. The four that a filter reads at level 0 miss most
// of them. At the right mip level, four texels cover the pixel, and come close to its true average.

import { cssColor, toScreen } from "./helper/formula_sky.js";
import { blend, fourNearest, rectangle, texelAt } from "./helper/texels.js";
import { add, clamp, mix, roundTo, scale } from "./helper/vectors.js";

const [WIDTH, HEIGHT] = [32, 16];
const LAST_LEVEL = 3;
const [BRICK, MORTAR] = [[0.3, 0.04, 0.02], [0.7, 0.65, 0.55]];
const [BRICK_WIDTH, BRICK_HEIGHT] = [7, 4]; // in texels, with the mortar
const STEP = 0.25; // of a texel
const [PIXEL_COLOR, READ_COLOR] = ["#ffd23e", "#5cc8ff"]; // these show on bricks, in either theme
const SWATCH_Y = HEIGHT + 2.5;

const filled = (width, height, colorAt) =>
  Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => colorAt(x, y)));

function wall(x, y) {
  const shift = 3 * (Math.floor((y + 3) / BRICK_HEIGHT) % 2);
  return y % BRICK_HEIGHT === 1 || (x + shift) % BRICK_WIDTH === 0 ? MORTAR : BRICK;
}

/** A linear filter, at the corner where four texels meet, gives their average. */
function halve(mip) {
  const blockAverage = (x, y) => blend(mip, fourNearest([2 * x + 1, 2 * y + 1]));
  return filled(mip[0].length / 2, mip.length / 2, blockAverage);
}

const MIPS = [filled(WIDTH, HEIGHT, wall)];
while (MIPS.length <= LAST_LEVEL) MIPS.push(halve(MIPS.at(-1)));

/** The true average over a square: each texel counts by how much of it lies inside. */
function average(centre, width) {
  const overlap = (start, middle) =>
    Math.max(Math.min(start + 1, middle + width / 2) - Math.max(start, middle - width / 2), 0);
  const share = (x, y) => ({
    middle: [x + 0.5, y + 0.5],
    weight: (overlap(x, centre[0]) * overlap(y, centre[1])) / width ** 2,
  });
  return blend(MIPS[0], filled(WIDTH, HEIGHT, share).flat());
}

export default function (figure) {
  const limits = { x: [0, WIDTH], y: [HEIGHT + 5, 0] };
  const plain = figure.panel({ ...limits, title: "Without mips" });
  const mipped = figure.panel({ ...limits, title: "With mips" });
  const width = figure.slider({
    label: "Texels across a pixel",
    min: 1,
    max: 2 ** LAST_LEVEL,
    step: 0.5,
    value: 4.5,
  });

  // The pixel is held by its top left corner, so that the handle does not hide the texels.
  let centre = [16.25, 7.75];
  const corner = () => centre.map((each) => each - width.value / 2);
  const moves = {
    onDrag: (point) => (centre = point.map((each) => roundTo(each, STEP) + width.value / 2)),
    onKey: ([right, up]) => (centre = add(centre, scale([right, -up], 2 * STEP))),
  };
  const handles = [
    plain.handle({ label: "The pixel, without mips", color: PIXEL_COLOR, ...moves }),
    mipped.handle({ label: "The pixel, with mips", color: PIXEL_COLOR, ...moves }),
  ];

  /** Draw one level, with the pixel and the four texels that it reads. Return their blend. */
  function drawLevel(panel, level, truth) {
    const texel_width = 2 ** level;
    const four = fourNearest(scale(centre, 1 / texel_width));
    const color = blend(MIPS[level], four);
    const texelColor = (point) => texelAt(MIPS[level], scale(point, 1 / texel_width));
    panel.paint((point) => toScreen(texelColor(point)), { columns: WIDTH, smooth: false });
    const grid = { color: "black", width: 1, opacity: 0.15 };
    for (let x = texel_width; x < WIDTH; x += texel_width) panel.line([[x, 0], [x, HEIGHT]], grid);
    for (let y = texel_width; y < HEIGHT; y += texel_width) panel.line([[0, y], [WIDTH, y]], grid);

    const meeting = scale(mix(four[0].middle, four[3].middle, 0.5), texel_width);
    const [read, pixel] = [rectangle(meeting, 2 * texel_width), rectangle(centre, width.value)];
    for (const [outline, ink] of [[read, READ_COLOR], [pixel, PIXEL_COLOR]]) {
      panel.polygon(outline, { color: "black", width: 5, opacity: 0.6 });
      panel.polygon(outline, { color: ink, width: 2.5 });
    }

    const middle = WIDTH / 2;
    panel.polygon(rectangle([middle, HEIGHT + 3], WIDTH + 1, 6), { fill: "var(--wash)" });
    panel.polygon(rectangle([middle - 2, SWATCH_Y], 4, 3.4), { fill: cssColor(truth) });
    panel.polygon(rectangle([middle + 2, SWATCH_Y], 4, 3.4), { fill: cssColor(color) });
    panel.text([middle - 4.6, SWATCH_Y], "true average", { color: "orange", anchor: "end" });
    panel.text([middle + 4.6, SWATCH_Y], `read at level ${level}`, { color: "blue", anchor: "start" });
    return color;
  }

  figure.draw(() => {
    const half = width.value / 2;
    centre = [clamp(centre[0], half, WIDTH - half), clamp(centre[1], half, HEIGHT - half)];
    for (const handle of handles) handle.at = corner();
    const level = Math.log2(width.value);
    const truth = average(centre, width.value);

    figure.show("centre", centre, { color: "soft" });
    figure.show("level", level);
    figure.show("true average", truth, { color: "orange" });
    figure.show("without mips", drawLevel(plain, 0, truth), { color: "blue" });
    figure.show("with mips", drawLevel(mipped, Math.round(level), truth), { color: "blue" });
  });
}
