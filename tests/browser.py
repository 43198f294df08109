"""Runs JavaScript in headless Chromium, with WebGPU and WebGL, on a page served from here."""

import contextlib
import json
import mimetypes
import os
import queue
import shutil
import subprocess
import tempfile
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import psutil
import pytest

FLAGS = [
    "--headless",
    "--no-first-run",
    # The page is all that it may reach.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # WebGPU and WebGL in software, so that every machine gives the same answer.
    "--enable-unsafe-webgpu",
    "--enable-features=Vulkan",
    "--use-webgpu-adapter=swiftshader",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
]

PAGE = """<!doctype html>
<meta charset="utf-8">
<script type="importmap">%s</script>
<body>
<script type="module">
const outcome = await import("/main.js")
    .then(module => module.default())
    .then(value => ({value: value ?? null}), error => ({error: `${error}\\n${error?.stack}`}));
await fetch("/", {method: "POST", body: JSON.stringify(outcome)});
</script>
"""


class ScriptError(Exception):
    """The script threw, or could not be parsed."""


def chromium():
    """The browser that SKYBOX_CHROMIUM names, or the one on PATH. With neither, the test skips."""
    found = os.environ.get("SKYBOX_CHROMIUM") or shutil.which("chromium")
    if not found:
        pytest.skip("needs chromium on PATH, or a Chrome or Chromium named by SKYBOX_CHROMIUM")
    return Path(found)


def run_script(script, files=None, imports=None, timeout_s=180):
    """What `script`, the body of an async function, returns. The value travels as JSON.

    `files` maps a name on the server to text, bytes, a file or a folder. `imports` is the page's
    import map, as in `{"three": "/three/build/three.module.js"}`.
    """
    served = {
        "index.html": PAGE % json.dumps({"imports": imports or {}}),
        "main.js": f"export default async function () {{\n{script}\n}}",
        **(files or {}),
    }
    with _server(served) as (url, outcomes), _browser(url) as (process, log):
        deadline = time.monotonic() + timeout_s
        while outcomes.empty():
            if process.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"Chromium gave no answer:\n{log.read_text('utf-8', 'replace')}")
            time.sleep(0.05)
    outcome = outcomes.get()
    if "error" in outcome:
        raise ScriptError(outcome["error"])
    return outcome["value"]


def _content(files, name):
    """The bytes to serve under `name`, or None."""
    top, _, rest = name.partition("/")
    found = files.get(name)
    if found is None and isinstance(folder := files.get(top), Path):
        inside = Path(os.path.normpath(folder / rest))
        found = inside if inside.is_relative_to(os.path.normpath(folder)) else None
    if isinstance(found, Path):
        return found.read_bytes() if found.is_file() else None
    return found.encode() if isinstance(found, str) else found


@contextlib.contextmanager
def _server(files):
    outcomes = queue.SimpleQueue()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = unquote(urlsplit(self.path).path).lstrip("/")
            if (content := _content(files, name)) is None:
                return self.send_error(404)
            # Windows' registry may call .js plain text, which a browser will not import.
            kind = "text/javascript" if name.endswith(".js") else mimetypes.guess_type(name)[0]
            self.send_response(200)
            self.send_header("Content-Type", kind or "application/octet-stream")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def do_POST(self):
            outcome = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(204)
            self.end_headers()
            outcomes.put(outcome)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/index.html", outcomes
        finally:
            server.shutdown()


@contextlib.contextmanager
def _browser(url):
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # root cannot have the sandbox
    command = [chromium(), *FLAGS, *(["--no-sandbox"] if is_root else [])]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "log.txt")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*command, f"--user-data-dir={Path(folder, 'profile')}", url],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        try:
            yield process, log
        finally:
            _stop(process)


def _stop(process):
    """Asked politely, Chromium takes its own processes with it and clears its temporary files."""
    if process.poll() is not None:
        return
    children = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(10)
    for straggler in (process, *children):
        with contextlib.suppress(psutil.NoSuchProcess):
            straggler.kill()
    process.wait()
