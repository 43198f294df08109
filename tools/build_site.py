"""Build the README, the manual and the course as a static site.

python tools/build_site.py build/site
python -m http.server -d build/site     then open http://localhost:8000

It needs `pip install -e ".[docs]"`, and npm to fetch Mermaid once. A broken link fails the build.
"""

import argparse
import html
import json
import logging
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import lesson_page
import live_page
import site_downloads
from latex2mathml.converter import convert as mathml_from_latex
from mkdocs.commands.build import build as build_with_mkdocs
from mkdocs.config import load_config
from mkdocs.config.base import LegacyConfig
from mkdocs.exceptions import MkDocsException
from mkdocs.plugins import BasePlugin
from site_common import ROOT, SiteError, fenced
from site_links import broken_links

MERMAID = "mermaid@11.12.0"
MANIFEST = ".site-files"  # lists what a build wrote, which is all that the next one may delete

_PICTURES = {".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp"}
_CODE_OR_LINK = re.compile(r"(?P<ticks>`+).+?(?P=ticks)|\]\((?P<target>[^)\s]+)", re.DOTALL)
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_DIAGRAM = re.compile(r'<pre class="mermaid">.*?</pre>', re.DOTALL)
_FIRST_PICTURE = re.compile(r"<p><img [^>]*></p>")


def build(out: Path, root: Path = ROOT) -> None:
    """Build the site of the checkout at `root`. If that fails, `out` is left as it was."""
    earlier_files(out)  # refuse before the slow part
    with tempfile.TemporaryDirectory() as folder:
        pages, site = Path(folder, "pages"), Path(folder, "site")
        order = navigation(root)
        Pages(root, pages).gather([path for paths in order.values() for path in paths])
        shutil.copy(ROOT / "site/site.css", pages)
        nav = [
            {section: [page_name(path.relative_to(root)) for path in paths]}
            for section, paths in order.items()
            if paths
        ]
        config = load_config(
            str(ROOT / "site/mkdocs.yml"), docs_dir=str(pages), site_dir=str(site), nav=nav
        )
        config.plugins["finish"] = Finish()
        try:
            build_with_mkdocs(config)
        except MkDocsException as error:
            raise SiteError(str(error)) from error
        (site / "404.html").unlink()  # its links need the site's address, which is not known
        (site / "live").mkdir(exist_ok=True)
        live_page.write_assets(site / "live")
        lessons = [path for path in order["Course"] if path.suffix == ".ipynb"]
        site_downloads.write_notebooks(lessons, root, site)
        if problems := broken_links(site):
            raise SiteError("\n".join(problems))
        install(site, out)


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
        def relink(match: re.Match[str]) -> str:
            url = urlsplit(match["target"] or "")
            if url.scheme or url.netloc or not url.path:
                return match[0]
            target = Path(os.path.normpath(path.parent / unquote(url.path)))
            if not (target.is_relative_to(self._root) and target.exists()):
                raise SiteError(f"{path.relative_to(self._root)}: broken link to {url.path}")
            if (target / "README.md").is_file():
                target /= "README.md"
            self._waiting.append(target)
            page = self._root / page_name(target.relative_to(self._root))
            link = Path(os.path.relpath(page, path.parent)).as_posix()
            return f"]({link}#{url.fragment}" if url.fragment else f"]({link}"

        if "```mermaid" in text:  # the theme fetches it from a CDN, unless it is loaded already
            shutil.copy(mermaid_script(), self._folder / "mermaid.min.js")
        text = _CODE_OR_LINK.sub(relink, text)
        return text.replace("<details>", '<details markdown="1">')


def mermaid_script() -> Path:
    """The script that draws diagrams. It is fetched with npm once, and kept in build/."""
    script = ROOT / "build" / f"{MERMAID}.min.js"
    if script.exists():
        return script
    if not (npm := shutil.which("npm")):
        raise SiteError("the diagrams need Mermaid, which is fetched with npm; install Node.js")
    with tempfile.TemporaryDirectory() as folder:
        result = subprocess.run([npm, "pack", MERMAID], cwd=folder, capture_output=True, text=True)
        if result.returncode:
            raise SiteError(f"npm could not fetch {MERMAID}:\n{result.stderr}")
        with tarfile.open(next(Path(folder).glob("*.tgz"))) as package:
            member = package.extractfile("package/dist/mermaid.min.js")
            assert member
            content = member.read()
    script.parent.mkdir(exist_ok=True)
    script.write_bytes(content)
    return script


class Finish(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    """Adds to each page's HTML what Markdown cannot say: MathML, scripts and the live demo."""

    def on_page_content(self, content: str, /, *, page: Any, **_: Any) -> str:
        content = _FORMULA.sub(_mathml, content)
        content, diagrams = _DIAGRAM.subn(r'<div class="diagram">\g<0></div>', content)
        if diagrams:
            content += f'<script src="{"../" * page.url.count("/")}mermaid.min.js"></script>'
        if page.file.src_uri == "README.md":
            demo = (ROOT / "site/live/embed.html").read_text(encoding="utf-8")
            content, count = _FIRST_PICTURE.subn(lambda _: demo, content, count=1)
            if not count:
                raise SiteError("README.md has no picture for the live demo to replace")
        return content


def _mathml(formula: re.Match[str]) -> str:
    latex = html.unescape(formula[2])
    if formula[1] == "span":
        return mathml_from_latex(latex)
    return f'<div class="formula">{mathml_from_latex(latex, display="block")}</div>'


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
    out = parser.parse_args().out
    logging.basicConfig(format="%(message)s")  # MkDocs names each broken link in a warning
    try:
        build(out)
    except (SiteError, OSError) as error:
        print(f"The site was not built: {error}", file=sys.stderr)
        return 1
    print(f"Built {out}. To read it, run: python -m http.server -d {out}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
