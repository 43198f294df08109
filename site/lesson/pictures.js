// A row of pictures from Python, in the markup that tools/lesson_page.py gives the saved ones.

import { element } from "./dom.js";

export function paint(canvas, { width, height, rgba }) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const image = new ImageData(new Uint8ClampedArray(rgba.buffer), width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
}

export function pictureRow({ frames, alt, fps }) {
  const figures = frames[0].map(() =>
    element("figure", {}, element("canvas"), element("figcaption")),
  );
  const row = element("div", { className: "pictures", role: "group", ariaLabel: alt }, ...figures);

  function show(frame) {
    frame.forEach((panel, index) => {
      const [canvas, caption] = figures[index].children;
      paint(Object.assign(canvas, { role: "img", ariaLabel: panel.caption || alt }), panel);
      caption.textContent = panel.caption;
      figures[index].style.setProperty("--width", `${panel.width}px`);
    });
  }

  show(frames[0]);
  if (frames.length > 1) {
    let shown = 0;
    const timer = setInterval(() => {
      if (!row.isConnected) clearInterval(timer);
      shown = (shown + 1) % frames.length;
      show(frames[shown]);
    }, 1000 / fps);
  }
  return row;
}
