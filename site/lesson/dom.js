/** Makes an element. Strings among the children stay text, whatever they hold. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text, title, onclick) {
  return element("button", { type: "button", title, onclick }, text);
}
