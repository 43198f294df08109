"""Turn a lesson's notebook into its page."""

import base64
import html
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image
from site_common import fenced


def markdown(notebook: Any, page: Path, prose: Callable[[str], str]) -> str:
    """Return the text of `page`, and write its pictures. `prose` mends the links of a text cell."""
    parts = []
    for number, cell in enumerate(notebook["cells"], start=1):
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            parts.append(prose(source))
        elif "earlier" in cell["metadata"].get("tags", ()):
            parts.append('<details markdown="1">\n<summary>Code from earlier lessons</summary>')
            parts += [fenced(source, "python"), "</details>"]
        else:
            parts.append(fenced(source, "python"))
        for index, output in enumerate(cell.get("outputs", ())):
            parts.append(saved_output(output, page.with_suffix("") / f"{number}-{index}"))
    return "\n\n".join(parts)


def saved_output(output: Any, picture: Path) -> str:
    """A cell's output for its page. An image is written to `picture`, with its own suffix."""
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    metadata = output.get("metadata", {})
    if metadata.get("describes_next"):  # here the picture itself has the alt text
        return ""
    if kind := next((kind for kind in data if kind.startswith("image/")), None):
        animation = re.search(r'src="data:(image/\w+);base64,([^"]+)', data.get("text/html", ""))
        shown_kind, encoded = animation.groups() if animation else (kind, data[kind])
        file = base64.b64decode(encoded)
        picture = picture.with_suffix("." + shown_kind.removeprefix("image/"))
        picture.parent.mkdir(exist_ok=True)
        picture.write_bytes(file)
        width, height = Image.open(io.BytesIO(file)).size
        alt = html.escape(metadata.get(kind, {}).get("alt", ""))
        # The link is for phones, which shrink a row of pictures to a thin strip.
        return (
            f'<p><a href="{picture.name}"><img alt="{alt}" src="{picture.name}" '
            f'width="{width}" height="{height}" loading="lazy"></a></p>'
        )
    if markup := data.get("text/html") or data.get("text/markdown"):
        return markup
    text = "".join(output.get("text", "")) or data.get("text/plain", "")
    return f'<pre class="output"><code>{html.escape(text.rstrip())}</code></pre>'
