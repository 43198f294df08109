// The reader's edits and switches. They are kept in the browser, and Reset can be undone.

import { SETTING_BUGS } from "./bugs.js";
import { show_text, textarea } from "./editors.js";
import { control, find } from "./page.js";

const KEY = `wgpu-skybox ${new URL(".", import.meta.url).pathname}`; // a host may have many sites

export class Edits {
  onchange = () => {};

  constructor(originals) {
    this.originals = originals;
    this.names = Object.keys(originals);
    const saved = load();
    this.before_reset = saved?.before_reset ?? null;
    this.#put(saved?.changes ?? {});
    this.#show();
    for (const name of this.names) textarea(name).oninput = () => this.#edited({ typing: true });
    for (const bug of SETTING_BUGS) control(bug).onchange = () => this.#edited();
    find(".live-reset").onclick = () => this.#reset_or_undo();
  }

  get wgsl() {
    return Object.fromEntries(this.names.map((name) => [name, textarea(name).value]));
  }

  set wgsl(wgsl) {
    for (const name of this.names) textarea(name).value = wgsl[name];
    this.#edited();
  }

  // Only what differs is kept, so that the other shaders follow a newer version of the site.
  #changes() {
    const shaders = Object.entries(this.wgsl).filter(([name, text]) => text !== this.originals[name]);
    const switches = SETTING_BUGS.filter((bug) => control(bug).checked).map((bug) => [bug, true]);
    return Object.fromEntries([...shaders, ...switches]);
  }

  #put(changes) {
    for (const name of this.names) textarea(name).value = changes[name] ?? this.originals[name];
    for (const bug of SETTING_BUGS) control(bug).checked = changes[bug] === true;
  }

  #reset_or_undo() {
    const undone = this.before_reset, changes = this.#changes();
    this.#put(undone ?? {});
    this.#edited({ before_reset: undone ? null : changes });
  }

  #edited({ typing = false, before_reset = null } = {}) {
    this.before_reset = before_reset;
    save({ changes: this.#changes(), before_reset });
    this.#show();
    this.onchange(typing);
  }

  #show() {
    for (const name of this.names) show_text(name, this.originals[name]);
    const button = find(".live-reset");
    button.textContent = this.before_reset ? "Undo reset" : "Reset";
    button.disabled = !this.before_reset && Object.keys(this.#changes()).length === 0;
  }
}

// A browser may refuse storage, or have none left. The demo then works, and forgets.
function load() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null;
  }
}

function save(state) {
  try {
    localStorage.setItem(KEY, JSON.stringify(state));
  } catch (error) {
    console.warn("The shader edits could not be kept:", error);
  }
}
