// From the side, a camera's frustum holds three posts of one height. The perspective matrix and the
// division by w squeeze it into a box, in which the far posts are shorter, as on the screen.

import { clamp, linspace, mix, radians, roundTo, scale, transform } from "./helper/vectors.js";

const [FOV_DEG, ASPECT, FAR] = [60, 1.6, 10];
const SLOPE = Math.tan(radians(FOV_DEG) / 2); // of the frustum's top
const POST_WIDTH = 0.2;
const POSTS = [
  { x: -1.5, distance: 3, color: "red" },
  { x: -1.5, distance: 5, color: "green" },
  { x: -1.5, distance: 8, color: "blue" },
];
// Where the box is drawn, in the units of view space.
const BOX = { left: 2, width: 8, halfHeight: 4 };
const STEADY_DISTANCE = 5; // what lies this far away moves at an even pace during the squeeze

function perspective(near) {
  const [zoom, z] = [1 / SLOPE, FAR / (near - FAR)];
  return [[zoom / ASPECT, 0, 0, 0], [0, zoom, 0, 0], [0, 0, z, z * near], [0, 0, -1, 0]];
}

export default function (figure) {
  const side = figure.panel({ x: [-1.5, 12.5], y: [-6.5, 6.5], title: "From the side", grow: 2 });
  const screen = figure.panel({ x: [-ASPECT, ASPECT], y: [-1, 1], title: "The screen" });
  const squeeze = figure.slider({
    label: "Squeeze", min: 0, max: 100, step: 1, value: 0, unit: "%",
  });
  const near = figure.slider({ label: "near", min: 0.1, max: 2.5, step: 0.1, value: 2 });
  let [distance, height] = [4, 1];

  const clipOf = (x, y, distance) => transform(perspective(near.value), [x, y, -distance, 1]);

  /** A place in the side view, before its division. Blending these keeps lines straight. */
  function blended(distance, y) {
    const [, clip_y, clip_z, w] = clipOf(0, y, distance);
    const inBox = [BOX.left * w + BOX.width * clip_z, BOX.halfHeight * clip_y, w];
    return mix([distance, y, 1], scale(inBox, 1 / STEADY_DISTANCE), squeeze.value / 100);
  }

  function onPage([distance, y]) {
    const [across, up, w] = blended(distance, y);
    return [across / w, up / w];
  }

  function moveTo(newDistance, newHeight) {
    distance = clamp(roundTo(newDistance, 0.1), near.value, FAR);
    const highest = Math.floor(10 * SLOPE * distance) / 10;
    height = clamp(roundTo(newHeight, 0.1), -highest, highest);
  }

  const point = side.handle({
    label: "The point",
    onDrag([across, up]) {
      const miss = (each) => Math.abs(onPage([each, 0])[0] - across);
      const distances = linspace(near.value, FAR, 200);
      const found = distances.reduce((best, each) => (miss(each) < miss(best) ? each : best));
      moveTo(found, up / onPage([found, 1])[1]);
    },
    onKey: ([right, up]) => moveTo(distance + 0.5 * right, height + 0.1 * up),
  });

  function drawSide() {
    const plane = (distance) => [-SLOPE, SLOPE].map((slope) => onPage([distance, slope * distance]));
    const ray = (slope) => [near.value, FAR].map((each) => onPage([each, slope * each]));
    const [nearPlane, farPlane] = [plane(near.value), plane(FAR)];
    const grid = { color: "soft", width: 1, opacity: 0.35 };
    side.polygon([...nearPlane, farPlane[1], farPlane[0]], { fill: "orange", opacity: 0.1 });
    for (const slope of linspace(-SLOPE, SLOPE, 9)) side.line(ray(slope), grid);
    for (let each = Math.ceil(near.value); each < FAR; each++) side.line(plane(each), grid);
    side.polygon([...nearPlane, farPlane[1], farPlane[0]], { color: "soft" });

    const isBox = squeeze.value === 100;
    if (isBox) {
      side.text(farPlane[1], "y = 1", { offset_px: [6, 0], anchor: "start" });
      side.text(farPlane[0], "y = −1", { offset_px: [6, 0], anchor: "start" });
    } else {
      const eye = onPage([0, 0]);
      side.line([nearPlane[0], eye, nearPlane[1]], { ...grid, dashed: true, opacity: 1 });
      side.dot(eye);
      side.text(eye, "eye", { offset_px: [-8, 0], anchor: "end" });
    }
    side.text(nearPlane[0], isBox ? "depth 0" : "near", { offset_px: [-6, -16] });
    side.text(farPlane[0], isBox ? "depth 1" : "far", { offset_px: isBox ? [0, -18] : [18, 0] });
    for (const { distance, color } of POSTS) {
      side.line([[distance, -1], [distance, 1]].map(onPage), { color, width: 5 });
    }
    side.line(ray(height / distance), { color: "orange", dashed: true });
    point.at = onPage([distance, height]);
  }

  function drawScreen() {
    function onScreen(x, y, distance) {
      const [clip_x, clip_y, , w] = clipOf(x, y, distance);
      return [(ASPECT * clip_x) / w, clip_y / w];
    }
    screen.line([[-ASPECT, 0], [ASPECT, 0]], { color: "faint", width: 1 });
    screen.line([[0, -1], [0, 1]], { color: "faint", width: 1 });
    for (const { x, distance, color } of POSTS) {
      const [left, right] = [x - POST_WIDTH / 2, x + POST_WIDTH / 2];
      const corners = [[left, -1], [right, -1], [right, 1], [left, 1]];
      screen.polygon(corners.map(([x, y]) => onScreen(x, y, distance)), { fill: color });
    }
    screen.dot(onScreen(0, height, distance), { color: "orange", radius_px: 6 });
  }

  figure.draw(() => {
    moveTo(distance, height); // the near plane may have moved past the point
    drawSide();
    drawScreen();
    const clip = clipOf(0, height, distance);
    figure.show("view", [0, height, -distance, 1]);
    figure.show("clip", clip);
    figure.show("ndc", scale(clip.slice(0, 3), 1 / clip[3]), { color: "orange", digits: 3 });
  });
}
