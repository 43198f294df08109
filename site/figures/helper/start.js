// Brings the figures of a page to life. Where one fails to load, its still stays.

import { mount } from "./figure.js";

for (const root of document.querySelectorAll("figure.live")) {
  import(`../${root.dataset.name}.js`).then((module) => mount(root, module.default));
}
