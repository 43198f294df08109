// A pixel is picked on a screen full of sky. From above, its ray runs from the camera to the far
// plane, and the direction that is looked up is parallel to that ray, wherever the camera stands.

import { add, clamp, mix, radians, roundTo, scale, transform } from "./helper/vectors.js";

const [FOV_DEG, ASPECT, FAR] = [60, 1.6, 10];
const SLOPE = Math.tan(radians(FOV_DEG) / 2);
const LONGEST_WALK = 5;

const SUN = { bearing: radians(68), rise: 0.3, radius: 0.06 };
const [HAZE, ZENITH, SUNLIGHT] = [[250, 222, 190], [62, 122, 204], [255, 250, 225]];
const [SEA, DEEP_SEA] = [[120, 165, 190], [24, 72, 116]];
const wave = (bearing, count) => Math.sin(count * bearing);
const RIDGES = [
  { color: [72, 96, 122], height: (a) => 0.04 + 0.06 * wave(a + 0.2, 5) + 0.02 * wave(a, 17) },
  { color: [146, 158, 186], height: (a) => 0.12 + 0.06 * wave(a, 7) + 0.025 * wave(a, 23) },
];

/** A made-up sky, with hills and a sun to steer by. */
function skyColor([x, y, z]) {
  const [bearing, rise] = [Math.atan2(x, -z), y / Math.hypot(x, z)];
  if (rise < 0) return mix(SEA, DEEP_SEA, Math.min(1, -2 * rise));
  const ridge = RIDGES.find(({ height }) => rise < height(bearing));
  if (ridge) return ridge.color;
  const fromSun = Math.hypot(bearing - SUN.bearing, rise - SUN.rise);
  const glow = Math.min(1, (SUN.radius / fromSun) ** 4);
  return mix(mix(HAZE, ZENITH, Math.min(1, Math.sqrt(1.5 * rise))), SUNLIGHT, glow);
}

/** The inverse of the perspective matrix, times (x, y, 1, 1). */
const inViewSpace = ([x, y]) => [x * ASPECT * SLOPE, y * SLOPE, -1, 1 / FAR];
const fromAbove = ([x, , z]) => [x, -z];

export default function (figure) {
  const screen = figure.panel({ x: [-ASPECT, ASPECT], y: [-1, 1], title: "The screen", grow: 2.6 });
  const map = figure.panel({ x: [-15, 15], y: [-12.5, 12.5], title: "The world, from above" });
  const yaw = figure.slider({ label: "yaw", min: -180, max: 180, step: 5, value: 90, unit: "°" });
  const keep = figure.checkbox({ label: "Keep the translation (a mistake)" });
  let pixel = [0.5, 0.5]; // in NDC

  const pickPixel = (ndc) => (pixel = ndc.map((each) => roundTo(clamp(each, -1, 1), 0.02)));
  const pointer = screen.handle({
    label: "The pixel",
    color: "#ff8a1e",
    onDrag: ([x, y]) => pickPixel([x / ASPECT, y]),
    onKey: (way) => pickPixel(add(pixel, scale(way, 0.1))),
  });
  const camera = map.handle({
    label: "The camera",
    color: "blue",
    at: [-4, -2],
    step: 0.5,
    constrain: (point) =>
      point.map((each) => roundTo(clamp(each, -LONGEST_WALK, LONGEST_WALK), 0.1)),
  });

  /** The camera's rotation, with `position` as the fourth column. */
  function placedAt([x, y, z]) {
    const [c, s] = [Math.cos(radians(-yaw.value)), Math.sin(radians(-yaw.value))];
    return [[c, 0, s, x], [0, 1, 0, y], [-s, 0, c, z], [0, 0, 0, 1]];
  }

  figure.draw(() => {
    const eye = [camera.at[0], 0, -camera.at[1]];
    const world_from_view = placedAt(eye);
    const for_the_sky = keep.checked ? world_from_view : placedAt([0, 0, 0]);
    const directionOf = (ndc) => transform(for_the_sky, inViewSpace(ndc));
    const onFarPlane = (ndc) => fromAbove(scale(transform(world_from_view, inViewSpace(ndc)), FAR));

    screen.paint(([x, y]) => skyColor(directionOf([x / ASPECT, y])), { columns: 400 });
    pointer.at = [pixel[0] * ASPECT, pixel[1]];

    const [left, right] = [onFarPlane([-1, 0]), onFarPlane([1, 0])];
    const rayEnd = onFarPlane(pixel);
    const lookedUp = fromAbove(scale(directionOf(pixel), FAR));
    const color = keep.checked ? "red" : "purple";
    map.line([[-15, 0], [15, 0]], { color: "faint", width: 1 });
    map.line([[0, -12.5], [0, 12.5]], { color: "faint", width: 1 });
    map.text([15, 0], "+X", { color: "soft", offset_px: [-16, 10] });
    map.text([0, 12.5], "−Z", { color: "soft", offset_px: [-14, -14] });
    map.polygon([camera.at, left, right], { fill: "blue", opacity: 0.12 });
    map.line([left, right], { color: "blue" });
    map.text(mix(left, right, 0.1), "far plane", { color: "blue" });
    map.arrow(camera.at, rayEnd, { color: "orange" });
    map.text(mix(camera.at, rayEnd, 0.6), "ray", { color: "orange", offset_px: [-6, -14] });
    map.arrow([0, 0], lookedUp, { color });
    map.text(lookedUp, "looked up", { color, offset_px: [0, -14] });
    map.dot([0, 0]);
    map.text([0, 0], "origin", { offset_px: [0, 14] });

    figure.show("clip", [...pixel, 1, 1], { color: "orange" });
    figure.show("in_view", inViewSpace(pixel));
    figure.show("direction", directionOf(pixel).slice(0, 3), { color });
    figure.show("eye", eye, { color: "blue" });
  });
}
