// A reader's edits, kept in this browser. Each is stored under its lesson and its cell's id in the
// notebook, so it finds its cell again after the lesson has gained others.

const PREFIX = `wgpu-skybox/${document.querySelector(".lesson-bar").dataset.lesson}/`;

export function hasEdits() {
  return [...document.querySelectorAll(".cell")].some((cell) => edit(cell.dataset.id) !== null);
}

export function edit(cellId) {
  try {
    return localStorage.getItem(PREFIX + cellId);
  } catch {
    return null; // the browser's settings forbid storage
  }
}

/** A source of null forgets the edit. Returns whether the browser allowed this. */
export function keepEdit(cellId, source) {
  try {
    if (source === null) localStorage.removeItem(PREFIX + cellId);
    else localStorage.setItem(PREFIX + cellId, source);
    return true;
  } catch {
    return false;
  }
}
