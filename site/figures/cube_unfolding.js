// A ray from the middle of a cube meets the +X face, at u = 0.7 and v = 0.75. The cube unfolds
// into a cross, and that face is shown flat beside it.

import { FACES, lookUp } from "./helper/cube.js";
import { fixed } from "./helper/figure.js";
import {
  add, clamp, length, mix, radians, roundTo, scale, subtract, viewFrom,
} from "./helper/vectors.js";

const CORNERS = [[0, 0], [1, 0], [1, 1], [0, 1]];
const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const KEY_STEP = 0.05;

/** Where a face's uv is, as the faces swing open around +Z. `unfolded` runs from 0 to 1. */
function place(face, [u, v], unfolded) {
  const hinge = radians(90 * (1 - unfolded));
  const [out, back] = [2 * Math.cos(hinge), 2 * Math.sin(hinge)];
  const [x, y] = [2 * u - 1, 1 - 2 * v];
  return [
    [1 + u * out, y, 1 - u * back],
    [-1 - (1 - u) * out, y, 1 - (1 - u) * back],
    [x, 1 + (1 - v) * out, 1 - (1 - v) * back],
    [x, -1 - v * out, 1 - v * back],
    [x, y, 1],
    // −Z hangs on the far edge of +X, and so has turned twice as far.
    [1 + out + 2 * u * Math.cos(2 * hinge), y, 1 - back - 2 * u * Math.sin(2 * hinge)],
  ][face];
}

const onFace = (uv) => uv.map((each) => roundTo(clamp(each, 0.01, 0.99), 0.01));
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];

export default function (figure) {
  const cube = figure.panel({
    x: [-2.4, 2.4], y: [-2, 2], title: "The cube, with its own axes", grow: 2.2,
  });
  const flat = figure.panel({
    x: [-0.25, 1.25], y: [1.25, -0.25], title: "That face, from inside",
  });
  const unfold = figure.slider({ label: "Unfold", min: 0, max: 100, step: 1, value: 0, unit: "%" });
  const unfolded = () => unfold.value / 100;
  let [face, uv] = [0, [0.7, 0.75]];

  /** The view comes round to the front, and steps back, as the cube opens. */
  function onPage([x, y, z]) {
    const t = unfolded();
    const seen = viewFrom(32 * (1 - t), -20 * (1 - t))([x - t, y, -z]);
    return scale(seen.slice(0, 2), 1 / mix(0.95, 1.8, t));
  }
  const drawnAt = (face, uv) => onPage(place(face, uv, unfolded()));

  function frameOf(face) {
    const [origin, right, , bottom] = CORNERS.map((corner) => drawnAt(face, corner));
    const [across, down] = [subtract(right, origin), subtract(bottom, origin)];
    return { origin, across, down, showsInside: cross(across, down) < 0 };
  }

  /** Where two faces lie under the pointer, stay on the same one, or else take the far one. */
  function pointAt(point) {
    const candidates = FACES.map((_, each) => {
      const { origin, across, down, showsInside } = frameOf(each);
      const offset = subtract(point, origin);
      const area = cross(across, down) || Number.EPSILON; // a face may be seen edge on
      const uv = onFace([cross(offset, down) / area, cross(across, offset) / area]);
      const handicap = each === face ? 0 : showsInside ? 0.03 : 0.06;
      return { face: each, uv, miss: length(subtract(drawnAt(each, uv), point)) + handicap };
    });
    ({ face, uv } = candidates.reduce((best, each) => (each.miss < best.miss ? each : best)));
  }

  /** A step over a face's edge is still a direction, and the lookup finds its new face. */
  function step([right, up]) {
    const found = lookUp(place(face, add(uv, scale([right, -up], KEY_STEP)), 0));
    [face, uv] = [found.face, onFace([found.u, found.v])];
  }

  const tip = cube.handle({ label: "The ray", onDrag: pointAt, onKey: step });
  const texel = flat.handle({
    label: "The texel", onDrag: (point) => (uv = onFace(point)), onKey: step,
  });

  function drawCube() {
    const solidity = Math.max(0, 1 - 2 * unfolded());
    FACES.forEach(({ label, color }, each) => {
      const outline = CORNERS.map((corner) => drawnAt(each, corner));
      const { showsInside } = frameOf(each);
      const opacity = each === face ? 0.3 : showsInside ? 0.1 : 0;
      cube.polygon(outline, { fill: color, opacity });
      cube.polygon(outline, { color: "soft", width: 1, opacity: showsInside ? 1 : 0.4 });
      if (!solidity) cube.text(drawnAt(each, [0.5, 0.5]), label, { color });
    });
    const middle = onPage([0, 0, 0]);
    tip.at = drawnAt(face, uv);
    if (!solidity) return;
    AXES.forEach((axis, index) => {
      const { label, color } = FACES[2 * index];
      const reach = index === 1 ? 1.6 : 2.1;
      cube.arrow(middle, onPage(scale(axis, reach)), { color, width: 1.2, opacity: solidity });
      cube.dot(onPage(axis), { color, radius_px: 2.5, opacity: solidity });
      cube.text(onPage(scale(axis, reach + 0.2)), label, { color });
    });
    cube.arrow(middle, tip.at, { color: "orange", width: 3, opacity: solidity });
    cube.dot(middle, { opacity: solidity });
  }

  function drawFace() {
    const { label, color } = FACES[face];
    const [u, v] = (texel.at = uv);
    flat.polygon(CORNERS, { fill: color, opacity: 0.2 });
    flat.polygon(CORNERS, { color: "soft", width: 1 });
    flat.text([0.5, 1.12], label, { color, size_px: 18 });
    flat.arrow([0, 0], [1.13, 0], { width: 1.5 });
    flat.arrow([0, 0], [0, 1.13], { width: 1.5 });
    flat.text([1.18, 0], "u");
    flat.text([0, 1.18], "v");
    flat.line([[u, 0], uv, [0, v]], { color: "orange", dashed: true });
    flat.text([u, 0], fixed(u), { color: "orange", offset_px: [0, 14] });
    flat.text([0, v], fixed(v), { color: "orange", offset_px: [-8, 0], anchor: "end" });
  }

  figure.draw(() => {
    drawCube();
    drawFace();
    figure.show("on_cube", place(face, uv, 0), { color: "orange" });
    figure.show("face", FACES[face].name, { color: FACES[face].color });
    figure.show("u", uv[0]);
    figure.show("v", uv[1]);
  });
}
