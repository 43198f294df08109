// Lesson 2's sky and its sRGB curve. Colours are linear light until `toScreen`.

import { clamp, mix } from "./vectors.js";

export const ASPECT = 1.6;

const HAZE = [0.45, 0.58, 0.75];
const ZENITH = [0, 0.06, 0.4];
const DARK_TILE = [0.25, 0.07, 0.03];
const LIGHT_TILE = [0.55, 0.36, 0.2];

/** The colour in a unit direction. */
export function skyColor([x, y, z]) {
  if (y >= 0) return mix(HAZE, ZENITH, Math.sqrt(y));
  const is_odd = (Math.floor((2 * x) / -y) + Math.floor((2 * z) / -y)) % 2 !== 0;
  return mix(HAZE, is_odd ? LIGHT_TILE : DARK_TILE, Math.min(-4 * y, 1));
}

/** The ray of a place in NDC, for a camera that has not turned. */
export function ray([x, y], fov_y_deg) {
  const half_height = Math.tan((fov_y_deg * Math.PI) / 360);
  return [x * ASPECT * half_height, y * half_height, -1];
}

function byteFromLinear(light) {
  const linear = clamp(light, 0, 1);
  const srgb = linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
  return Math.round(255 * srgb);
}

export const toScreen = (color) => color.map(byteFromLinear);
export const cssColor = (color) => `rgb(${toScreen(color).join(" ")})`;
