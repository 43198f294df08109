// A ray bends towards the normal as it enters a glass ball, and away from it as it leaves. A ray
// that starts inside, and meets the wall at too flat an angle, is reflected and never gets out.

import { add, clamp, degrees, dot, length, normalize, radians, roundTo, scale, subtract } from "./helper/vectors.js";

const CENTRE = [0, 0];
const MOST_HITS = 9; // a trapped ray would go on for ever
const LEAST_GAP = 0.1; // between the ray's start and the wall
const MARGIN_DEG = 1; // keeps a ray from outside off the very rim
const ARC_RADIUS = 0.36;

const onBall = (angle_deg) => [Math.cos(radians(angle_deg)), Math.sin(radians(angle_deg))];
const angleOf = ([x, y]) => degrees(Math.atan2(y, x));
/** The shorter way round from one angle to another. */
const turn = (from_deg, to_deg) => angleOf(onBall(to_deg - from_deg));
const reflect = (incoming, normal) => subtract(incoming, scale(normal, 2 * dot(incoming, normal)));

/** The lesson's `refract`, with null where there is no such ray. */
function refract(incoming, normal, ratio) {
  const along_surface = scale(subtract(incoming, scale(normal, dot(incoming, normal))), ratio);
  const left_over = 1 - dot(along_surface, along_surface);
  return left_over < 0 ? null : subtract(along_surface, scale(normal, Math.sqrt(left_over)));
}

/** Each meeting of a ray with the wall, until it is out in the air. */
function follow(start, point, ior) {
  const hits = [];
  let incoming = normalize(subtract(point, start));
  while (hits.length < MOST_HITS) {
    const is_leaving = dot(incoming, point) > 0;
    const normal = scale(point, is_leaving ? -1 : 1);
    const ratio = is_leaving ? ior : 1 / ior;
    const bent = refract(incoming, normal, ratio);
    const outgoing = bent ?? reflect(incoming, normal);
    hits.push({ point, normal, ratio, incoming, bent });
    if (is_leaving && bent) break;
    point = subtract(point, scale(outgoing, 2 * dot(point, outgoing)));
    incoming = outgoing;
  }
  return hits;
}

/** The nearest place that is clear of the wall, so that the ray has a direction. */
function offTheWall(point) {
  const rounded = point.map((each) => roundTo(each, 0.05));
  const gap = length(rounded) - 1;
  if (Math.abs(gap) >= LEAST_GAP) return rounded;
  return scale(normalize(rounded), gap < 0 ? 1 - LEAST_GAP : 1 + LEAST_GAP);
}

export default function (figure) {
  const panel = figure.panel({ x: [-2.5, 2.1], y: [-1.45, 1.55] });
  const ior = figure.slider({ label: "ior", min: 1, max: 2.5, step: 0.01, value: 1.5 });

  let hit_deg;
  const start = panel.handle({
    label: "The ray's start",
    color: "blue",
    step: 0.25,
    constrain: offTheWall,
  });
  const firstHit = panel.handle({
    label: "Where the ray meets the ball",
    onDrag: (point) => (hit_deg = Math.round(angleOf(point))),
    onKey: ([right, up]) => (hit_deg -= 5 * (right + up)),
  });
  const begin = (point, angle_deg) => ([start.at, hit_deg] = [point, angle_deg]);
  const fromOutside = () => begin([-2.2, Math.sin(radians(60))], 120);
  figure.buttons({ "From outside": fromOutside, "From inside": () => begin([-0.65, -0.55], 150) });
  fromOutside();

  /** From outside, only the near side of the ball can be hit first. */
  function keepInSight() {
    if (length(start.at) < 1) return;
    const reach_deg = degrees(Math.acos(1 / length(start.at))) - MARGIN_DEG;
    const facing_deg = angleOf(start.at);
    hit_deg = facing_deg + clamp(turn(facing_deg, hit_deg), -reach_deg, reach_deg);
  }

  /** Mark the angle at `point` from a normal to a ray, and return it. */
  function markAngle(point, normal, direction, name, color) {
    const from_deg = angleOf(normal);
    const sweep_deg = turn(from_deg, angleOf(direction));
    const [from_rad, to_rad] = [radians(from_deg), radians(from_deg + sweep_deg)];
    panel.arc(point, ARC_RADIUS, { from_rad, to_rad, color });
    const middle = onBall(from_deg + sweep_deg / 2);
    const style = { color, offset_px: scale(middle, 14), size_px: 15 };
    panel.text(add(point, scale(middle, ARC_RADIUS)), name, style);
    return Math.abs(sweep_deg);
  }

  figure.draw(() => {
    keepInSight();
    firstHit.at = onBall(hit_deg);
    const hits = follow(start.at, firstHit.at, ior.value);
    const [{ point, normal, ratio, incoming, bent }, last] = [hits[0], hits.at(-1)];
    const color = bent ? "orange" : "red";

    panel.arc(CENTRE, 1, { color: "none", fill: "blue", opacity: 0.06 * ior.value ** 2 });
    panel.arc(CENTRE, 1, { color: "soft" });
    panel.text([0, -0.5], "glass", { color: "soft" });
    panel.text([-1.7, -0.9], "air", { color: "soft" });
    for (const hit of bent ? hits : [hits[0]]) {
      panel.line([scale(hit.point, 0.4), scale(hit.point, 1.6)], { color: "green", dashed: true });
    }
    hits.slice(1).forEach((hit, index) => {
      panel.arrow(hits[index].point, hit.point, { color, opacity: 1 - index / MOST_HITS });
    });
    if (last.bent) panel.arrow(last.point, add(last.point, scale(last.bent, 1.05)), { color });
    panel.line([start.at, point], { color: "blue", width: 2.5 });
    const theta_1 = markAngle(point, normal, scale(incoming, -1), "θ₁", "blue");
    const theta_2 = bent && markAngle(point, scale(normal, -1), bent, "θ₂", color);

    figure.show("ratio", ratio);
    figure.show("θ₁", theta_1, { color: "blue", digits: 0, unit: "°" });
    figure.show("θ₂", theta_2 ?? "none: total reflection", { color, digits: 0, unit: "°" });
    figure.show("bent", bent ?? [0, 0], { color });
  });
}
