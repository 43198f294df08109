// The editors' colours. They are the theme's own, so they match the page in light and dark.

import { pythonLanguage } from "@codemirror/lang-python";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { clike } from "@codemirror/legacy-modes/mode/clike";
import { parseMixed } from "@lezer/common";
import { tags } from "@lezer/highlight";

// tools/wgsl_in_python.py gives this to the bundler, so that the static page agrees with us.
const IS_WGSL = new RegExp(IS_WGSL_PATTERN);

const words = (text) => Object.fromEntries(text.split(" ").map((word) => [word, true]));

const wgsl = StreamLanguage.define(
  clike({
    name: "wgsl",
    keywords: words(
      "alias break case const continue default discard else fn for if let loop override return " +
        "struct switch var while",
    ),
    atoms: words("true false"),
    types: (word) => /^([fiu]32|bool|array|sampler|vec\d\w?|mat\dx\d\w?|texture_\w+)$/.test(word),
    hooks: { "@": (stream) => stream.eatWhile(/\w/) && "meta" },
  }),
);

function wgslInString(node, input) {
  if (node.name !== "String") return null;
  const text = input.read(node.from, node.to);
  if (!IS_WGSL.test(text)) return null;
  const quote = text.startsWith('"""') ? 3 : 1;
  return { parser: wgsl.parser, overlay: [{ from: node.from + quote, to: node.to - quote }] };
}

const color = (name) => `var(--md-code-hl-${name}-color)`;

export const pythonWithWgsl = [
  pythonLanguage.configure({ wrap: parseMixed(wgslInString) }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.typeName], color: color("keyword") },
      { tag: [tags.bool, tags.null, tags.atom], color: color("constant") },
      { tag: tags.number, color: color("number") },
      { tag: tags.string, color: color("string") },
      { tag: tags.comment, color: color("comment") },
      { tag: [tags.operator, tags.punctuation], color: color("operator") },
      { tag: tags.variableName, color: color("name") },
      {
        tag: [tags.meta, tags.function(tags.definition(tags.variableName))],
        color: color("function"),
      },
    ]),
  ),
];
