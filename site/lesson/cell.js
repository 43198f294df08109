// One cell of code: its editor, its buttons and its outputs.

import { button, element } from "./dom.js";
import { Editor } from "./editor.js";
import { edit, keepEdit } from "./edits.js";
import { Outputs } from "./outputs.js";

export class Cell {
  ranIn = null; // the Python that has its definitions
  #element;
  #lesson;
  #original;
  #editor;
  #reset = button("Reset", "Put back the lesson's code. Ctrl+Z undoes this.", () => {
    this.reset();
    this.focus();
  });
  #outputs;
  #savedOutputs;
  #stuckSource = null;

  constructor(cell, name, lesson) {
    this.name = name;
    this.isExercise = "exercise" in cell.dataset;
    this.#element = cell;
    this.#lesson = lesson;
    this.#outputs = cell.querySelector(".outputs");
    this.#savedOutputs = [...this.#outputs.children];

    const listing = cell.querySelector(".highlight");
    this.#original = listing.querySelector("code").textContent.trimEnd();
    this.#editor = new Editor(edit(cell.dataset.id) ?? this.#original, name, {
      onChange: () => this.#onEdit(),
      onRun: () => lesson.runCell(this),
      onRunAndMove: () => {
        lesson.runCell(this);
        lesson.focusAfter(this);
      },
    });
    this.#reset.hidden = !this.isEdited;
    listing.replaceWith(this.#editor.element, this.#toolbar());
  }

  get source() {
    return this.#editor.text;
  }

  set source(text) {
    this.#editor.text = text;
  }

  get isEdited() {
    return this.source !== this.#original;
  }

  /** Whether it failed or was stopped, and has not been changed since. */
  get isStuck() {
    return this.source === this.#stuckSource;
  }

  reset() {
    this.source = this.#original;
  }

  focus() {
    const fold = this.#element.querySelector("details:not([open])");
    if (fold) this.#lesson.focusAfter(this);
    else this.#editor.focus();
  }

  /** Underlines a fault, given as offsets in the source, and says what it is. */
  mark(from, to, message) {
    this.#editor.mark(from, to, message);
  }

  clearMarks() {
    this.#editor.clearMarks();
  }

  showPlace(offset) {
    this.#element.querySelector("details")?.setAttribute("open", "");
    this.#editor.focus(offset);
  }

  clearOutputs() {
    this.#outputs.replaceChildren();
  }

  showOutputs() {
    this.#outputs.scrollIntoView({ block: "center" });
  }

  /** Returns "ran", "failed", or "kept" if it cannot run here and keeps its saved outputs. */
  async run(python) {
    this.ranIn = python;
    if ("local" in this.#element.dataset) return "kept";
    const outputs = new Outputs(this.#outputs, this, this.#lesson, python);
    this.#stuckSource = this.source;
    this.#element.ariaBusy = "true";
    try {
      const outcome = await python.call("run_cell", [this.name, this.source], outputs.add);
      if (outcome !== "failed") this.#stuckSource = null;
      outputs.finish();
      if (outcome === "kept") this.#outputs.prepend(...this.#savedOutputs);
      return outcome;
    } catch (error) {
      outputs.add({ kind: "note", text: "This cell was stopped." });
      outputs.finish();
      throw error;
    } finally {
      this.#element.ariaBusy = "false";
    }
  }

  #onEdit() {
    this.#reset.hidden = !this.isEdited;
    this.#lesson.onEdit();
    if (!keepEdit(this.#element.dataset.id, this.isEdited ? this.source : null)) {
      this.#lesson.say("This browser does not let the page store your edits. A reload loses them.");
    }
  }

  #toolbar() {
    const lesson = this.#lesson;
    const runWords = this.isExercise ? "Run and check" : "Run";
    return element(
      "div",
      { className: "cell-tools" },
      button(runWords, "Shift+Enter", () => lesson.runCell(this)),
      button("Run from here", "Run this cell and all below it", () => lesson.runFrom(this)),
      ...this.#fileChooser(),
      this.#reset,
      element("span", { className: "cell-name" }, this.name),
    );
  }

  #fileChooser() {
    const name = this.#element.dataset.opens;
    if (!name) return [];
    const accept = name.endsWith(".hdr") ? ".hdr" : "image/*";
    const input = element("input", { type: "file", accept, hidden: true });
    input.onchange = () => {
      if (input.files.length) this.#lesson.openFile(name, input.files[0], this);
      input.value = ""; // or choosing the same file again would be no change
    };
    const title = `The cell opens it as ${name}. It never leaves your computer.`;
    return [button("Choose a file…", title, () => input.click()), input];
  }
}
