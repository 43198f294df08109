"""Turn a lesson's notebook into its page, which site/lesson/start.js can bring to life."""

import base64
import io
import re
import shutil
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

from page_scripts import FOLDER
from PIL import Image, ImageSequence
from site_common import fenced

from wgpu_skybox.course import live_figures

_BAR = """<link rel="stylesheet" href="../../{folder}/lesson.css">
<div class="lesson-bar" data-lesson="{name}" data-search-exclude="true">
<button type="button" class="run-page">Run this page</button>
<span role="status">Then edit any cell. It all runs in your browser.</span>
<a href="{name}.ipynb" download>Download the notebook</a>
<progress hidden aria-label="Progress"></progress>
</div>"""
_SCRIPT = f'<script type="module" src="../../{FOLDER}/start.js"></script>'
_FIGURE_ASSETS = (
    f'<link rel="stylesheet" href="../../{FOLDER}/figures/helper/figure.css">\n'
    f'<script type="module" src="../../{FOLDER}/figures/helper/start.js"></script>'
)
_INVITATION = (
    '<p class="note invitation" data-search-exclude="true">'
    '<button type="button" class="try-here">{words}</button></p>'
)
_LOCAL_NOTE = (
    '<p class="note">This cell prints paths of your own computer, so it runs only in Jupyter.</p>'
)


def markdown(notebook: Any, page: Path, prose: Callable[[str], str]) -> str:
    """Return the text of `page`, and write its pictures. `prose` mends the links of a text cell."""
    parts = []
    for number, cell in enumerate(notebook["cells"], start=1):
        if cell["cell_type"] == "markdown":
            parts.append(prose("".join(cell["source"])))
        elif name := _live_figure_name(cell):
            parts.append(_live_figure(name, page.with_suffix("")))
        else:
            parts.append(_code_cell(cell, page.with_suffix("") / str(number)))
    if any(map(_live_figure_name, notebook["cells"])):
        parts.append(_FIGURE_ASSETS)
    title, _, rest = "\n\n".join(parts).partition("\n")
    return "\n\n".join([title, _BAR.format(folder=FOLDER, name=page.stem), rest, _SCRIPT])


def _live_figure_name(cell: Any) -> str | None:
    call = re.fullmatch(r'diagram\("(\w+)"\)', "".join(cell["source"]).strip())
    return call[1] if call and call[1] in live_figures.by_name() else None


def _live_figure(name: str, folder: Path) -> str:
    """It holds its still, until site/figures/helper/start.js replaces that."""
    folder.mkdir(exist_ok=True)
    with Image.open(shutil.copy(live_figures.still_path(name), folder)) as still:
        size = f'width="{still.width}" height="{still.height}"'
    alt = escape(live_figures.description(name))
    return (
        f'<figure class="live" data-name="{name}" aria-label="{alt}">'
        f'<img alt="{alt}" src="{name}.png" {size} loading="lazy"></figure>'
    )


def _code_cell(cell: Any, stem: Path) -> str:
    """Its pictures are written to files whose names begin with `stem`."""
    tags = cell["metadata"].get("tags", ())
    attributes = f'class="cell" data-id="{escape(cell["id"])}"'
    listing = fenced("".join(cell["source"]), "python")
    outputs = [
        _saved_output(output, stem.with_name(f"{stem.name}-{index}"))
        for index, output in enumerate(cell["outputs"])
    ]
    for tag in tags:
        if tag == "earlier":
            summary = "<summary>Code from earlier lessons</summary>"
            listing = f'<details markdown="1">\n{summary}\n\n{listing}\n\n</details>'
        elif tag == "stub":
            attributes += " data-exercise"
            outputs.append(_INVITATION.format(words="Try this exercise here"))
        elif tag == "local":
            attributes += " data-local"
            outputs = [_LOCAL_NOTE]
        elif tag.startswith("opens:"):
            attributes += f' data-opens="{escape(tag.removeprefix("opens:"))}"'
            if "stub" not in tags:
                outputs.append(_INVITATION.format(words="Try a file of your own here"))
    shown = f'<div class="outputs">{"".join(outputs)}</div>'
    return f'<div {attributes} markdown="1">\n\n{listing}\n\n{shown}\n\n</div>'


def _saved_output(output: Any, stem: Path) -> str:
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    metadata = output.get("metadata", {})
    # Here the picture itself has the alt text, and there is no verdict before an attempt.
    if metadata.get("describes_next") or "passed" in metadata:
        return ""
    if metadata.get("for_controls"):
        return _INVITATION.format(words="Try the controls here")
    if kind := next((kind for kind in data if kind.startswith("image/")), None):
        animation = re.search(r'src="data:image/\w+;base64,([^"]+)', data.get("text/html", ""))
        sheet = Image.open(io.BytesIO(base64.b64decode(animation[1] if animation else data[kind])))
        panels = metadata.get("panels") or [{"caption": "", "box": (0, 0, *sheet.size)}]
        return _pictures(sheet, panels, metadata[kind]["alt"], stem)
    text = "".join(output.get("text", "")) or data.get("text/plain", "")
    return f'<pre class="output"><code>{escape(text.rstrip())}</code></pre>'


def _pictures(sheet: Image.Image, panels: Any, alt: str, stem: Path) -> str:
    """A notebook stores a row as one image. Cut it up, so that it can wrap on a phone."""
    stem.parent.mkdir(exist_ok=True)
    figures = []
    for index, panel in enumerate(panels):
        name = f"{stem.name}-{index}.webp"
        first, *rest = (frame.crop(panel["box"]) for frame in ImageSequence.Iterator(sheet))
        first.save(
            stem.with_name(name),
            save_all=True,
            append_images=rest,
            duration=sheet.info.get("duration", 0),
            lossless=sheet.format == "PNG",
            quality=75 if rest else 90,
            method=1,  # the others take much longer, to save little
        )
        figures.append(
            f'<figure style="--width: {first.width}px">'
            f'<img alt="{escape(panel["caption"] or alt)}" src="{name}" '
            f'width="{first.width}" height="{first.height}" loading="lazy">'
            f"<figcaption>{escape(panel['caption'])}</figcaption></figure>"
        )
    return f'<div class="pictures" role="group" aria-label="{escape(alt)}">{"".join(figures)}</div>'
