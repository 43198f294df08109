"""What Python asks of the browser: to show an output, and to fetch one of the site's files."""

from collections.abc import Sequence
from typing import Any

import js
import numpy as np
import worker  # site/lesson/worker.js
from numpy.typing import NDArray
from pyodide.ffi import run_sync, to_js

# An endless loop that prints would otherwise bury the page.
_MOST_OUTPUTS, _MOST_CHARACTERS = 1000, 20_000

_outputs_sent = 0


def begin_outputs() -> None:
    global _outputs_sent
    _outputs_sent = 0


def show(kind: str, **fields: Any) -> None:
    """Send an output to the page. site/lesson/outputs.js has the kinds."""
    global _outputs_sent
    _outputs_sent += 1
    if _outputs_sent <= _MOST_OUTPUTS or kind == "error":
        worker.show(javascript({"kind": kind, **fields}))
    elif _outputs_sent == _MOST_OUTPUTS + 1:
        worker.show(javascript({"kind": "note", "text": "The rest of the output is left out."}))


def show_text(text: str) -> None:
    is_long = len(text) > _MOST_CHARACTERS
    show("text", text=f"{text[:_MOST_CHARACTERS]}…" if is_long else text)


def image(pixels: NDArray[np.uint8]) -> dict[str, Any]:
    """RGB or RGBA bytes as the page takes them. Alpha is ignored, as it is in a notebook."""
    height, width, _ = pixels.shape
    rgba = np.full((height, width, 4), 255, np.uint8)
    rgba[..., :3] = pixels[..., :3]
    return {"width": width, "height": height, "rgba": rgba.tobytes()}


def canvas_pixels(context: Any) -> NDArray[np.uint8]:
    """The RGBA bytes of a 2D canvas."""
    width, height = context.canvas.width, context.canvas.height
    content = context.getImageData(0, 0, width, height).data.to_memoryview()
    return np.frombuffer(content, np.uint8).reshape(height, width, 4)


def fetch(names: Sequence[str]) -> list[bytes]:
    """Download files that tools/page_python.py wrote, all at once."""
    return [content.to_bytes() for content in run_sync(worker.fetchFiles(javascript(list(names))))]


def javascript(value: Any) -> Any:
    """A copy, with dicts as plain objects."""
    return to_js(value, dict_converter=js.Object.fromEntries, create_pyproxies=False)
