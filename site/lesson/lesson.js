// A lesson that can be run: which cells run when, and what the bar says about it.

import { Cell } from "./cell.js";
import { button } from "./dom.js";
import { Python, Stopped } from "./python.js";

export class Lesson {
  cells;
  #status;
  #progress;
  #stop = button("Stop", "End Python. It starts again when you next run a cell.", () => this.stop());
  #reset = button("Reset page", "Put back the lesson's own code", () => this.#resetPage());
  #undoReset = button("Undo reset", "Bring back your edits", () => this.#undoResetPage());
  #beforeReset = null;
  #python = null;
  #runs = Promise.resolve();
  #files = new Map(); // what the reader chose, by the name under which Python opens it

  constructor(bar) {
    this.#status = bar.querySelector("[role=status]");
    this.#progress = bar.querySelector("progress");
    this.cells = [...document.querySelectorAll(".cell")].map(
      (cell, index) => new Cell(cell, `Cell ${index + 1}`, this),
    );
    this.#stop.hidden = true;
    this.#stop.classList.add("stop");
    bar.querySelector(".run-page").after(this.#stop, this.#reset, this.#undoReset);
    this.#showResetButtons();
    document.body.classList.add("is-live");
  }

  runPage() {
    return this.run(this.cells);
  }

  /** Runs a cell. An exercise is checked at once, by the cell after it. */
  runCell(cell) {
    const index = this.cells.indexOf(cell);
    return this.run(this.cells.slice(index, index + (cell.isExercise ? 2 : 1)));
  }

  runFrom(cell) {
    return this.run(this.cells.slice(this.cells.indexOf(cell)));
  }

  focusAfter(cell) {
    if (!cell.isExercise) this.cells[this.cells.indexOf(cell) + 1]?.focus();
  }

  openFile(name, file, cell) {
    this.#files.set(name, file);
    return this.runCell(cell);
  }

  run(cells) {
    const python = (this.#python ??= this.#startPython());
    this.#runs = this.#runs
      .then(() => this.#runNow(cells, python))
      .catch((error) => {
        if (error instanceof Stopped) return;
        this.stop();
        this.say(`Python stopped: ${error.message}. Run the page to try again.`);
      });
    return this.#runs;
  }

  stop() {
    this.#python?.stop();
    this.#python = null;
    this.#stop.hidden = this.#progress.hidden = true;
    this.say("Stopped. Run any cell to start Python again.");
  }

  say(...parts) {
    this.#status.replaceChildren(...parts);
  }

  onEdit() {
    this.#beforeReset = null;
    this.#showResetButtons();
  }

  #startPython() {
    return new Python({
      onProgress: (text, share) => {
        this.say(text);
        this.#showProgress(share);
      },
      onBusy: (isBusy) => (this.#stop.hidden = !isBusy),
    });
  }

  async #runNow(wanted, python) {
    await python.started;
    for (const [name, file] of this.#files) await python.store(name, file);
    // A cell needs the names that those above it define. One that went wrong is not tried again
    // until it has been changed, or the reader could never get past an endless loop.
    const above = this.cells.slice(0, this.cells.indexOf(wanted[0]));
    const cells = [...above.filter((cell) => cell.ranIn !== python && !cell.isStuck), ...wanted];
    for (const cell of this.cells) cell.clearMarks();
    for (const [index, cell] of cells.entries()) {
      this.say(`Running ${cell.name.toLowerCase()} of ${this.cells.length}`);
      this.#showProgress(index / cells.length);
      if ((await cell.run(python)) === "failed") {
        // The verdict below an exercise would be that of an earlier attempt.
        if (cell.isExercise) this.cells[this.cells.indexOf(cell) + 1].clearOutputs();
        this.#progress.hidden = true;
        const link = button(cell.name.toLowerCase(), "Show the error", () => cell.showOutputs());
        link.className = "link";
        return this.say("There is an error in ", link, ".");
      }
    }
    this.#progress.hidden = true;
    this.say(`Ran ${cells.length} ${cells.length === 1 ? "cell" : "cells"}`);
  }

  #showProgress(share) {
    this.#progress.hidden = false;
    this.#progress.value = share;
  }

  #resetPage() {
    const sources = this.cells.map((cell) => cell.source);
    for (const cell of this.cells) cell.reset();
    this.#beforeReset = sources;
    this.#showResetButtons();
    this.#undoReset.focus();
    this.#rerunIfStarted();
  }

  #undoResetPage() {
    const sources = this.#beforeReset;
    this.cells.forEach((cell, index) => (cell.source = sources[index]));
    this.#reset.focus();
    this.#rerunIfStarted();
  }

  #rerunIfStarted() {
    if (!this.#python) return;
    this.stop(); // a new Python has none of the names that the old code defined
    this.runPage();
  }

  #showResetButtons() {
    this.#reset.hidden = !this.cells.some((cell) => cell.isEdited);
    this.#undoReset.hidden = !this.#beforeReset;
  }
}
