// Compiles a shader after the code that it shares, and traces an error to the text that caused it.

export class ShaderError extends Error {
  constructor(message, shader, line = 0) { // 0 if it has no line
    super(message.trim());
    Object.assign(this, { shader, line });
  }
}

async function compile(device, label, code) {
  device.pushErrorScope("validation"); // the page shows errors, so keep them out of the console
  const module = device.createShaderModule({ label, code });
  const [info] = await Promise.all([module.getCompilationInfo(), device.popErrorScope()]);
  return { module, error: info.messages.find((message) => message.type === "error") };
}

const count_lines = (text) => text.split("\n").length;

export async function compile_shader(device, label, wgsl) {
  const { module, error } = await compile(device, label, `${wgsl.common}\n${wgsl[label]}`);
  if (!error) return module;
  const blame = (shader, { message }, line) => {
    const last_line = count_lines(wgsl[shader].trimEnd()); // for an error at the end of the text
    return new ShaderError(message, shader, Math.max(0, Math.min(line, last_line)));
  };
  const common_lines = count_lines(wgsl.common);
  if (error.lineNum > 0 && error.lineNum <= common_lines) throw blame("common", error, error.lineNum);
  // A brace left open in the shared code is only noticed further down, so try that code alone.
  const alone = await compile(device, "common", wgsl.common);
  if (alone.error) throw blame("common", alone.error, alone.error.lineNum);
  throw blame(label, error, error.lineNum - common_lines);
}
