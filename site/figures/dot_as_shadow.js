// An arrow i casts a shadow straight onto the line of a unit arrow n. The shadow's length is their
// dot product, and is negative when the shadow falls behind n.

import { fixed } from "./helper/figure.js";
import {
  add, degrees, dot, length, linspace, radians, roundTo, scale, subtract,
} from "./helper/vectors.js";

const ORIGIN = [0, 0];

export default function (figure) {
  const panel = figure.panel({ x: [-3, 3], y: [-1.8, 1.8] });
  let angle_deg = 0; // of n, anticlockwise from +x

  const arrowTip = panel.handle({
    label: "The arrow i",
    color: "blue",
    at: [2, 1.2],
    constrain: (point) => point.map((each) => roundTo(each, 0.1)),
  });
  const unitTip = panel.handle({
    label: "The unit arrow n",
    color: "green",
    onDrag: ([x, y]) => (angle_deg = Math.round(degrees(Math.atan2(y, x)))),
    onKey: ([right, up]) => (angle_deg += 5 * (up - right)),
  });

  figure.draw(() => {
    const i = arrowTip.at;
    const n = (unitTip.at = [Math.cos(radians(angle_deg)), Math.sin(radians(angle_deg))]);
    const shadow = scale(n, dot(i, n));
    const across = [-n[1], n[0]];
    const away = scale(across, dot(i, across) < 0 ? 1 : -1); // the side that i leaves free

    panel.arc(ORIGIN, 1, { color: "faint", width: 1 });
    panel.line([scale(n, -4), scale(n, 4)], { color: "soft", width: 1 });
    for (const mark of linspace(-3, 3, 7)) {
      const [place, tick] = [scale(n, mark), scale(across, 0.05)];
      panel.line([subtract(place, tick), add(place, tick)], { color: "soft", width: 1 });
      if (Math.abs(mark) < 3) {
        panel.text(place, fixed(mark, 0), { color: "soft", offset_px: scale(away, 24) });
      }
    }
    panel.polygon([ORIGIN, i, shadow], { fill: "purple", opacity: 0.08 });
    panel.line([i, shadow], { color: "soft", dashed: true });
    panel.line([ORIGIN, shadow], { color: "purple", width: 10, opacity: 0.45 });
    panel.arrow(ORIGIN, i, { color: "blue" });
    panel.arrow(ORIGIN, n, { color: "green" });
    panel.dot(ORIGIN);
    panel.text(i, "i", { color: "blue", offset_px: scale(i, 24 / (length(i) || 1)), size_px: 16 });
    panel.text(scale(n, 0.5), "n", { color: "green", offset_px: scale(away, 16), size_px: 16 });

    figure.show("i", [...i, 0], { color: "blue" });
    figure.show("n", [...n, 0], { color: "green" });
    figure.show("i @ n", dot(i, n), { color: "purple" });
    figure.show("(i @ n) * n", [...shadow, 0], { color: "purple" });
  });
}
