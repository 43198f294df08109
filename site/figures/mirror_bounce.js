// A ray meets a mirror. Its part along the normal is taken away once, which leaves it sliding
// along the mirror, and then again, which gives the reflected ray.

import {
  add, clamp, degrees, dot, length, radians, roundTo, scale, subtract,
} from "./helper/vectors.js";

const HIT = [0, 0];
const MIRROR_HALF_WIDTH = 2.1;
const STEEPEST_DEG = 60;
const LONGEST_RAY = 1.7;

export default function (figure) {
  const panel = figure.panel({ x: [-2.5, 2.5], y: [-1.8, 1.8] });
  let tilt_deg = 0; // anticlockwise
  const tiltTo = (angle_deg) => (tilt_deg = clamp(angle_deg, -STEEPEST_DEG, STEEPEST_DEG));

  const eye = panel.handle({
    label: "The eye",
    color: "blue",
    at: [-1.3, 1],
    constrain(point) {
      const inReach = scale(point, Math.min(1, LONGEST_RAY / length(point)));
      return inReach.map((each) => roundTo(each, 0.1));
    },
  });
  const normalTip = panel.handle({
    label: "The normal, which turns the mirror",
    color: "green",
    onDrag: ([x, y]) => tiltTo(Math.round(degrees(Math.atan2(-x, y)))),
    onKey: ([right, up]) => tiltTo(tilt_deg + 5 * (up - right)),
  });

  /** A label beside the middle of an arrow, on its left for a positive distance. */
  function label(from, to, words, color, distance_px) {
    const [x, y] = subtract(to, from);
    const offset_px = scale([-y, x], distance_px / (length([x, y]) || 1));
    panel.text(scale(add(from, to), 0.5), words, { color, offset_px, size_px: 16 });
  }

  figure.draw(() => {
    const n = [-Math.sin(radians(tilt_deg)), Math.cos(radians(tilt_deg))];
    const i = subtract(HIT, eye.at);
    const along_normal = scale(n, dot(i, n));
    const sliding = subtract(i, along_normal);
    const r = subtract(sliding, along_normal);
    normalTip.at = n;

    const end = scale([n[1], -n[0]], MIRROR_HALF_WIDTH);
    const surface = [scale(end, -1), end];
    const backing = surface.map((point) => add(point, scale(n, -0.1))).reverse();
    panel.polygon([...surface, ...backing], { fill: "faint" });
    panel.line(surface, { color: "soft", width: 2 });

    panel.line([i, along_normal], { color: "soft", width: 1, dashed: true });
    panel.line([HIT, along_normal], { color: "purple", width: 10, opacity: 0.45 });
    panel.arrow(HIT, i, { color: "blue", width: 1.5, dashed: true });
    panel.arrow(i, sliding, { color: "purple" });
    panel.arrow(sliding, r, { color: "purple" });
    panel.arrow(eye.at, HIT, { color: "blue" });
    panel.arrow(HIT, r, { color: "orange" });
    panel.arrow(HIT, n, { color: "green" });
    panel.dot(HIT);

    // Labels keep to the outside, whichever way the ray comes from.
    const side = dot(i, end) * dot(i, n) > 0 ? -1 : 1;
    label(eye.at, HIT, "i", "blue", -14 * side);
    label(HIT, i, "i", "blue", -14 * side);
    label(HIT, r, "r", "orange", 14 * side);
    label(HIT, along_normal, "(i · n) n", "purple", -38 * side);
    label(i, sliding, "once", "purple", -28 * side);
    label(sliding, r, "twice", "purple", -28 * side);
    panel.text(n, "n", { color: "green", offset_px: scale(n, 26), size_px: 16 });
    panel.text(eye.at, "eye", { color: "blue", offset_px: [-18, 0], anchor: "end" });

    figure.show("i", [...i, 0], { color: "blue" });
    figure.show("n", [...n, 0], { color: "green" });
    figure.show("i @ n", dot(i, n), { color: "purple" });
    figure.show("r", [...r, 0], { color: "orange" });
  });
}
