// The three editors: their tabs, colours and line numbers, and the error under a line.

import { control, find, root } from "./page.js";

const editor = (name) => find(`.live-editor[data-name=${name}]`);
export const textarea = (name) => editor(name).querySelector("textarea");
const lines = (name) => editor(name).querySelector(".live-lines");

const TOKENS = new RegExp([
  /(?<comment>\/\/.*)/,
  /(?<keyword>@\w+|\b(?:fn|let|var|const|struct|return|if|else|for|while|loop)\b)/,
  /(?<type>\b(?:vec\d\w?|mat\dx\d\w?|[fiu]32|bool|array|sampler|texture_\w+)\b)/,
  /(?<number>\b\d[\w.]*)/,
  /\w+|./,
].map((pattern) => pattern.source).join("|"), "gsu");

export function show_error(error) {
  for (const each of root.querySelectorAll(".live-wrong")) each.classList.remove("live-wrong");
  find("[data-error]")?.removeAttribute("data-error");
  const status = find(".live-status");
  status.textContent = "Edit the WGSL, and the picture follows.";
  if (!error) return;
  const { shader, line, message } = error;
  const place = line ? `${shader}, line ${line}` : shader;
  status.textContent = `Error in ${place}: ${message} (The last good shaders are still drawing.)`;
  for (const each of [status, control(shader)]) each.classList.add("live-wrong");
  lines(shader).children[line - 1]?.setAttribute("data-error", message);
  uncover_caret();
}

// The message covers the lines below the error, so hide it while the caret is in them.
function uncover_caret() {
  const row = find("[data-error]");
  if (!row) return;
  const field = row.closest(".live-editor").querySelector("textarea");
  const caret_row = field.value.slice(0, field.selectionStart).split("\n").length - 1;
  const below = caret_row - [...row.parentNode.children].indexOf(row);
  row.classList.toggle("live-uncovered", field.matches(":focus") && below > 0 && below <= 3);
}

// Copies the text into numbered and coloured lines, and marks those that are not the tutorial's.
export function show_text(name, original) {
  const original_lines = original.split("\n");
  lines(name).replaceChildren(...textarea(name).value.split("\n").map((text) => {
    const row = document.createElement("div");
    row.classList.toggle("live-changed", !original_lines.includes(text));
    for (const { 0: token, groups } of text.matchAll(TOKENS)) {
      const kind = Object.keys(groups).find((each) => groups[each]);
      const style = { className: `live-${kind}`, textContent: token };
      row.append(kind ? Object.assign(document.createElement("span"), style) : token);
    }
    row.normalize();
    return row;
  }));
}

function open_tab(name) {
  for (const each of root.querySelectorAll(".live-editor")) {
    each.hidden = each.dataset.name !== name;
    control(each.dataset.name).setAttribute("aria-pressed", !each.hidden);
  }
}

export function show_line(name, index) {
  open_tab(name);
  editor(name).scrollTop = lines(name).children[index].offsetTop - editor(name).clientHeight / 2;
}

export function listen_to_tabs(names) {
  for (const name of names) control(name).onclick = () => open_tab(name);
  for (const event of ["keyup", "click", "focusout"]) root.addEventListener(event, uncover_caret);
}
