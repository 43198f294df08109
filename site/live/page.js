// The parts of embed.html, and what the demo is doing now.

export const root = document.getElementById("live");
export const find = (selector) => root.querySelector(selector);
export const control = (name) => find(`[name=${name}]`); // a shader's tab, or a bug's switch
export const page = {
  time_s: 19, // the moment that the still picture shows
  playing: false,
  drag: null,
  stale: true,
  stopped: false,
};

export function set_state(state, reason) {
  root.dataset.state = state;
  find(".live-reason").textContent = reason;
  find(".live-bugs").disabled = state !== "live";
  for (const each of root.querySelectorAll("textarea")) each.readOnly = state !== "live";
}

export function show_still(reason) {
  if (page.stopped) return; // the first reason is the cause of any others
  page.stopped = true;
  set_state("still", `This is a still picture. ${reason}`);
}
