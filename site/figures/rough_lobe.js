// Magnified, a rough surface is a row of tiny tilted mirrors, which scatter the eye's rays. Beside
// it is the lobe of directions that they reach, which widens as the roughness grows.

import { add, clamp, degrees, dot, linspace, normalize, radians, scale, subtract } from "./helper/vectors.js";

const ORIGIN = [0, 0];
const LIMITS = { x: [-1.6, 1.6], y: [-0.3, 1.7] };
const REACH = 1.4; // of the rays and the lobe
const RAY_COUNT = 11;
const MOST_BOUNCES = 4;
const FLATTEST_DEG = 80;
const LEAST_DISTANCE = 1e-6; // or a ray would meet again the mirror that it has just left
// Each mirror's place among all tilts, from −1 to 1. The order keeps the surface about level.
const RANKS = [
  0.5, -0.7, 0.2, 0.85, -0.4, -0.8, 0.1, 0.6, -0.3,
  0.4, -0.6, -0.1, 0.7, -0.5, 0.3, -0.85, 0.8, -0.2,
];

/** A unit vector, at an angle clockwise from the normal. */
const heading = (angle_deg) => [Math.sin(radians(angle_deg)), Math.cos(radians(angle_deg))];
const angleOf = ([x, y]) => Math.round(degrees(Math.atan2(x, y)));

function ggx(tilt_rad, roughness) {
  const alpha = roughness ** 2;
  return 1 / (Math.cos(tilt_rad) ** 2 * (alpha ** 2 - 1) + 1) ** 2;
}

/** The corners of a cut through the surface, whose slopes are as common as GGX says. */
function surface(roughness) {
  const width = (LIMITS.x[1] - LIMITS.x[0]) / RANKS.length;
  const corners = [[LIMITS.x[0], 0]];
  for (const rank of RANKS) {
    const slope = (roughness ** 2 * rank) / Math.sqrt(1 - rank ** 2);
    corners.push(add(corners.at(-1), [width, width * slope]));
  }
  return corners;
}

/** The first mirror that a ray meets, if any. */
function firstHit(corners, start, direction) {
  const hits = corners.slice(1).map((right, index) => {
    const left = corners[index];
    const normal = normalize([left[1] - right[1], right[0] - left[0]]);
    const distance = dot(subtract(left, start), normal) / dot(direction, normal);
    const point = add(start, scale(direction, distance));
    return { distance, point, normal, is_on_mirror: left[0] <= point[0] && point[0] <= right[0] };
  });
  const ahead = hits.filter((hit) => hit.is_on_mirror && hit.distance > LEAST_DISTANCE);
  return ahead.sort((a, b) => a.distance - b.distance)[0];
}

/** A ray's start, each of its bounces, and a point on its way to the sky. */
function path(corners, start, direction) {
  const points = [start];
  for (let bounce = 0; bounce < MOST_BOUNCES; bounce++) {
    const hit = firstHit(corners, points.at(-1), direction);
    if (!hit) break;
    points.push(hit.point);
    direction = subtract(direction, scale(hit.normal, 2 * dot(direction, hit.normal)));
  }
  return [...points, add(points.at(-1), scale(direction, REACH))];
}

export default function (figure) {
  const close = figure.panel({ ...LIMITS, title: "One pixel's patch, magnified" });
  const far = figure.panel({ ...LIMITS, title: "Its lobe" });
  const roughness = figure.slider({ label: "roughness", min: 0.05, max: 1, step: 0.05, value: 0.5 });

  /** A handle that goes round the lobe. */
  function direction(label, color, start_deg) {
    const turnTo = (angle_deg) => (handle.angle_deg = clamp(angle_deg, -FLATTEST_DEG, FLATTEST_DEG));
    const handle = far.handle({
      label,
      color,
      onDrag: (point) => turnTo(angleOf(point)),
      onKey: ([right, up]) => turnTo(handle.angle_deg + 5 * (right + up)),
    });
    turnTo(start_deg);
    return handle;
  }
  const eye = direction("The eye", "blue", -40);
  const sky = direction("A direction of the sky", "purple", 20);

  /** The tilt of the mirrors that send the eye's ray to an angle, and how much it counts. */
  function weigh(angle_deg) {
    const tilt_deg = Math.abs(angle_deg + eye.angle_deg) / 2;
    const common = ggx(radians(tilt_deg), roughness.value) / ggx(0, roughness.value);
    const cosine = Math.cos(radians(angle_deg));
    return { tilt_deg, common, cosine, weight: common * cosine };
  }

  function drawGround(panel, top) {
    panel.polygon([...top, [LIMITS.x[1], LIMITS.y[0]], [LIMITS.x[0], LIMITS.y[0]]], { fill: "faint" });
    panel.line(top, { color: "ink", width: 2 });
  }

  function drawMirrors() {
    const corners = surface(roughness.value);
    const to_eye = heading(eye.angle_deg);
    for (const x of linspace(-0.85, 0.85, RAY_COUNT)) {
      const [start, ...rest] = path(corners, add([x, 0], scale(to_eye, 4)), scale(to_eye, -1));
      close.line([start, rest[0]], { color: "blue", width: 1.2, opacity: 0.5 });
      close.line(rest.slice(0, -1), { color: "orange" });
      if (rest.length > 1) close.arrow(rest.at(-2), rest.at(-1), { color: "orange", width: 1.5 });
    }
    drawGround(close, corners);
  }

  function drawLobe() {
    const angles = linspace(-90, 90, 721);
    const peak = Math.max(...angles.map((angle) => weigh(angle).weight));
    const onLobe = (angle) => scale(heading(angle), (0.9 * REACH * weigh(angle).weight) / peak);
    const mirror_ray = scale(heading(-eye.angle_deg), REACH);
    far.polygon(angles.map(onLobe), { fill: "orange", opacity: 0.2 });
    far.polygon(angles.map(onLobe), { color: "orange", width: 2 });
    far.line([ORIGIN, mirror_ray], { color: "soft", dashed: true });
    far.line([ORIGIN, sky.at], { color: "purple", width: 1, opacity: 0.6 });
    far.line([ORIGIN, onLobe(sky.angle_deg)], { color: "purple", width: 3 });
    far.dot(onLobe(sky.angle_deg), { color: "purple" });
    far.arrow(eye.at, ORIGIN, { color: "blue" });
    drawGround(far, LIMITS.x.map((x) => [x, 0]));
    far.text(eye.at, "eye", { color: "blue", offset_px: [0, 22] });
    far.text(sky.at, "sky", { color: "purple", offset_px: [0, 22] });
  }

  figure.draw(() => {
    for (const handle of [eye, sky]) handle.at = scale(heading(handle.angle_deg), REACH);
    drawMirrors();
    drawLobe();

    const { tilt_deg, common, cosine, weight } = weigh(sky.angle_deg);
    figure.show("tilt", tilt_deg, { digits: 1, unit: "°" });
    figure.show("how common", common);
    figure.show("cosine", cosine);
    figure.show("weight", weight, { color: "purple" });
  });
}
