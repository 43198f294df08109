"""Draw the stills of the course's live figures, for viewers that run no JavaScript.

python tools/draw_stills.py                  every figure in site/figures/
python tools/draw_stills.py mirror_bounce    only that one

It needs `pip install -e ".[docs]"`, and chromium on PATH or named by SKYBOX_CHROMIUM. Afterwards,
refresh the lessons that show those figures.
"""

import argparse
import io
import os
import shutil
import sys

from PIL import Image
from playwright.sync_api import Locator, Page, Route, sync_playwright

from wgpu_skybox.assets import FIGURE_FOLDER
from wgpu_skybox.course.live_figures import still_path

WIDTH_PX = 780

_ADDRESS = "http://localhost/"  # never contacted: `answer` stands in for a server
_PAGE = """<!doctype html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<link rel="stylesheet" href="helper/figure.css">
<body data-md-color-scheme="{scheme}" style="font-family: sans-serif; background: {paper}">
<figure class="live" data-name="{name}"></figure>
<script type="module" src="helper/start.js"></script>
"""


def open_figure(page: Page, name: str, dark: bool = False) -> Locator:
    """Show one figure on a page of its own."""
    scheme, paper = ("slate", "#1e2129") if dark else ("default", "white")

    def answer(route: Route) -> None:
        if file := route.request.url.removeprefix(_ADDRESS):
            kind = "text/css" if file.endswith(".css") else "text/javascript"
            route.fulfill(path=FIGURE_FOLDER / file, content_type=kind)
        else:
            html = _PAGE.format(name=name, scheme=scheme, paper=paper)
            route.fulfill(body=html, content_type="text/html")

    page.unroute_all()
    page.route(f"{_ADDRESS}**", answer)
    page.goto(_ADDRESS)
    page.wait_for_selector("figure.live .area", timeout=10_000)
    return page.locator("figure.live")


def main() -> int:
    known = sorted(path.stem for path in FIGURE_FOLDER.glob("*.js"))
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: every figure")
    names = parser.parse_args().names or known
    if not set(names) <= set(known):
        parser.error(f"the figures are {', '.join(known)}")
    if not (chromium := os.environ.get("SKYBOX_CHROMIUM") or shutil.which("chromium")):
        parser.error("put chromium on PATH, or name a Chrome or Chromium in SKYBOX_CHROMIUM")

    with sync_playwright() as playwright:
        # Text that is smoothed in grey needs fewer colours.
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        page = browser.new_page(viewport={"width": WIDTH_PX, "height": 900})
        page.on("pageerror", lambda error: print(error, file=sys.stderr))
        for name in names:
            still = Image.open(io.BytesIO(open_figure(page, name).screenshot())).convert("RGB")
            still.quantize(method=Image.Quantize.MAXCOVERAGE).save(still_path(name), optimize=True)
            print(f"{name}: {still_path(name).stat().st_size // 1000} kB")
    return 0


if __name__ == "__main__":
    sys.exit(main())
