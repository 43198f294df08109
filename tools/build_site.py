"""Build the README, the manual and the course as a static site.

python tools/build_site.py build/site
python -m http.server -d build/site     then open http://localhost:8000

It needs `pip install -e ".[docs]"`, and npm to fetch a few scripts and a font once. A broken link
fails the build.
"""

import argparse
import json
import logging
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import lesson_page
import live_page
import page_python
import page_scripts
import site_downloads
import site_source
from mkdocs.commands.build import build as build_with_mkdocs
from mkdocs.config import load_config
from mkdocs.config.base import LegacyConfig
from mkdocs.exceptions import MkDocsException
from mkdocs.plugins import BasePlugin
from site_address import plain_address
from site_common import MANIFEST, ROOT, SiteError, fenced
from site_links import broken_links
from site_maths import with_mathml
from site_npm import npm_file
from site_theme import Theme
from wgsl_in_python import python_html

MERMAID = "mermaid@11.12.0"

_PICTURES = {".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp"}
_CODE_OR_LINK = re.compile(r"(?P<ticks>`+).+?(?P=ticks)|\]\((?P<target>[^)\s]+)", re.DOTALL)
_PAGE_ENDING = re.compile(r"(/README|/index)?\.md$")  # MkDocs makes a folder of each page
_DIAGRAM = re.compile(r'<pre class="mermaid">.*?</pre>', re.DOTALL)
_FIRST_PICTURE = re.compile(r"<p><img [^>]*></p>")


def build(
    out: Path, root: Path = ROOT, address: str | None = None, repository: str | None = None
) -> None:
    """Build the site of the checkout at `root`. If that fails, `out` is left as it was."""
    address = plain_address(address) if address else None
    repository = plain_address(repository) if repository else None
    earlier_files(out)  # refuse before the slow part
    with tempfile.TemporaryDirectory() as folder:
        pages, site = Path(folder, "pages"), Path(folder, "site")
        order = navigation(root)
        Pages(root, pages).gather([path for paths in order.values() for path in paths])
        shutil.copy(ROOT / "site/site.css", pages)
        packed = site_source.pack(root, pages / site_downloads.FOLDER)
        nav = [
            {section: [page_name(path.relative_to(root)) for path in paths]}
            for section, paths in order.items()
            if paths
        ]
        config = load_config(
            str(ROOT / "site/mkdocs.yml"),
            docs_dir=str(pages),
            site_dir=str(site),
            nav=nav,
            site_url=address,
            repo_url=repository,
            repo_name=urlsplit(repository or "").path.strip("/") or None,
        )
        config.plugins["install links"] = site_downloads.InstallLinks(packed, repository)
        config.plugins["theme"] = Theme()
        fences = config.mdx_configs["pymdownx.superfences"]["custom_fences"]
        fences.append({"name": "python", "class": "highlight", "format": python_html})
        config.plugins["finish"] = Finish()
        try:
            build_with_mkdocs(config)
        except MkDocsException as error:
            raise SiteError(str(error)) from error
        if not address:
            (site / "404.html").unlink()  # it is shown at any depth, so its links need the address
        (site / "live").mkdir(exist_ok=True)
        live_page.write_assets(site / "live")
        page_scripts.write_assets(site / page_scripts.FOLDER)
        page_python.write_assets(site / page_scripts.FOLDER / "python")
        for path in order["Course"]:
            if path.suffix == ".ipynb":
                write_notebook(path, root, site, address, packed.wheel)
        if problems := broken_links(site, address):
            raise SiteError("\n".join(problems))
        install(site, out)


def write_notebook(lesson: Path, root: Path, site: Path, address: str | None, wheel: str) -> None:
    """Put a lesson's notebook beside its page. Given an address, make it stand alone."""
    copy = site / lesson.relative_to(root).with_suffix("") / lesson.name
    if not address:
        shutil.copy(lesson, copy)
        return

    def on_the_site(target: Path) -> str:
        name = page_name(target.relative_to(root))
        return f"{address}/{quote(_PAGE_ENDING.sub('/', '/' + name).lstrip('/'))}"

    prose = partial(relinked, path=lesson, root=root, link_to=on_the_site)
    wheel_address = f"{address}/{site_downloads.FOLDER}/{wheel}"
    copy.write_text(site_downloads.notebook(lesson, wheel_address, prose), encoding="utf-8")


# Gathering the pages


def navigation(root: Path) -> dict[str, list[Path]]:
    """Each section's pages. The manual is in the order of the README's links, with others last."""
    linked = re.findall(r"\]\(([^)#]+)", (root / "README.md").read_text(encoding="utf-8"))
    place = {root / target: index for index, target in enumerate(linked)}  # its last mention
    docs = sorted(
        root.glob("docs/**/*.md"),
        key=lambda path: (path.stem not in ("README", "index"), place.get(path, len(linked)), path),
    )
    how_to = [path for path in docs if path.is_relative_to(root / "docs/how-to")]
    gallery = [path for path in docs if path.name == "gallery.md"]
    course = sorted(
        [*root.glob("notebooks/*.md"), *root.glob("notebooks/[0-9][0-9]_*.ipynb")],
        key=lambda path: (path.stem != "README", path.name),
    )
    manual = [path for path in docs if path not in how_to + gallery]
    return {
        "Home": [root / "README.md"],
        "Course": course,
        "How-to": how_to,
        "Gallery": gallery,
        "Manual": [*manual, *root.glob("CONTRIBUTING.md")],
    }


def page_name(path: Path) -> str:
    """The name under which MkDocs is given a file. Lessons and source files become Markdown."""
    if path.suffix == ".md" or path.suffix.lower() in _PICTURES:
        return path.as_posix()
    name = path.as_posix().removesuffix(".ipynb") + ".md"
    return re.sub(r"(^|/)\.(?=\w)", r"\1_", name)  # MkDocs leaves out hidden files


def relinked(text: str, path: Path, root: Path, link_to: Callable[[Path], str]) -> str:
    """Markdown from the file at `path`, with `link_to(file)` for each link to a file of ours."""

    def relink(match: re.Match[str]) -> str:
        url = urlsplit(match["target"] or "")
        if url.scheme or url.netloc or not url.path:
            return match[0]
        target = Path(os.path.normpath(path.parent / unquote(url.path)))
        if not (target.is_relative_to(root) and target.exists()):
            raise SiteError(f"{path.relative_to(root)}: broken link to {url.path}")
        if (target / "README.md").is_file():
            target /= "README.md"
        link = link_to(target)
        return f"]({link}#{url.fragment}" if url.fragment else f"]({link}"

    return _CODE_OR_LINK.sub(relink, text)


class Pages:
    """A folder for MkDocs, laid out as the checkout is, so that relative links keep working."""

    def __init__(self, root: Path, folder: Path) -> None:
        self._root, self._folder = root, folder
        self._waiting: list[Path] = []

    def gather(self, paths: list[Path]) -> None:
        """Write these pages, and every file that they link to."""
        self._waiting += paths
        while self._waiting:
            path = self._waiting.pop()
            page = self._folder / page_name(path.relative_to(self._root))
            if page.exists():
                continue
            page.parent.mkdir(parents=True, exist_ok=True)
            if path.suffix.lower() in _PICTURES:
                shutil.copy(path, page)
            else:
                page.write_text(self._markdown(path, page), encoding="utf-8")

    def _markdown(self, path: Path, page: Path) -> str:
        if path.is_dir():
            names = sorted(each.name for each in path.iterdir() if each.name[0] not in "._")
            return f"# {path.name}/\n\n" + "".join(f"- `{name}`\n" for name in names)
        try:
            text = path.read_text(encoding="utf-8")
        except UnicodeDecodeError:
            raise SiteError(f"{path} is linked to, but is neither text nor a picture") from None
        if path.suffix == ".ipynb":
            return lesson_page.markdown(json.loads(text), page, partial(self._prose, path=path))
        if path.suffix == ".md":
            is_front_page = path == self._root / "README.md"  # the demo needs the whole width
            header = "---\nhide: [navigation, toc]\n---\n" if is_front_page else ""
            return header + self._prose(text, path)
        header = "---\nsearch: {exclude: true}\nhide: [navigation, toc]\n---\n"
        title = path.relative_to(self._root).as_posix()
        return f"{header}# `{title}`\n\n{fenced(text, path.suffix[1:] or 'text')}"

    def _prose(self, text: str, path: Path) -> str:
        def link_to(target: Path) -> str:
            self._waiting.append(target)
            page = self._root / page_name(target.relative_to(self._root))
            return Path(os.path.relpath(page, path.parent)).as_posix()

        if "```mermaid" in text:  # the theme fetches it from a CDN, unless it is loaded already
            shutil.copy(npm_file(MERMAID, "dist/mermaid.min.js"), self._folder)
        text = relinked(text, path, self._root, link_to)
        return text.replace("<details>", '<details markdown="1">')


class Finish(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    """Adds to each page's HTML what Markdown cannot say: MathML, scripts and the live demo."""

    def on_page_content(self, content: str, /, *, page: Any, **_: Any) -> str:
        content = with_mathml(content)
        content, diagrams = _DIAGRAM.subn(r'<div class="diagram">\g<0></div>', content)
        if diagrams:
            content += f'<script src="{"../" * page.url.count("/")}mermaid.min.js"></script>'
        if page.file.src_uri == "README.md":
            demo = (ROOT / "site/live/embed.html").read_text(encoding="utf-8")
            content, count = _FIRST_PICTURE.subn(lambda _: demo, content, count=1)
            if not count:
                raise SiteError("README.md has no picture for the live demo to replace")
        return content


# Replacing the last build


def files_in(folder: Path) -> set[str]:
    paths = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    return {path.relative_to(folder).as_posix() for path in paths}


def earlier_files(out: Path) -> set[str]:
    """The files of the last build. A folder that holds any others is refused."""
    if out.exists() and not out.is_dir():
        raise SiteError(f"{out} is a file; name a new or empty folder")
    manifest, found = out / MANIFEST, files_in(out)
    ours = manifest.read_text(encoding="utf-8").splitlines() if manifest.is_file() else []
    if others := found - {MANIFEST, *ours}:
        raise SiteError(
            f"{out} holds files that are not the site's, such as {min(others)}; "
            "name a new or empty folder"
        )
    return found


def install(site: Path, out: Path) -> None:
    for name in earlier_files(out):
        (out / name).unlink()
    for folder in sorted(out.rglob("*"), reverse=True):
        folder.rmdir()
    out.mkdir(parents=True, exist_ok=True)
    (out / MANIFEST).write_text("\n".join(sorted(files_in(site))), encoding="utf-8")
    shutil.copytree(site, out, dirs_exist_ok=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("out", type=Path, metavar="OUT", help="a new folder, or an earlier build")
    parser.add_argument(
        "--address",
        metavar="URL",
        help="where the site will be served: adds a 404 page, and an install cell to each notebook",
    )
    parser.add_argument("--repository", metavar="URL", help="the repository to link to")
    args = parser.parse_args()
    out = args.out
    logging.basicConfig(format="%(message)s")  # MkDocs names each broken link in a warning
    try:
        build(out, address=args.address, repository=args.repository)
    except (SiteError, OSError) as error:
        print(f"The site was not built: {error}", file=sys.stderr)
        return 1
    print(f"Built {out}. To read it, run: python -m http.server -d {out}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
