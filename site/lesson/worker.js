// Starts Pyodide, and passes the page's calls to site/python/page/kernel.py.

// tools/page_python.py writes the files of this folder, and lists the sizes of the large ones.
const FOLDER = new URL("python/", import.meta.url);
const fetchFromSite = fetch;
let kernel;

onmessage = async ({ data: { name, values } }) => {
  try {
    kernel ??= await startPython();
    // Called in this way, Python may wait for the GPU's promises.
    postMessage({ result: await kernel[name].callPromising(...values) });
  } catch (error) {
    postMessage({ error: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};

async function startPython() {
  const sizes = await (await download("sizes.json")).json();
  const totalBytes = Object.values(sizes).reduce((sum, size) => sum + size);
  let doneBytes = 0;

  async function downloadCounting(name) {
    const counter = new TransformStream({
      transform(chunk, next) {
        doneBytes += chunk.length;
        const progress = `Downloading Python and numpy (${Math.round(totalBytes / 1e6)} MB)`;
        postMessage({ progress, share: doneBytes / totalBytes });
        next.enqueue(chunk);
      },
    });
    // We compress these ourselves, as not every server does.
    const stream = (await download(name)).body.pipeThrough(counter);
    return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }

  const [{ loadPyodide }, interpreter, library, packages] = await Promise.all([
    import(new URL("pyodide.mjs", FOLDER)),
    ...["interpreter.bin", "library.bin", "packages.bin"].map(downloadCounting),
  ]);
  postMessage({ progress: "Starting Python", share: 1 });

  // Pyodide fetches its own parts. Hand it those that we have just downloaded.
  const parts = { "pyodide.asm.wasm": interpreter, "python_stdlib.zip": library };
  self.fetch = async (url, options) => {
    const part = parts[String(url).split("/").at(-1)];
    const headers = { "Content-Type": "application/wasm" };
    return part ? new Response(part, { headers }) : fetchFromSite(url, options);
  };
  const pyodide = await loadPyodide({ indexURL: FOLDER.href });
  self.fetch = fetchFromSite;

  pyodide.unpackArchive(packages, "zip", { extractDir: "/packages" });
  pyodide.registerJsModule("worker", {
    show: (output) => postMessage({ output }),
    fetchFiles: (names) => Promise.all(names.map(downloadBytes)),
    callStrictly,
  });
  await pyodide.runPythonAsync("import sys; sys.path.append('/packages'); import page.kernel");
  return pyodide.pyimport("page.kernel");
}

async function download(name) {
  const response = await fetchFromSite(new URL(name, FOLDER)).catch(() => null);
  if (!response?.ok) throw new Error(`${name} did not download; check your connection`);
  return response;
}

async function downloadBytes(name) {
  return (await download(name)).arrayBuffer();
}

/**
 * Calls a method of WebGPU, and returns its result with the descriptors' keys that it never read.
 * The browser ignores a misspelt key, where wgpu-py raises an error.
 */
function callStrictly(object, method, values) {
  const unread = [];

  function watched(value) {
    if (Array.isArray(value)) return value.map(watched);
    if (value?.constructor !== Object) return value;
    const keys = new Set(Object.keys(value));
    unread.push(keys);
    return new Proxy(value, { get: (target, key) => (keys.delete(key), watched(target[key])) });
  }

  const result = object[method](...watched(values));
  return [result, unread.flatMap((keys) => [...keys])];
}
