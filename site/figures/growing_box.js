// A sky box around the camera, from above, and the picture that results. Where the box reaches
// past the far plane, the sky has a grey hole. Where its wall is nearer than a ball, it hides it.

import { ASPECT, ray, skyColor, toScreen } from "./helper/formula_sky.js";
import { add, clamp, degrees, dot, length, normalize, radians, roundTo, scale, subtract } from "./helper/vectors.js";

const [FOV_Y_DEG, NEAR, FAR] = [60, 0.1, 10];
const [HALF_WIDTH] = ray([1, 0], FOV_Y_DEG); // of the frustum, one unit ahead
const CAMERA = [0, 0];
const CLEARED = [0.1, 0.1, 0.1];
const BALL_COLOR = [0.05, 0.55, 0.2];
const TO_LIGHT = normalize([-1, 2, 2]);

/** How far along `direction` a ball of radius 1 begins, or Infinity. Lesson 15 explains. */
function distanceToBall(direction, centre) {
  const along = dot(direction, centre) / dot(direction, direction);
  const h = along ** 2 - (dot(centre, centre) - 1) / dot(direction, direction);
  return h < 0 ? Infinity : along - Math.sqrt(h);
}

/** What the camera's rays meet. A ray's z is −1, so a distance along it is also how far ahead. */
function scene(half_size, yaw_deg, ball_centre) {
  const [c, s] = [Math.cos(radians(yaw_deg)), Math.sin(radians(yaw_deg))];
  const worldFromView = ([x, y, z]) => [c * x - s * z, y, s * x + c * z];

  function distanceToWall(direction) {
    const [x, y, z] = worldFromView(direction);
    return half_size / Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  }

  function colorAt(screen) {
    const direction = ray(screen, FOV_Y_DEG);
    const [to_wall, to_ball] = [distanceToWall(direction), distanceToBall(direction, ball_centre)];
    if (Math.min(to_wall, to_ball) > FAR) return CLEARED;
    if (to_wall < to_ball) return skyColor(normalize(worldFromView(direction)));
    const normal = subtract(scale(direction, to_ball), ball_centre);
    return scale(BALL_COLOR, 0.2 + Math.max(dot(normal, TO_LIGHT), 0));
  }

  return { distanceToWall, colorAt };
}

export default function (figure) {
  // On the map, a point is [to the right, ahead].
  const map = figure.panel({ x: [-15.2, 15.2], y: [-4.4, 14.6], title: "From above" });
  const picture = figure.panel({ x: [-ASPECT, ASPECT], y: [-1, 1], title: "What the camera sees" });
  const half_size = figure.slider({ label: "half_size", min: 2, max: 9.5, step: 0.1, value: 8 });
  const yaw = figure.slider({ label: "yaw", min: 0, max: 90, step: 1, value: 55, unit: "°" });

  const corner = map.handle({
    label: "The box's corner",
    color: "blue",
    onDrag: ([x, y]) => {
      half_size.value = length([x, y]) / Math.SQRT2;
      yaw.value = 45 - degrees(Math.atan2(x, y));
    },
    onKey: ([right, up]) => {
      half_size.value += 0.2 * up;
      yaw.value -= 5 * right;
    },
  });
  const ball = map.handle({
    label: "The ball",
    color: "green",
    at: [4.5, 7],
    step: 0.5,
    constrain: ([x, y]) => [roundTo(clamp(x, -8, 8), 0.1), roundTo(clamp(y, 2, FAR - 1), 0.1)],
  });

  figure.draw(() => {
    const ball_centre = [ball.at[0], 0, -ball.at[1]];
    const { distanceToWall, colorAt } = scene(half_size.value, yaw.value, ball_centre);
    const angle_rad = radians(45 - yaw.value);
    const [x, y] = scale([Math.sin(angle_rad), Math.cos(angle_rad)], half_size.value * Math.SQRT2);
    const corners = [[x, y], [y, -x], [-x, -y], [-y, x]];
    corner.at = corners[0];

    const frustum = [CAMERA, [-HALF_WIDTH * FAR, FAR], [HALF_WIDTH * FAR, FAR]];
    map.polygon(frustum, { fill: "orange", opacity: 0.13 });
    map.polygon(frustum, { color: "orange" });
    map.polygon(corners, { color: "blue", width: 2.5 });
    if (y > FAR) {
      const crossing = (end) => add([x, y], scale(subtract(end, [x, y]), (y - FAR) / (y - end[1])));
      const cut = [crossing(corners[3]), corners[0], crossing(corners[1])];
      map.polygon(cut, { fill: "red", opacity: 0.3 });
      map.line(cut, { color: "red", width: 3 });
    }
    map.arc(ball.at, 1, { color: "green", fill: "green", opacity: 0.6 });
    map.dot(CAMERA);
    map.text(CAMERA, "camera", { offset_px: [0, -14] });
    map.text(frustum[2], "far plane", { color: "orange", offset_px: [0, 11] });
    picture.paint(([across, up]) => toScreen(colorAt([across / ASPECT, up])));

    // The farthest wall in view is at the corner, or at the edge of the view that is next to it.
    const farthest = distanceToWall([clamp(x / y, -HALF_WIDTH, HALF_WIDTH), 0, -1]);
    const depth = (FAR * (farthest - NEAR)) / ((FAR - NEAR) * farthest);
    const color = farthest > FAR ? "red" : "blue";
    figure.show("far", FAR, { color: "orange", digits: 0 });
    figure.show("farthest wall", farthest, { color });
    figure.show("its depth", depth, { color, digits: 4 });
  });
}
