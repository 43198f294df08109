"""Measures a lesson's download, and the time from Run this page to its last picture.

    python benchmarks/page.py build/site [--lesson 07_skybox] [--chromium PATH]

It needs a built site, the `docs` extra and Chromium. The server is local, and compresses nothing.
"""

import argparse
import re
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
SOFTWARE_WEBGPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"]
RUNS = 3

served: list[Path] = []


class Handler(SimpleHTTPRequestHandler):
    def log_request(self, *_: object) -> None:
        served.append(Path(self.translate_path(self.path)))


def megabytes(paths: list[Path]) -> float:
    files = [path / "index.html" if path.is_dir() else path for path in paths]
    return sum(file.stat().st_size for file in files if file.exists()) / 1e6


def in_a_new_browser(chromium: str, address: str) -> tuple[float, float, list[Path]]:
    """Return the static page's megabytes, the seconds that a run takes, and what it fetches."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=SOFTWARE_WEBGPU).new_page()
        served.clear()
        page.goto(address, wait_until="networkidle")
        static_mb = megabytes(served)
        served.clear()
        start_s = time.perf_counter()
        page.get_by_role("button", name="Run this page").click()
        page.get_by_text(re.compile(r"^Ran \d+ cells$")).wait_for(timeout=300_000)
        return static_mb, time.perf_counter() - start_s, list(served)


def in_jupyter_s(lesson: str) -> float:
    start_s = time.perf_counter()
    command = [sys.executable, "-m", "jupyter", "execute", ROOT / f"notebooks/{lesson}.ipynb"]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path)
    parser.add_argument("--lesson", default="07_skybox")
    parser.add_argument("--chromium", default=shutil.which("chromium"))
    arguments = parser.parse_args()

    handler = partial(Handler, directory=arguments.site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/notebooks/{arguments.lesson}/"
        runs = [in_a_new_browser(arguments.chromium, address) for _ in range(RUNS)]
    static_mb, page_s, fetched = sorted(runs, key=lambda run: run[1])[RUNS // 2]
    jupyter_s = sorted(in_jupyter_s(arguments.lesson) for _ in range(RUNS))[RUNS // 2]
    skies = [path for path in fetched if "skies" in path.parts]
    print(f"The static page: {static_mb:.1f} MB")
    print(f"Running it: {megabytes(fetched) - megabytes(skies):.1f} MB before skies")
    print(f"Its skies: {megabytes(skies):.1f} MB")
    print(f"From the click to the last picture: {page_s:.1f} s")
    print(f"That is {page_s / jupyter_s:.1f} times as long as in Jupyter, with its kernel's start")


if __name__ == "__main__":
    main()
