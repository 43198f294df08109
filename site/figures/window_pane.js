// From the side, rays fan out from the eye through the pixels of a pane one unit away. Beside that
// is the picture on the pane. A wider field of view makes the pane taller, and spreads the rays.

import { ASPECT, cssColor, ray, skyColor, toScreen } from "./helper/formula_sky.js";
import { rectangle } from "./helper/texels.js";
import { clamp, degrees, linspace, normalize, radians, roundTo, scale } from "./helper/vectors.js";

const EYE = [0, 0];
const PANE_ROWS = 10;
const PANE_THICKNESS = 0.07;
const RAY_LENGTH = 4; // enough to leave the panel

export default function (figure) {
  const side = figure.panel({ x: [-0.7, 3.62], y: [-1.35, 1.35], title: "From the side" });
  const picture = figure.panel({ x: [-ASPECT, ASPECT], y: [-1, 1], title: "What the eye sees" });
  const fov = figure.slider({ label: "fov_y_deg", min: 20, max: 100, step: 1, value: 60, unit: "°" });

  const edge = side.handle({
    label: "The pane's bottom edge",
    color: "blue",
    onDrag: ([, y]) => (fov.value = Math.round(2 * degrees(Math.atan(-y)))),
    onKey: ([right, up]) => (fov.value += 5 * (right - up)),
  });
  let screen = [0.5, 0.6];
  const moveTo = (place) => (screen = place.map((each) => roundTo(clamp(each, -1, 1), 0.02)));
  const pixel = picture.handle({
    label: "The pixel",
    onDrag: ([x, y]) => moveTo([x / ASPECT, y]),
    onKey: ([right, up]) => moveTo([screen[0] + 0.1 * right, screen[1] + 0.1 * up]),
  });

  const colorAt = (place) => skyColor(normalize(ray(place, fov.value)));
  let painted_fov; // moving the pixel leaves the picture as it is

  /** The column of pixels that holds the chosen one, each with its ray. */
  function drawPane(half_height) {
    const half_row = 1 / PANE_ROWS;
    for (const y of linspace(half_row - 1, 1 - half_row, PANE_ROWS)) {
      const middle = [1, y * half_height];
      const cell = rectangle(middle, PANE_THICKNESS, 2 * half_row * half_height);
      side.line([EYE, scale(middle, RAY_LENGTH)], { color: "soft", width: 1, opacity: 0.45 });
      side.polygon(cell, { fill: cssColor(colorAt([screen[0], y])), color: "paper", width: 0.5 });
    }
  }

  figure.draw(() => {
    const half_fov_rad = radians(fov.value / 2);
    const half_height = Math.tan(half_fov_rad);
    const direction = ray(screen, fov.value);
    const onPane = [1, direction[1]];
    edge.at = [1, -half_height];
    pixel.at = [screen[0] * ASPECT, screen[1]];

    const wedge = [[1, half_height], EYE, [1, -half_height]];
    side.polygon(wedge, { fill: "blue", opacity: 0.1 });
    drawPane(half_height);
    side.line(wedge, { color: "blue" });
    side.arc(EYE, 0.3, { from_rad: -half_fov_rad, to_rad: half_fov_rad, color: "blue" });
    side.line([onPane, scale(onPane, RAY_LENGTH)], { color: "orange", dashed: true });
    side.arrow(EYE, onPane, { color: "orange" });
    side.dot(EYE);
    side.text(EYE, "eye", { offset_px: [-10, 0], anchor: "end" });
    side.text([0.15, 0.15 * half_height], "fov", { color: "blue", offset_px: [-10, 14] });
    side.text([1, half_height], "half_height", { color: "blue", offset_px: [-10, 6], anchor: "end" });
    side.text([3.5, 0], "ahead: −Z", { color: "soft", anchor: "end" });

    if (painted_fov !== fov.value) picture.paint(([x, y]) => toScreen(colorAt([x / ASPECT, y])));
    painted_fov = fov.value;
    const [x] = pixel.at;
    picture.line([[x, -1], [x, 1]], { color: "white", width: 1, dashed: true, opacity: 0.8 });
    picture.dot(pixel.at, { color: "white", radius_px: 3 });

    figure.show("screen", screen, { color: "orange" });
    figure.show("half_height", half_height, { color: "blue" });
    figure.show("ray", direction, { color: "orange" });
  });
}
