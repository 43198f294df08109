// One drawing of a figure. Points are [x, y] in the panel's own units. Widths, radii and text are
// in pixels, so they stay readable at any size. Colours are names from figure.css, or any of CSS.

import { add, clamp, length, mix, normalize, scale, subtract } from "./vectors.js";

const NAMED_COLORS = ["ink", "soft", "faint", "paper", "red", "green", "blue", "orange", "purple"];
const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ARROW_HEAD_PX = 11;

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const css = (color) => (NAMED_COLORS.includes(color) ? `var(--${color})` : color);

function pen({ color = "ink", width = 1.5, dashed = false, fill = "none", opacity = 1 }) {
  return {
    style: `stroke: ${css(color)}; fill: ${css(fill)}`,
    "stroke-width": width,
    "stroke-dasharray": dashed ? "4 5" : "none",
    opacity,
  };
}

export class Panel {
  #svg = svgElement("svg", { "aria-hidden": true });
  #area = element("div", { class: "area" }, this.#svg);
  #aspect;
  #canvas;
  #handles = [];
  #redraw;

  /** `x` is [left, right] and `y` is [bottom, top]. A unit is as long across as it is up. */
  constructor({ x, y, title = "", grow = 1 }, redraw) {
    [this.left, this.right] = x;
    [this.bottom, this.top] = y;
    this.#redraw = redraw;
    this.#aspect = Math.abs((this.right - this.left) / (this.top - this.bottom));
    this.#area.style.aspectRatio = this.#aspect;
    this.root = element("div", { class: "panel", style: `flex-grow: ${grow}` }, this.#area);
    if (title) this.root.prepend(element("div", { class: "title" }, title));
  }

  clear() {
    this.#svg.replaceChildren();
    this.size_px = [this.#area.clientWidth, this.#area.clientHeight];
  }

  // Every shape takes a style: { color, width, dashed, fill, opacity }.

  line(points, style = {}) {
    this.#add("polyline", { points: points.map((each) => this.#pixel(each)), ...pen(style) });
  }

  polygon(points, style = {}) {
    const outline = pen({ color: "none", ...style });
    this.#add("polygon", { points: points.map((each) => this.#pixel(each)), ...outline });
  }

  /** Anticlockwise from +x. Without angles it is a whole circle. */
  arc(centre, radius, { from_rad = 0, to_rad = 2 * Math.PI, ...style } = {}) {
    const angles = Array.from({ length: 97 }, (_, step) => mix(from_rad, to_rad, step / 96));
    const onCircle = (angle) => add(centre, scale([Math.cos(angle), Math.sin(angle)], radius));
    this.line(angles.map(onCircle), style);
  }

  dot(point, { color = "ink", radius_px = 4, opacity = 1 } = {}) {
    const [cx, cy] = this.#pixel(point);
    this.#add("circle", { cx, cy, r: radius_px, ...pen({ color: "none", fill: color, opacity }) });
  }

  arrow(from, to, { color = "ink", width = 2.5, opacity = 1, dashed = false } = {}) {
    const [tail, tip] = [this.#pixel(from), this.#pixel(to)];
    const shaft = subtract(tip, tail);
    if (length(shaft) < 1) return;
    const [x, y] = scale(normalize(shaft), Math.min(ARROW_HEAD_PX, length(shaft)));
    const neck = subtract(tip, [x, y]);
    const barb = scale([-y, x], 0.42);
    const head = [tip, add(neck, barb), subtract(neck, barb)];
    this.#add("polyline", { points: [tail, neck], ...pen({ color, width, opacity, dashed }) });
    this.#add("polygon", { points: head, ...pen({ color: "none", fill: color, opacity }) });
  }

  /** `offset_px` is rightwards and upwards. `anchor` is "start", "middle" or "end". */
  text(point, words, { color = "ink", offset_px = [0, 0], anchor = "middle", size_px = 14 } = {}) {
    const [x, y] = add(this.#pixel(point), [offset_px[0], -offset_px[1]]);
    const style = `fill: ${css(color)}; font-size: ${size_px}px`;
    this.#add("text", { x, y, style, "text-anchor": anchor }, words);
  }

  /** Fill the background, pixel by pixel. `colorAt([x, y])` returns sRGB bytes, alpha optional. */
  paint(colorAt, { columns = 320, smooth = true } = {}) {
    if (!this.#canvas) this.#area.prepend((this.#canvas = element("canvas")));
    const rows = Math.round(columns / this.#aspect);
    const image = new ImageData(columns, rows);
    image.data.fill(255);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const point = this.#point([(column + 0.5) / columns, (row + 0.5) / rows]);
        image.data.set(colorAt(point), 4 * (row * columns + column));
      }
    }
    Object.assign(this.#canvas, { width: columns, height: rows });
    this.#canvas.style.imageRendering = smooth ? "auto" : "pixelated";
    this.#canvas.getContext("2d").putImageData(image, 0, 0);
  }

  /**
   * A point to drag, or to move by `step` with the arrow keys. Its `at` can be read and set.
   * `constrain(point)` returns the nearest place allowed. A handle that stands for something else,
   * such as an angle, takes `onDrag(point)` and `onKey([right, up])`, and is placed while drawing.
   */
  handle({ label, color = "orange", at = [0, 0], step = 0.1, constrain = (at) => at, ...on }) {
    const knob = element("div", {
      class: "handle",
      style: `color: ${css(color)}`,
      tabindex: 0,
      role: "application", // so that a screen reader passes the arrow keys on
      "aria-roledescription": "handle, moved by the arrow keys",
      "aria-label": label,
    });
    const handle = { at, knob };
    const onDrag = on.onDrag ?? ((point) => (handle.at = constrain(this.#inside(point))));
    const onKey = on.onKey ?? ((way) => onDrag(add(handle.at, scale(way, step))));

    knob.onpointerdown = (event) => knob.setPointerCapture(event.pointerId);
    knob.onpointermove = (event) => {
      if (!knob.hasPointerCapture(event.pointerId)) return;
      const { left, top, width, height } = this.#area.getBoundingClientRect();
      const fractions = [(event.clientX - left) / width, (event.clientY - top) / height];
      onDrag(this.#inside(this.#point(fractions)));
      this.#redraw();
    };
    knob.onkeydown = (event) => {
      if (!(event.key in ARROW_KEYS) || event.altKey || event.metaKey) return;
      event.preventDefault();
      onKey(ARROW_KEYS[event.key]);
      this.#redraw();
    };
    this.#handles.push(handle);
    this.#area.append(knob);
    return handle;
  }

  placeHandles() {
    for (const { at, knob } of this.#handles) {
      const [x, y] = this.#pixel(at);
      Object.assign(knob.style, { left: `${x}px`, top: `${y}px` });
    }
  }

  #add(tag, attributes, ...children) {
    this.#svg.append(svgElement(tag, attributes, ...children));
  }

  #pixel([x, y]) {
    return [
      (this.size_px[0] * (x - this.left)) / (this.right - this.left),
      (this.size_px[1] * (y - this.top)) / (this.bottom - this.top),
    ];
  }

  /** From fractions of the width and height, measured from the top left. */
  #point([across, down]) {
    return [mix(this.left, this.right, across), mix(this.top, this.bottom, down)];
  }

  #inside([x, y]) {
    const between = (number, a, b) => clamp(number, Math.min(a, b), Math.max(a, b));
    return [between(x, this.left, this.right), between(y, this.bottom, this.top)];
  }
}
