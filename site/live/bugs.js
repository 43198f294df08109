// The classic bugs. Two are settings of the renderer. Two are in the WGSL, and their switches edit
// it in the open, as you could by hand.

export const SETTING_BUGS = ["translation", "less"];
export const SHADER_BUGS = {
  no_flip: { shader: "common", right: "* vec3f(1, 1, -1)", wrong: "* vec3f(1, 1, 1)" },
  model_normals: { shader: "mirror", right: ", world_normal.xyz)", wrong: ", normal)" },
};

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

// Whether the shaders have the bug, and where. It is null if the reader has rewritten that code.
export function find_bug(bug, wgsl) {
  const { shader, right, wrong } = SHADER_BUGS[bug];
  const code = wgsl[shader].replace(COMMENT, (comment) => " ".repeat(comment.length));
  const text = [right, wrong].find((each) => code.includes(each));
  if (!text) return null;
  const start = code.indexOf(text);
  const line_index = wgsl[shader].slice(0, start).split("\n").length - 1;
  return { is_on: text === wrong, start, end: start + text.length, line_index };
}

export function with_bug(bug, is_on, wgsl) {
  const { shader, right, wrong } = SHADER_BUGS[bug];
  const place = find_bug(bug, wgsl), text = wgsl[shader];
  if (!place) return wgsl;
  const edited = text.slice(0, place.start) + (is_on ? wrong : right) + text.slice(place.end);
  return { ...wgsl, [shader]: edited };
}
