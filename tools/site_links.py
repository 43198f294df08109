"""Find the broken links of a built site."""

import os
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Links(HTMLParser):
    """A page's anchors, the addresses that it links to, and those that it loads."""

    def __init__(self, page: Path) -> None:
        super().__init__()
        self.anchors: set[str | None] = set()
        self.linked: set[str] = set()
        self.loaded: set[str] = set()
        self.feed(page.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = dict(attrs)
        self.anchors.add(values.get("id"))
        if url := values.get("href") or values.get("src"):
            (self.linked if tag == "a" else self.loaded).add(url)


def broken_links(site: Path, site_address: str | None = None) -> list[str]:
    """Check the built pages. MkDocs checks links in Markdown, but not those in raw HTML."""
    pages = {page: Links(page) for page in sorted(site.rglob("*.html"))}
    anchors = {page: links.anchors for page, links in pages.items()}
    top = urlsplit(f"{site_address or ''}/")
    problems = []
    for page, links in pages.items():
        for address in sorted(links.linked | links.loaded):
            url, name = urlsplit(address), page.relative_to(site).as_posix()
            is_ours = site_address and address in links.loaded and address.startswith(top.geturl())
            if (url.scheme or url.netloc) and not is_ours:
                if url.netloc and address in links.loaded:
                    problems.append(f"{name}: loads {address} from another host")
                continue
            if site_address and url.path.startswith(top.path):  # as on the 404 page
                target = site / unquote(url.path.removeprefix(top.path))
            else:
                target = page.parent / unquote(url.path) if url.path else page
            target = Path(os.path.normpath(target))
            if target.is_dir():
                target /= "index.html"
            if not (target.is_relative_to(site) and target.is_file()):
                problems.append(f"{name}: broken link to {address}")
            elif url.fragment and unquote(url.fragment) not in anchors.get(target, ()):
                problems.append(f"{name}: broken anchor in {address}")
    return problems
