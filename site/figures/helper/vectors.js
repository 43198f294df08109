// The little of numpy that the figures need. A vector is an array, and a matrix an array of rows.

export const radians = (angle_deg) => (angle_deg * Math.PI) / 180;
export const degrees = (angle_rad) => (angle_rad * 180) / Math.PI;
export const clamp = (number, low, high) => Math.min(Math.max(number, low), high);
export const roundTo = (number, step) => Math.round(number / step) * step;

export const add = (a, b) => a.map((each, axis) => each + b[axis]);
export const subtract = (a, b) => a.map((each, axis) => each - b[axis]);
export const scale = (vector, factor) => vector.map((each) => each * factor);
export const dot = (a, b) => a.reduce((sum, each, axis) => sum + each * b[axis], 0);
export const length = (vector) => Math.hypot(...vector);
export const normalize = (vector) => scale(vector, 1 / length(vector));

/** From `a` to `b` as `t` goes from 0 to 1. They are two numbers, or two vectors. */
export function mix(a, b, t) {
  return Array.isArray(a) ? a.map((each, axis) => mix(each, b[axis], t)) : a + (b - a) * t;
}

/** numpy's `matrix @ vector`. */
export const transform = (matrix, vector) => matrix.map((row) => dot(row, vector));

/** numpy's `linspace`. */
export function linspace(first, last, count) {
  return Array.from({ length: count }, (_, index) => mix(first, last, index / (count - 1)));
}

/** For drawing in 3D: a function from a point to [x, y, nearness], as lesson 6's camera sees it. */
export function viewFrom(yaw_deg, pitch_deg) {
  const [yaw, pitch] = [radians(yaw_deg), radians(pitch_deg)];
  const right = [Math.cos(yaw), 0, Math.sin(yaw)];
  const level = [Math.sin(yaw), 0, -Math.cos(yaw)];
  const up = add(scale(level, -Math.sin(pitch)), [0, Math.cos(pitch), 0]);
  const back = add(scale(level, -Math.cos(pitch)), [0, -Math.sin(pitch), 0]);
  return (point) => transform([right, up, back], point);
}
