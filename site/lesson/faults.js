// Shows an error at its place in the reader's code.

import { button, element } from "./dom.js";

const SHORTEST_MATCH = 12; // in characters; a shorter one may be chance

/** A traceback whose steps lead to their lines. The line at fault is marked in its editor. */
export function errorReport({ message, steps, shader }, cells, runningCell) {
  const places = steps.map(({ cell: name, line, code }) => {
    const cell = cells.find((each) => each.name === name);
    return { cell, code, from: startOfLine(cell.source, line) };
  });
  const inShader = shader && findInCells(shader, cells, runningCell);
  if (inShader) places.push({ ...inShader, code: "the WGSL at fault" });

  const last = places.at(-1);
  last?.cell.mark(last.from, last.to ?? last.from, message.trimEnd().split("\n").at(-1).trim());
  const lines = places.flatMap(({ cell, from, code }) => {
    const line = cell.source.slice(0, from).split("\n").length;
    const link = button(`${cell.name}, line ${line}`, "Go there", () => cell.showPlace(from));
    link.className = "link";
    return [link, `: ${code}\n`];
  });
  const report = element("code", {}, ...lines, element("b", {}, message));
  return element("pre", { className: "error", role: "alert" }, report);
}

/**
 * A lesson may spoil a good shader with `replace`, to show the error. So a fault that the cell
 * catches is marked only if its whole line is in the reader's code.
 */
export function markCaughtShaderFault(fault, cells, runningCell) {
  const place = findInCells(fault, cells, runningCell);
  const start = fault.code.lastIndexOf("\n", fault.offset - 1) + 1;
  const line = fault.code.slice(start).split("\n")[0].trim();
  if (line && place?.cell.source.includes(line)) place.cell.mark(place.from, place.to, fault.message);
}

function startOfLine(text, lineNumber) {
  const before = text.split("\n").slice(0, lineNumber - 1);
  return Math.min(before.join("").length + before.length, text.length);
}

/**
 * A shader is joined from strings in several cells, so its line numbers are not theirs. Look for
 * the place whose surroundings agree with the fault's for the most characters.
 */
function findInCells({ code, offset, length }, cells, runningCell) {
  offset = Math.min(offset, code.trimEnd().length - 1); // a missing brace is found at the very end
  let best = null;
  let longest = SHORTEST_MATCH;
  for (const cell of cells.slice(0, cells.indexOf(runningCell) + 1)) {
    const source = cell.source;
    for (let from = 0; from < source.length; from++) {
      if (source[from] !== code[offset]) continue;
      let [before, after] = [1, 1];
      while (before <= offset && source[from - before] === code[offset - before]) before++;
      while (offset + after < code.length && source[from + after] === code[offset + after]) after++;
      if (before + after >= longest) {
        longest = before + after;
        best = { cell, from, to: from + Math.min(length, after) };
      }
    }
  }
  return best;
}
