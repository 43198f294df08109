// The picture: its loop, and the pointer and keys that turn it.

import { find, page, root, set_state } from "./page.js";

// Draws frame after frame, but rests while nothing changes or the canvas is out of sight.
export async function show(canvas, renderer) {
  let last_ms = performance.now(), in_sight = true;
  new IntersectionObserver((seen) => (in_sight = seen.at(-1).isIntersecting)).observe(canvas);
  while (!page.stopped) {
    const now_ms = await new Promise(requestAnimationFrame);
    const moving = page.playing && !page.drag && in_sight;
    if (moving) page.time_s += Math.min(now_ms - last_ms, 250) / 1000; // no jump after a hidden tab
    last_ms = now_ms;
    const pixels = (length) => Math.max(1, Math.round(length * Math.min(devicePixelRatio, 2)));
    const width = pixels(canvas.clientWidth), height = pixels(canvas.clientHeight);
    const resized = canvas.width !== width || canvas.height !== height;
    if (page.stopped || !(moving || resized || page.stale)) continue;
    if (resized) Object.assign(canvas, { width, height });
    page.stale = false;
    renderer.draw(canvas.getContext("webgpu").getCurrentTexture(), page.time_s);
    if (root.dataset.state !== "live") set_state("live", "");
    canvas.dispatchEvent(new Event("drawn")); // the pixels can be read only until they are shown
    await renderer.device.queue.onSubmittedWorkDone(); // a slow GPU must not fall behind
  }
}

// Without the flip, what was ahead along z is now behind. So move the camera and the cube to their
// mirror images too, and the picture is the last one, swapped left for right. Both turn steadily
// about the x and y axes, and mirroring z reverses those turns, as running the clock back does.
export function mirror_the_view(renderer) {
  renderer.yaw_rad = Math.PI - renderer.yaw_rad;
  page.time_s = -page.time_s;
}

export function set_playing(playing) {
  page.playing = playing;
  find(".live-pause").textContent = playing ? "Pause" : "Play";
}

export function listen_to_canvas(canvas, renderer) {
  const turn = (right_rad, up_rad) => {
    renderer.yaw_rad += right_rad;
    renderer.pitch_rad = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, renderer.pitch_rad + up_rad));
    page.stale = true;
  };
  // Pointer events cover the mouse, a finger and a pen.
  canvas.onpointerdown = (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    page.drag = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (event.pointerId !== page.drag?.pointerId) return;
    const rad_per_pixel = Math.PI / 3 / canvas.clientHeight; // the sky follows the pointer
    const dx = event.clientX - page.drag.clientX, dy = event.clientY - page.drag.clientY;
    turn(-dx * rad_per_pixel, dy * rad_per_pixel);
    page.drag = event;
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (event.pointerId === page.drag?.pointerId) page.drag = null;
  };
  canvas.onkeydown = (event) => {
    const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    if (event.altKey || event.ctrlKey || event.metaKey) return; // the browser's own shortcuts
    if (event.key in steps) turn(...steps[event.key].map((step) => 0.1 * step));
    else if (event.key === " ") set_playing(!page.playing);
    else return;
    event.preventDefault();
  };
  find(".live-pause").onclick = () => set_playing(!page.playing);
}
