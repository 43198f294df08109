// Shows what a cell puts out. `show` in site/python/page/browser.py sends each output.

import { element } from "./dom.js";
import { errorReport, markCaughtShaderFault } from "./faults.js";
import { liveCanvas } from "./live_canvas.js";
import { pictureRow } from "./pictures.js";

export class Outputs {
  #area;
  #next; // where the next output goes
  #isCleared = false;
  #cell;
  #lesson;
  #python;

  /** The old outputs stay in `area` until there are new ones, so that the page does not jump. */
  constructor(area, cell, lesson, python) {
    this.#area = this.#next = area;
    this.#cell = cell;
    this.#lesson = lesson;
    this.#python = python;
  }

  add = (output) => {
    this.#clearOnce();
    switch (output.kind) {
      case "text":
        return this.#addText(output.text);
      case "note":
        return this.#next.append(element("p", { className: "note" }, output.text));
      case "verdict": {
        const className = `verdict ${output.passed ? "passed" : "not-yet"}`;
        return this.#next.append(element("p", { className }, output.text));
      }
      case "picture":
        return this.#next.append(pictureRow(output));
      case "sliders":
        return this.#addSliders(output);
      case "canvas":
        return this.#addCanvas(output);
      case "error":
        return this.#next.append(errorReport(output, this.#lesson.cells, this.#cell));
      case "shader fault":
        return markCaughtShaderFault(output, this.#lesson.cells, this.#cell);
    }
  };

  finish() {
    this.#clearOnce();
    this.#area.style.minHeight = "";
  }

  #clearOnce() {
    if (this.#isCleared) return;
    this.#isCleared = true;
    this.#area.style.minHeight = `${this.#area.offsetHeight}px`;
    this.#area.replaceChildren();
  }

  #addText(text) {
    if (!this.#next.lastElementChild?.matches(".output")) {
      this.#next.append(element("pre", { className: "output" }, element("code")));
    }
    this.#next.lastElementChild.firstChild.append(text);
  }

  /** Sends news to a slider's or a canvas's Python. After a Stop, its cell must run again. */
  async #useControl(control, news, onOutput) {
    if (this.#python.isStopped) return this.#lesson.runCell(this.#cell).then(() => "stopped");
    return this.#python.call("use_control", [control, news], onOutput).catch(() => "stopped");
  }

  #addSliders({ control, sliders }) {
    const view = element("div");
    const values = Object.fromEntries(sliders.map(({ name, value }) => [name, value]));
    let isDrawing = false;
    let isStale = false;

    // Only the latest values are drawn, so a slow picture never falls behind the pointer.
    const redraw = async () => {
      isStale = true;
      if (isDrawing) return;
      isDrawing = true;
      while (isStale && view.isConnected) {
        isStale = false;
        const outputs = new Outputs(view, this.#cell, this.#lesson, this.#python);
        if ((await this.#useControl(control, values, outputs.add)) !== "stopped") outputs.finish();
      }
      isDrawing = false;
    };

    const rows = sliders.map(({ name, min, max, step, value }) => {
      const input = element("input", { type: "range", min, max, step, value, ariaLabel: name });
      const rounded = () => values[name].toFixed(step >= 1 ? 0 : 2);
      const readout = element("span", {}, rounded());
      input.oninput = () => {
        values[name] = input.valueAsNumber;
        readout.textContent = rounded();
        redraw();
      };
      return element("label", {}, element("code", {}, name), input, readout);
    });
    this.#next.append(element("div", { className: "sliders" }, ...rows), view);
    this.#next = view;
  }

  #addCanvas({ control, fps }) {
    const messages = element("div"); // what its handlers print, and its errors
    const outputs = new Outputs(messages, this.#cell, this.#lesson, this.#python);
    const canvas = liveCanvas(fps, {
      isStopped: () => this.#python.isStopped,
      askForFrame: (events, onOutput) => this.#useControl(control, events, onOutput),
      onOtherOutput: outputs.add,
    });
    this.#next.append(canvas, messages);
  }
}
