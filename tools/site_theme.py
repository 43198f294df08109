"""Change the theme where it has no setting: its search, its maths font and its repository link."""

import json
import re
import shutil
from pathlib import Path
from typing import Any

from mkdocs.config.base import LegacyConfig
from mkdocs.plugins import BasePlugin
from site_common import ROOT, SiteError
from site_npm import npm_file

MINISEARCH = "minisearch@7.2.0"
MATHS_FONT = "@fontsource/stix-two-math@5.3.0"

# Each file's name on the site, its package, and its name there.
_FROM_NPM = [
    ("search/minisearch.js", MINISEARCH, "dist/umd/index.js"),
    ("search/minisearch-licence.txt", MINISEARCH, "LICENSE.txt"),
    ("fonts/stix-two-math.woff2", MATHS_FONT, "files/stix-two-math-latin-400-normal.woff2"),
    ("fonts/stix-two-math-licence.txt", MATHS_FONT, "LICENSE"),
]
_THEMES_SEARCH_WORKER = re.compile(r"assets/javascripts/workers/search\.\w+\.min\.js")
_EARLIER_CODE = re.compile(r"<details(?=[^>]*>\s*<summary>Code from earlier lessons)")
_HEADING_OR_BOLD = re.compile(r'<h[2-6] id="(?P<anchor>[^"]*)"|<strong>(?P<bold>.*?)</strong>')


class Theme(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    def __init__(self) -> None:
        self._bold: dict[str, list[str]] = {}  # by section: a term is bold where it is defined

    def on_page_content(self, content: str, /, *, page: Any, **_: Any) -> str:
        location = page.url
        for match in _HEADING_OR_BOLD.finditer(content):
            if match["anchor"]:
                location = f"{page.url}#{match['anchor']}"
            else:
                self._bold.setdefault(location, []).append(match["bold"] or "")
        # A search should find code in the lesson that teaches it, not in all that repeat it.
        return _EARLIER_CODE.sub('<details data-search-exclude="true"', content)

    def on_post_page(self, output: str, /, **_: Any) -> str:
        output, count = _THEMES_SEARCH_WORKER.subn("search/worker.js", output)
        if not count:
            raise SiteError("this version of the theme has no search worker for ours to replace")
        # With this attribute, each reader's browser asks the code host for the number of stars.
        return output.replace(' data-md-component="source"', "")

    def on_post_template(self, output: str, /, *, template_name: str, **_: Any) -> str:
        return self.on_post_page(output) if template_name == "404.html" else output

    def on_post_build(self, *, config: Any) -> None:
        site = Path(config.site_dir)
        for name, package, name_in_package in _FROM_NPM:
            (site / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(npm_file(package, name_in_package), site / name)
        shutil.copyfile(ROOT / "site/search.js", site / "search/worker.js")
        path = site / "search/search_index.json"
        index = json.loads(path.read_text(encoding="utf-8"))
        for section in index["docs"]:
            section["bold"] = ", ".join(self._bold.get(section["location"], []))
        path.write_text(json.dumps(index), encoding="utf-8")
