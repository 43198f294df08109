// A small texture is an array of rows of colours. A place on it is [x, y] in texels, from the top
// left corner, so the first texel's middle is at [0.5, 0.5].

import { add, clamp, scale } from "./vectors.js";

/** The texel that holds a place. Beyond an edge, that is the last one. */
export function texelAt(texture, [x, y]) {
  const row = texture[clamp(Math.floor(y), 0, texture.length - 1)];
  return row[clamp(Math.floor(x), 0, row.length - 1)];
}

/** The middles of the four nearest texels, row by row, and the weights of a linear filter. */
export function fourNearest([x, y]) {
  const [left, top] = [Math.floor(x - 0.5) + 0.5, Math.floor(y - 0.5) + 0.5];
  const middles = [[left, top], [left + 1, top], [left, top + 1], [left + 1, top + 1]];
  return middles.map((middle) => ({
    middle,
    weight: (1 - Math.abs(x - middle[0])) * (1 - Math.abs(y - middle[1])),
  }));
}

/** The sum of some texels, each times its weight. */
export function blend(texture, weighted) {
  return weighted.map(({ middle, weight }) => scale(texelAt(texture, middle), weight)).reduce(add);
}

/** The corners of a rectangle, for `panel.polygon`. */
export function rectangle([x, y], width, height = width) {
  const [left, right, top, bottom] = [x - width / 2, x + width / 2, y - height / 2, y + height / 2];
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}
