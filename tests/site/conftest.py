"""The site is slow to build, so its tests share one build."""

import importlib
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import browser
import pytest
from figure_driver import Driver

ROOT = Path(__file__).resolve().parents[2]
LAPTOP = {"width": 1366, "height": 680}


@pytest.fixture(scope="session")
def tool():
    """The module tools/build_site.py."""
    pytest.importorskip("mkdocs", reason='needs pip install -e ".[docs]"')
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "tools")
        yield importlib.import_module("build_site")


@pytest.fixture(scope="session")
def site(tool, tmp_path_factory):
    """The folder of a built site."""
    if not shutil.which("npm"):
        pytest.skip("needs npm, to fetch the site's scripts and font")
    out = tmp_path_factory.mktemp("site")
    tool.build(out)
    return out


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason='needs pip install -e ".[docs]"')
    # Unless the compositor uses SwiftShader too, showing a canvas loses the device.
    flags = [*browser.FLAGS, "--use-vulkan=swiftshader"]
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser.chromium(), args=flags)


@pytest.fixture
def page(chromium):
    with chromium.new_context(viewport=LAPTOP, reduced_motion="reduce") as context:
        yield context.new_page()


@pytest.fixture
def open_figure(tool, page):
    """Shows a live figure on a page of its own. An error in its script fails the test."""
    show = importlib.import_module("draw_stills").open_figure
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield lambda name: Driver(show(page, name))
    assert errors == []
