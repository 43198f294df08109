// A cell's editor: CodeMirror, with WGSL highlighted inside Python's strings.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, keymap, lineNumbers } from "@codemirror/view";

import { element } from "./dom.js";
import { pythonWithWgsl } from "./highlighting.js";

class Message extends WidgetType {
  constructor(text) {
    super();
    this.text = text;
  }

  toDOM() {
    return element("div", { className: "fault-message" }, this.text);
  }
}

const setMarks = StateEffect.define();
const marks = StateField.define({
  create: () => Decoration.none,
  update: (shown, change) =>
    change.effects.find((effect) => effect.is(setMarks))?.value ?? shown.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #view;

  constructor(text, label, { onChange, onRun, onRunAndMove }) {
    const handled = (action) => () => (action(), true);
    this.#view = new EditorView({
      doc: text,
      extensions: [
        keymap.of([
          { key: "Shift-Enter", run: handled(onRunAndMove) },
          { key: "Mod-Enter", run: handled(onRun) },
          indentWithTab, // Escape and then Tab leaves the editor
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        history(),
        lineNumbers(),
        bracketMatching(),
        indentOnInput(),
        indentUnit.of("    "),
        pythonWithWgsl,
        marks,
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of((update) => update.docChanged && onChange()),
      ],
    });
    this.element = this.#view.dom;
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(text) {
    if (text === this.text) return;
    const changes = { from: 0, to: this.text.length, insert: text };
    this.#view.dispatch({ changes, effects: setMarks.of(Decoration.none) });
  }

  /** With an offset, it also scrolls there. Without, the reader keeps the last output in view. */
  focus(offset) {
    this.#view.focus();
    if (offset === undefined) return;
    const anchor = Math.min(offset, this.text.length);
    const effects = EditorView.scrollIntoView(anchor, { y: "center" });
    this.#view.dispatch({ selection: { anchor }, effects });
  }

  mark(from, to, message) {
    const line = this.#view.state.doc.lineAt(from);
    const end = Math.min(to, line.to);
    const shown = [
      Decoration.line({ class: "fault-line" }).range(line.from),
      Decoration.widget({ widget: new Message(message), block: true, side: 1 }).range(line.to),
    ];
    if (end > from) shown.push(Decoration.mark({ class: "fault" }).range(from, end));
    this.#view.dispatch({ effects: setMarks.of(Decoration.set(shown, true)) });
  }

  clearMarks() {
    this.#view.dispatch({ effects: setMarks.of(Decoration.none) });
  }
}
