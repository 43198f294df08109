// An arrow of length 1 is turned by a yaw of 60° and raised by a pitch of 20°. Beside it is what a
// camera sees along it: the labelled faces of a cube map, which read backwards without the flip.

import { FACES, lookUp } from "./helper/cube.js";
import { length, linspace, mix, radians, scale, subtract, viewFrom } from "./helper/vectors.js";

const ORIGIN = [0, 0];
const STEP_DEG = 5;
const FACE_PX = 512;
const HEADING_RADIUS = 1.3; // outside the ground's disc, so that the two handles stay apart
const WORDS = ["right", "left", "top", "bottom", "front", "back"];
const PAINTS = ["#c9484e", "#8f3f4b", "#3a9461", "#2f6a50", "#3c7bd0", "#38558f"];

const seenFromAbove = viewFrom(-18, -28);
const onPage = (point) => seenFromAbove(point).slice(0, 2);

function directionOf(yaw_deg, pitch_deg) {
  const [a, b] = [radians(yaw_deg), radians(pitch_deg)];
  return [Math.sin(a) * Math.cos(b), Math.sin(b), -Math.cos(a) * Math.cos(b)];
}

const headingAt = (yaw_deg) => scale(directionOf(yaw_deg, 0), HEADING_RADIUS);

/** The RGBA bytes of a face with its label on it. */
function labelledFace({ label }, index) {
  const pen = new OffscreenCanvas(FACE_PX, FACE_PX).getContext("2d");
  pen.fillStyle = PAINTS[index];
  pen.fillRect(0, 0, FACE_PX, FACE_PX);
  Object.assign(pen, { fillStyle: "white", textAlign: "center", font: "bold 104px sans-serif" });
  pen.fillText(label, FACE_PX / 2, 0.46 * FACE_PX);
  pen.font = "52px sans-serif";
  pen.fillText(WORDS[index], FACE_PX / 2, 0.6 * FACE_PX);
  return pen.getImageData(0, 0, FACE_PX, FACE_PX).data;
}

/** Of the angles up to ±`limit_deg`, the one that is drawn nearest to a point. */
function nearestAngle(point, limit_deg, directionAt) {
  const miss = (angle) => length(subtract(onPage(directionAt(angle)), point));
  const angles = linspace(-limit_deg, limit_deg, (2 * limit_deg) / STEP_DEG + 1);
  return angles.reduce((best, each) => (miss(each) < miss(best) ? each : best));
}

export default function (figure) {
  const world = figure.panel({ x: [-1.45, 1.65], y: [-1.24, 1.24], title: "The world" });
  const screen = figure.panel({ x: [-1.25, 1.25], y: [-1, 1], title: "What the camera sees" });
  const yaw = figure.slider({
    label: "yaw", min: -180, max: 180, step: STEP_DEG, value: 60, unit: "°",
  });
  const pitch = figure.slider({
    label: "pitch", min: -90, max: 90, step: STEP_DEG, value: 20, unit: "°",
  });
  const flip = figure.checkbox({ label: "The flip: negate z", checked: true });
  const texels = FACES.map(labelledFace);
  const rising = (pitch_deg) => directionOf(yaw.value, pitch_deg);

  const heading = world.handle({
    label: "Turn the arrow",
    color: "purple",
    onDrag: (point) => (yaw.value = nearestAngle(point, 180, headingAt)),
    onKey: ([right, up]) => (yaw.value += STEP_DEG * (right + up)),
  });
  const tip = world.handle({
    label: "Raise the arrow",
    onDrag: (point) => (pitch.value = nearestAngle(point, 90, rising)),
    onKey: ([right, up]) => (pitch.value += STEP_DEG * (right + up)),
  });

  const flipped = ([x, y, z]) => [x, y, flip.checked ? -z : z];

  function drawWorld(direction) {
    const sweep = (from_deg, to_deg, radius, directionAt) =>
      linspace(from_deg, to_deg, 73).map((angle) => onPage(scale(directionAt(angle), radius)));
    const level = (angle) => directionOf(angle, 0);
    const foot = onPage([direction[0], 0, direction[2]]);
    heading.at = onPage(headingAt(yaw.value));
    tip.at = onPage(direction);

    world.polygon(sweep(0, 360, 1, level), { fill: "faint", opacity: 0.6 });
    world.line(sweep(-90, 90, 1, rising), { color: "soft", width: 1, dashed: true, opacity: 0.6 });
    for (const [axis, label] of [[[1.2, 0, 0], "+X"], [[0, 1.1, 0], "+Y"], [[0, 0, -1.4], "−Z"]]) {
      world.arrow(ORIGIN, onPage(axis), { color: "soft", width: 1.2 });
      world.text(onPage(scale(axis, 1.11)), label, { color: "soft" });
    }
    world.polygon([ORIGIN, ...sweep(0, yaw.value, 1, level)], { fill: "purple", opacity: 0.2 });
    world.polygon([ORIGIN, foot, tip.at], { fill: "orange", opacity: 0.25 });
    world.line([ORIGIN, heading.at], { color: "purple", width: 1 });
    world.line([ORIGIN, foot], { color: "purple", width: 3 });
    world.line([foot, tip.at], { color: "green", width: 3 });
    world.arrow(ORIGIN, tip.at, { color: "orange", width: 3 });
    world.dot(ORIGIN);
    world.text(mix(ORIGIN, foot, 0.6), "cos(pitch)", { color: "purple", offset_px: [8, -18] });
    world.text(mix(foot, tip.at, 0.8), "sin(pitch)", { color: "green", offset_px: [46, 0] });
  }

  function drawScreen(ahead) {
    const right = directionOf(yaw.value + 90, 0);
    const up = directionOf(yaw.value, pitch.value + 90);
    const index = (t) => Math.min(Math.floor(t * FACE_PX), FACE_PX - 1);
    screen.paint(([x, y]) => {
      const ray = ahead.map((each, axis) => each + x * right[axis] + y * up[axis]);
      const { face, u, v } = lookUp(flipped(ray));
      const start = 4 * (index(v) * FACE_PX + index(u));
      return texels[face].subarray(start, start + 3);
    });
    screen.dot(ORIGIN, { color: "white", radius_px: 6 });
    screen.dot(ORIGIN, { color: "#e07000" });
  }

  figure.draw(() => {
    const direction = directionOf(yaw.value, pitch.value);
    const { face, u, v } = lookUp(flipped(direction));
    drawWorld(direction);
    drawScreen(direction);
    figure.show("direction", direction, { color: "orange" });
    figure.show("face", FACES[face].name, { color: FACES[face].color });
    figure.show("u", u);
    figure.show("v", v);
  });
}
