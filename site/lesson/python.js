// Python, in a worker. The page stays alive whatever a cell does, and can end the worker.

const BUSY_AFTER_MS = 400; // so that Stop does not flicker for each frame of a slider

export class Stopped extends Error {}

export class Python {
  isStopped = false;
  #worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  #calls = Promise.resolve();
  #current = null;
  #onBusy;
  #busyTimer;
  #stored = new WeakSet();

  constructor({ onProgress, onBusy }) {
    this.#onBusy = onBusy;
    this.#worker.onerror = (event) => {
      this.#current?.reject(new Error(event.message ?? "its script did not load"));
    };
    this.#worker.onmessage = ({ data }) => {
      if (this.isStopped) return;
      if (data.progress) onProgress(data.progress, data.share);
      else if (data.output) this.#current?.onOutput(data.output);
      else if (data.error) this.#current?.reject(new Error(data.error));
      else this.#current?.resolve(data.result);
    };
    this.started = this.call("start", []);
  }

  /** Calls a function of site/python/page/kernel.py, once all earlier calls have ended. */
  call(name, values, onOutput = () => {}) {
    const result = this.#calls.then(() => this.#callNow(name, values, onOutput));
    this.#calls = result.catch(() => {});
    return result;
  }

  async store(name, file) {
    if (this.#stored.has(file)) return;
    this.#stored.add(file);
    await this.call("store_file", [name, new Uint8Array(await file.arrayBuffer())]);
  }

  stop() {
    this.isStopped = true;
    this.#worker.terminate();
    this.#current?.reject(new Stopped());
  }

  async #callNow(name, values, onOutput) {
    if (this.isStopped) throw new Stopped();
    clearTimeout(this.#busyTimer);
    this.#busyTimer = setTimeout(() => this.#onBusy(true), BUSY_AFTER_MS);
    try {
      return await new Promise((resolve, reject) => {
        this.#current = { resolve, reject, onOutput };
        this.#worker.postMessage({ name, values });
      });
    } finally {
      clearTimeout(this.#busyTimer);
      this.#onBusy(false);
    }
  }
}
