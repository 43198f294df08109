// Lesson 11's live canvas. It asks Python for frames while it is in view, and passes on events in
// the form that rendercanvas gives them.

import { element } from "./dom.js";
import { paint } from "./pictures.js";

const BUTTON_NUMBERS = [1, 3, 2]; // rendercanvas's, for the browser's left, middle and right

export function liveCanvas(fps, { isStopped, askForFrame, onOtherOutput }) {
  const canvas = element("canvas", {
    className: "live-canvas",
    tabIndex: 0,
    role: "img",
    ariaLabel: "A live canvas, which can be dragged",
  });
  const events = [];
  let isInView = true; // the first frame is drawn in any case
  let isOpen = true;

  function onOutput(output) {
    if (output.kind === "frame") paint(canvas, output);
    else if (output.kind === "closed") isOpen = false;
    else onOtherOutput(output);
  }

  async function loop() {
    const watcher = new IntersectionObserver((seen) => (isInView = seen.at(-1).isIntersecting));
    do {
      const due = new Promise((resolve) => setTimeout(resolve, 1000 / fps));
      if (isInView && (await askForFrame(events.splice(0), onOutput)) !== "ran") break;
      watcher.observe(canvas);
      await due;
      await new Promise(requestAnimationFrame); // which waits while the tab is hidden
    } while (isOpen && canvas.isConnected && !isStopped());
    watcher.disconnect();
    isOpen = false;
  }

  listen(canvas, (event) => isOpen && events.push(event));
  loop();
  return canvas;
}

function listen(canvas, send) {
  function pointer(event_type, event, more = {}) {
    const scale = canvas.width / canvas.clientWidth;
    send({
      event_type,
      x: event.offsetX * scale,
      y: event.offsetY * scale,
      button: BUTTON_NUMBERS[event.button] ?? 0,
      buttons: [1, 2, 3].filter((number) => event.buttons & (1 << (number - 1))),
      ...more,
    });
  }

  function key(event_type, event) {
    if (event.key === "Tab") return;
    event.stopPropagation(); // the theme has shortcuts of its own
    if (event.key.startsWith("Arrow")) event.preventDefault();
    send({ event_type, key: event.key });
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointer("pointer_down", event);
  };
  canvas.onpointermove = (event) => pointer("pointer_move", event);
  canvas.onpointerup = (event) => pointer("pointer_up", event);
  canvas.onkeydown = (event) => key("key_down", event);
  canvas.onkeyup = (event) => key("key_up", event);
  canvas.onwheel = (event) => {
    if (document.activeElement !== canvas) return; // the reader is only scrolling past
    event.preventDefault();
    pointer("wheel", event, { dx: event.deltaX, dy: event.deltaY });
  };
}
