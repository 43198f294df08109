// The front page's demo. It starts the renderer of tutorial.js, and keeps it in step with the
// editors and the switches.

import { find_bug, SHADER_BUGS, with_bug } from "./bugs.js";
import { listen_to_canvas, mirror_the_view, set_playing, show } from "./canvas.js";
import { ShaderError } from "./compile.js";
import { listen_to_tabs, show_error, show_line } from "./editors.js";
import { Edits } from "./edits.js";
import { control, find, page, root, set_state, show_still } from "./page.js";
import { attach, load_shaders } from "./tutorial.js";

const TYPING_PAUSE_MS = 300;

const fail = (error) => show_still(error.message);

// Draws with the first of these sets of shaders that compiles. Returns it, and the first error.
async function compile_first(renderer, candidates) {
  const depth_compare = control("less").checked ? "less" : "less-equal";
  let first_error = null;
  for (const wgsl of candidates) {
    try {
      await renderer.compile(wgsl, depth_compare);
      return { wgsl, error: first_error };
    } catch (error) {
      if (!(error instanceof ShaderError)) throw error;
      first_error ??= error;
    }
  }
  throw first_error;
}

async function follow_edits(edits, renderer) {
  let drawn = edits.originals; // the last shaders that compiled
  let switched = new Map(); // the shader bugs that were switched since then, and which way
  let timer, compiling = Promise.resolve();
  const lacks_flip = (wgsl) => find_bug("no_flip", wgsl)?.is_on ?? false;

  const update = async () => {
    // While the editors hold an error, a switch acts on the last good shaders.
    let fallback = drawn;
    for (const [bug, is_on] of switched) fallback = with_bug(bug, is_on, fallback);
    switched = new Map();
    const { wgsl, error } = await compile_first(renderer, [edits.wgsl, fallback, drawn]);
    if (lacks_flip(wgsl) !== lacks_flip(drawn)) mirror_the_view(renderer);
    drawn = wgsl;
    renderer.keep_translation = control("translation").checked;
    show_error(error);
    for (const bug of Object.keys(SHADER_BUGS)) { // a switch tells what is in the picture
      const place = find_bug(bug, drawn);
      control(bug).checked = switched.get(bug) ?? place?.is_on ?? false;
      control(bug).disabled = !place;
    }
    page.stale = true;
  };
  // One at a time, or a slow compile could overwrite a newer one.
  const queue_update = () => (compiling = compiling.then(update).catch(fail));

  edits.onchange = (typing) => {
    clearTimeout(timer);
    timer = setTimeout(queue_update, typing ? TYPING_PAUSE_MS : 0);
  };
  for (const [bug, { shader }] of Object.entries(SHADER_BUGS)) {
    control(bug).onchange = () => {
      switched.set(bug, control(bug).checked);
      edits.wgsl = with_bug(bug, control(bug).checked, edits.wgsl);
      show_line(shader, find_bug(bug, edits.wgsl)?.line_index ?? 0);
    };
  }
  await queue_update();
}

async function main() {
  set_state("still", "Loading the live picture…");
  // The theme takes N, P, S and F as shortcuts, from any key press that reaches the window.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  const edits = new Edits(await load_shaders()); // worth reading even without WebGPU
  listen_to_tabs(edits.names);
  const canvas = find("canvas");
  const renderer = await attach(canvas);
  renderer.device.lost.then(() => show_still(
    "The browser lost its connection to the GPU. Reload the page to try again. " +
    "If your shader may loop for ever, press Reset first.",
  ));
  await follow_edits(edits, renderer);
  listen_to_canvas(canvas, renderer);
  set_playing(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  await show(canvas, renderer);
}

main().catch(fail);
