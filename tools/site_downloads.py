"""Offer the notebooks, the source and the wheel, which exist only on the site."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mkdocs.config.base import LegacyConfig
from mkdocs.plugins import BasePlugin
from site_source import Packed

FOLDER = "download"

_FENCE_OR_PARAGRAPH = re.compile(
    r"^(?P<fence>`{3,}).*?^(?P=fence)$|(?<=\n\n)\w.*?(?=\n\n|\n```|\Z)",
    re.DOTALL | re.MULTILINE,
)
_LESSON = re.compile(r"notebooks/\d\d_")
_INSTALLS_THE_PROJECT = re.compile(r'pip install (-\w )*("?\.|requirements\.txt)')


class InstallLinks(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    """Links to the zip and the wheel, below the first place where a page installs the project."""

    def __init__(self, packed: Packed, repository: str | None) -> None:
        self._packed, self._repository = packed, repository

    def on_page_markdown(self, markdown: str, /, *, page: Any, **_: Any) -> str:
        is_source_listing = page.meta.get("search", {}).get("exclude")
        if is_source_listing or _LESSON.match(page.url):  # a lesson offers its own notebook
            return markdown
        for block in _FENCE_OR_PARAGRAPH.finditer(markdown):
            if _INSTALLS_THE_PROJECT.search(block[0]):
                note = self._note("../" * page.url.count("/") + FOLDER)
                return f"{markdown[: block.end()]}\n\n{note}\n\n{markdown[block.end() :]}"
        return markdown

    def _note(self, folder: str) -> str:
        clone = f', or clone <a href="{self._repository}">the repository</a>'
        return (
            '<p class="downloads" data-search-exclude="true">To get the project\'s folder, unpack '
            f'<a href="{folder}/{self._packed.source_zip}" download>the source (zip)</a>'
            f"{clone if self._repository else ''}. For the program and its Python package alone, "
            f'download <a href="{folder}/{self._packed.wheel}" download>the wheel</a> and run '
            f"<code>pip install {self._packed.wheel}</code>.</p>"
        )


def notebook(lesson: Path, wheel_address: str, prose: Callable[[str], str]) -> str:
    """A lesson for use away from the checkout. `prose` points a text cell's links at the site."""
    content = json.loads(lesson.read_text(encoding="utf-8"))
    for cell in content["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = prose("".join(cell["source"])).splitlines(keepends=True)
    install: dict[str, Any] = {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {},
        "outputs": [],
        "source": [
            "# Run this once, to install the course. If sliders do not show, reload the page.\n",
            f'%pip install -q "wgpu-skybox[notebook] @ {wheel_address}"',
        ],
    }
    if "id" in content["cells"][0]:  # older versions of the format forbid it
        install["id"] = "install-the-course"
    content["cells"].insert(0, install)
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"
