// The frame of a live figure: panels to draw on, controls under them, and the numbers below.
// A figure's file exports one function, which is given a Figure to fill.

import { Panel, element } from "./panel.js";

/** Build a figure inside `root`, a <figure class="live">, in place of its still. */
export function mount(root, build) {
  const figure = new Figure(root);
  build(figure);
  root.replaceChildren(...figure.parts);
  figure.redraw();
}

class Figure {
  #row = element("div", { class: "panels" });
  #controls = element("div", { class: "controls" });
  #numbers = element("div", { class: "numbers", "aria-live": "polite" });
  #panels = [];
  #draw = () => {};
  #resizing = new ResizeObserver(() => this.redraw());
  parts = [this.#row, this.#controls, this.#numbers];

  constructor(root) {
    // Both the site's theme and JupyterLab take single keys for shortcuts.
    root.addEventListener("keydown", (event) => event.stopPropagation());
    root.dataset.lmSuppressShortcuts = "true";
  }

  /** `draw` draws everything afresh. It is called whenever a control moves. */
  draw(draw) {
    this.#draw = draw;
  }

  redraw() {
    this.#numbers.replaceChildren();
    for (const panel of this.#panels) panel.clear();
    this.#draw();
    for (const panel of this.#panels) panel.placeHandles();
  }

  /** Panels stand side by side, or one above the other on a phone. */
  panel(options) {
    const panel = new Panel(options, () => this.redraw());
    this.#panels.push(panel);
    this.#row.append(panel.root);
    this.#resizing.observe(panel.root);
    return panel;
  }

  /** Returns an object whose `value` can be read and set. */
  slider({ label, min, max, step, value, unit = "" }) {
    const input = element("input", { type: "range", min, max, step, value, "aria-label": label });
    const shown = element("span", { class: "amount", "aria-hidden": true });
    const digits = String(step).split(".")[1]?.length ?? 0;
    const showValue = () => (shown.textContent = fixed(input.valueAsNumber, digits) + unit);
    showValue();
    input.addEventListener("input", showValue);
    this.#addControl(input, element("label", { class: "slider" }, label, input, shown));
    return {
      get value() {
        return input.valueAsNumber;
      },
      set value(number) {
        input.value = number;
        showValue();
      },
    };
  }

  /** Returns the input, whose `checked` can be read and set. */
  checkbox({ label, checked = false }) {
    const input = Object.assign(element("input", { type: "checkbox" }), { checked });
    this.#addControl(input, element("label", {}, input, label));
    return input;
  }

  /** A button for each entry, as in `{ Reset: () => ... }`. */
  buttons(actions) {
    const group = element("div", { class: "buttons" });
    for (const [label, action] of Object.entries(actions)) {
      const button = element("button", { type: "button" }, label);
      button.onclick = () => {
        action();
        this.redraw();
      };
      group.append(button);
    }
    this.#controls.append(group);
  }

  /** While drawing, print `name = value`: some text, a number, a vector or a matrix's rows. */
  show(name, value, { color = "ink", digits = 2, unit = "", columnColors = [] } = {}) {
    const shown = element("span", { "data-name": name });
    if (Array.isArray(value) && Array.isArray(value[0])) {
      shown.className = "matrix";
      shown.style.setProperty("--columns", value[0].length);
      for (const row of value) {
        const entry = (number, column) =>
          element("span", tinted(columnColors[column] ?? color), `${fixed(number, digits)} `);
        shown.append(...row.map(entry));
      }
    } else if (Array.isArray(value)) {
      shown.append(`(${value.map((number) => fixed(number, digits)).join(", ")})`);
    } else {
      shown.append(typeof value === "number" ? fixed(value, digits) + unit : value);
    }
    this.#numbers.append(element("div", tinted(color), element("span", {}, `${name} =`), shown));
  }

  #addControl(input, label) {
    input.addEventListener("input", () => this.redraw());
    this.#controls.append(label);
  }
}

const tinted = (color) => ({ style: `color: var(--${color})` });

/** A number as text, with a proper minus sign, and never "−0.00". */
export function fixed(number, digits = 2) {
  return Number(number.toFixed(digits)).toFixed(digits).replace("-", "−");
}
