// A camera's view of a sky with four coloured balls, and its outline on the panorama. The view's
// straight edges are curves there, and they spread across the whole width near a pole.

import { ASPECT, ray, skyColor, toScreen } from "./helper/formula_sky.js";
import { clamp, dot, linspace, mix, normalize, radians, transform } from "./helper/vectors.js";

const BALLS = [
  { name: "−Z", direction: [0, 0, -1], color: [1, 0.85, 0.4] },
  { name: "+X", direction: [1, 0, 0], color: [0.8, 0.06, 0.05] },
  { name: "+Z", direction: [0, 0, 1], color: [0.3, 0.08, 0.6] },
  { name: "−X", direction: [-1, 0, 0], color: [0.03, 0.4, 0.12] },
];
const BALL_COSINE = Math.cos(radians(9));
const CORNERS = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];
const BORDER = CORNERS.slice(1).flatMap((end, side) => linspace(CORNERS[side], end, 80));
const OUTLINE_COLOR = "#ffd23e";

function colorAlong(direction) {
  const ball = BALLS.find((each) => dot(each.direction, direction) > BALL_COSINE);
  return toScreen(ball?.color ?? skyColor(direction));
}

function directionFromPanorama([u, v]) {
  const [yaw, pitch] = [(u - 0.5) * 2 * Math.PI, (0.5 - v) * Math.PI];
  return [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), -Math.cos(yaw) * Math.cos(pitch)];
}

function panoramaFromDirection([x, y, z]) {
  const [yaw, pitch] = [Math.atan2(x, -z), Math.atan2(y, Math.hypot(x, z))];
  return [0.5 + yaw / (2 * Math.PI), 0.5 - pitch / Math.PI];
}

/** rotation_y(-yaw) @ rotation_x(pitch) */
function rotation(yaw_deg, pitch_deg) {
  const [cos_yaw, sin_yaw] = [Math.cos(radians(yaw_deg)), Math.sin(radians(yaw_deg))];
  const [cos_pitch, sin_pitch] = [Math.cos(radians(pitch_deg)), Math.sin(radians(pitch_deg))];
  return [
    [cos_yaw, -sin_yaw * sin_pitch, -sin_yaw * cos_pitch],
    [0, cos_pitch, -sin_pitch],
    [sin_yaw, cos_yaw * sin_pitch, cos_yaw * cos_pitch],
  ];
}

/** A path of uvs in which u runs on past 0 or 1, where it would have jumped. */
function unwrapped(uvs) {
  let last_u = uvs[0][0];
  return uvs.map(([u, v]) => [(last_u = u + Math.round(last_u - u)), v]);
}

export default function (figure) {
  const panorama = figure.panel({ x: [0, 2], y: [1, 0], title: "The panorama", grow: 2 });
  const view = figure.panel({ x: [-ASPECT, ASPECT], y: [-1, 1], title: "The view" });
  const fov = figure.slider({ label: "fov", min: 20, max: 140, step: 5, value: 60, unit: "°" });
  const onPanel = ([u, v]) => [2 * u, v];

  let [yaw_deg, pitch_deg] = [-30, -15];
  function aim(yaw, pitch) {
    yaw_deg = Math.round(Math.abs(yaw) > 180 ? yaw - 360 * Math.sign(yaw) : yaw);
    pitch_deg = Math.round(clamp(pitch, -90, 90));
  }
  const middle = panorama.handle({
    label: "The middle of the view",
    color: OUTLINE_COLOR,
    onDrag: ([x, v]) => aim(mix(-180, 180, x / 2), mix(90, -90, v)),
    onKey: ([right, up]) => aim(yaw_deg + 5 * right, pitch_deg + 5 * up),
  });
  panorama.paint(([x, v]) => colorAlong(directionFromPanorama([x / 2, v])), { columns: 720 });

  figure.draw(() => {
    const world_from_view = rotation(yaw_deg, pitch_deg);
    const fov_y_deg = fov.value;
    const directionAt = (screen) => normalize(transform(world_from_view, ray(screen, fov_y_deg)));
    const uv = [0.5 + yaw_deg / 360, 0.5 - pitch_deg / 180];
    middle.at = onPanel(uv);

    const outline = unwrapped(BORDER.map((screen) => panoramaFromDirection(directionAt(screen))));
    for (const turns of [-1, 0, 1]) {
      const points = outline.map(([u, v]) => onPanel([u + turns, v]));
      panorama.line(points, { color: "black", width: 4.5, opacity: 0.45 });
      panorama.line(points, { color: OUTLINE_COLOR, width: 2.5 });
    }
    for (const { name, direction } of BALLS) {
      const [x] = onPanel(panoramaFromDirection(direction));
      panorama.text([Math.min(x, 1.93), 0.39], name);
    }
    view.paint(([x, y]) => colorAlong(directionAt([x / ASPECT, y])));
    view.polygon(CORNERS.map(([x, y]) => [x * ASPECT, y]), { color: OUTLINE_COLOR, width: 6 });

    figure.show("yaw", yaw_deg, { digits: 0, unit: "°" });
    figure.show("pitch", pitch_deg, { digits: 0, unit: "°" });
    figure.show("uv", uv, { color: "orange", digits: 3 });
    figure.show("direction", directionAt([0, 0]));
    const corner_uv = panoramaFromDirection(directionAt([1, 1]));
    figure.show("top right uv", corner_uv, { color: "soft", digits: 3 });
  });
}
