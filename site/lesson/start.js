// All that a lesson loads at first. The editors and Python come only when they are wanted.

import { hasEdits } from "./edits.js";

const bar = document.querySelector(".lesson-bar");
const status = bar.querySelector("[role=status]");
const runPage = bar.querySelector(".run-page");
let opening;

async function whatIsMissing() {
  if (!isSecureContext) return "Browsers offer WebGPU only on https pages, and on localhost.";
  if (!navigator.gpu) return "This browser has no WebGPU.";
  if (!("Suspending" in WebAssembly)) {
    return "This browser lacks JSPI, with which Python waits for the GPU.";
  }
  return (await navigator.gpu.requestAdapter()) ? "" : "This browser's WebGPU found no GPU.";
}

async function withLesson(action) {
  try {
    opening ??= import("./lesson.js").then(({ Lesson }) => new Lesson(bar));
    action(await opening);
  } catch (error) {
    status.textContent = `The editor did not load (${error.message}). Reload the page.`;
  }
}

const checking = whatIsMissing();
runPage.onclick = async () => (await checking) || withLesson((lesson) => lesson.runPage());
for (const button of document.querySelectorAll(".try-here")) button.onclick = runPage.onclick;

checking.then((missing) => {
  if (missing) {
    runPage.disabled = true;
    document.body.classList.add("cannot-run");
    status.textContent =
      `${missing} To run this lesson, open it in a recent Chrome or Edge, ` +
      "or download the notebook.";
  } else if (hasEdits()) {
    withLesson(() => (status.textContent = "Your edits are back. They have not been run yet."));
  }
});
