// A matrix's first two columns are arrows, which carry a grid and a letter F with them. The point
// (2, 1, 0) ends up at twice the first column plus the second.

import { add, clamp, linspace, radians, roundTo, subtract, transform } from "./helper/vectors.js";

const LETTER = [
  [0.3, 0.3], [0.6, 0.3], [0.6, 0.9], [1.1, 0.9], [1.1, 1.2],
  [0.6, 1.2], [0.6, 1.5], [1.4, 1.5], [1.4, 1.8], [0.3, 1.8],
];
const POINT = [2, 1, 0];
const GRID_REACH = 12;

const [c, s] = [Math.cos(radians(30)), Math.sin(radians(30))];
const EXAMPLES = {
  Identity: [[1, 0], [0, 1]],
  Stretch: [[2, 0], [0, 1]],
  "Turn by 30°": [[c, s], [-s, c]],
  Mirror: [[-1, 0], [0, 1]],
};

/** With `origin`, the matrix has a fourth column, which starts there. */
export default function (figure, origin) {
  const panel = figure.panel({ x: [-3.2, 4.8], y: [-2, 3.4] });
  const columns = origin ? [[1, 0], [0, 1], origin] : [[1.5, 0.3], [-0.5, 1.2], [0, 0]];
  const colors = ["red", "green", "purple"];
  const labels = ["The first column", "The second column", "The fourth column"];
  const tailOf = (index) => (index < 2 ? columns[2] : [0, 0]);

  const handles = labels.slice(0, origin ? 3 : 2).map((label, index) =>
    panel.handle({
      label,
      color: colors[index],
      onDrag(point) {
        columns[index] = subtract(point, tailOf(index)).map((each) => roundTo(each, 0.1));
      },
    }),
  );
  const choose = ([name, example]) => [name, () => columns.splice(0, 2, ...example)];
  figure.buttons(Object.fromEntries(Object.entries(EXAMPLES).map(choose)));

  function drawGrid(moved, style) {
    for (const k of linspace(-GRID_REACH, GRID_REACH, 2 * GRID_REACH + 1)) {
      panel.line([moved([k, -GRID_REACH]), moved([k, GRID_REACH])], style);
      panel.line([moved([-GRID_REACH, k]), moved([GRID_REACH, k])], style);
    }
  }

  figure.draw(() => {
    const [first, second, fourth] = columns;
    const matrix = [
      [first[0], second[0], 0, fourth[0]],
      [first[1], second[1], 0, fourth[1]],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ];
    const moved = ([x, y]) => transform(matrix, [x, y, 0, 1]).slice(0, 2);

    drawGrid((point) => point, { color: "faint", width: 1 });
    panel.polygon(LETTER, { fill: "soft", opacity: 0.2 });
    drawGrid(moved, { color: "blue", width: 1, opacity: 0.25 });
    panel.polygon(LETTER.map(moved), { fill: "blue", opacity: 0.45 });
    panel.arrow(moved([1, 0]), moved([2, 0]), { color: "red", width: 1.5, dashed: true });
    panel.arrow(moved([2, 0]), moved([2, 1]), { color: "green", width: 1.5, dashed: true });
    handles.forEach((handle, index) => {
      const [x, y] = add(tailOf(index), columns[index]);
      panel.arrow(tailOf(index), [x, y], { color: colors[index], width: 3 });
      // A handle stays in reach when its arrow leaves the panel.
      handle.at = [clamp(x, panel.left, panel.right), clamp(y, panel.bottom, panel.top)];
    });
    panel.dot([0, 0]);
    panel.dot(POINT, { color: "soft" });
    panel.dot(moved(POINT), { color: "orange", radius_px: 6 });
    panel.text(moved(POINT), "the point", { color: "orange", offset_px: [0, 18] });

    const size = origin ? 4 : 3;
    const shown = matrix.slice(0, size).map((row) => row.slice(0, size));
    figure.show("matrix", shown, { columnColors: ["red", "green", "soft", "purple"] });
    if (origin) {
      figure.show("matrix @ (2, 1, 0, 1)", transform(matrix, [...POINT, 1]), { color: "orange" });
      figure.show("matrix @ (2, 1, 0, 0)", transform(matrix, [...POINT, 0]));
    } else {
      figure.show("matrix @ (2, 1, 0)", transform(shown, POINT), { color: "orange" });
    }
  });
}
