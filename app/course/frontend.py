"""Showing a lesson's results in Jupyter. The site has a module of the same name for its pages."""

# IPython's display functions have no annotations.
# mypy: allow-untyped-calls, disable-error-code="import-untyped"

import base64
import html
import os
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from PIL import Image

from ..base.live_canvas import ensure_jpeg_encoder
from .pixels import Row
from .sheets import File, animation_file, boxes, saved, sheets, still_file

Bundle = tuple[dict[str, Any], dict[str, Any]]  # an output's data and metadata, by MIME type


def prepare() -> None:
    for needed in ("anywidget", "ipywidgets", "matplotlib"):
        if find_spec(needed) is None:
            remedy = 'in the project\'s folder, run pip install ".[notebook]"'
            raise ModuleNotFoundError(f"the course needs {needed}; {remedy}", name=needed)
    ensure_jpeg_encoder()
    if not os.environ.get("XDG_RUNTIME_DIR"):
        # With no desktop, Mesa's device-selection layer prints an error that means nothing.
        os.environ.setdefault("NODEVICE_SELECT", "1")


def show_picture(rows: Sequence[Row], alt: str, fps: float) -> None:
    _publish(_bundle(rows, alt, fps), alt)


def show_verdict(words: str, passed: bool) -> None:
    data = {"text/html": f"<p><b>{html.escape(words)}</b></p>", "text/plain": words}
    _publish((data, {"passed": passed}), words)


def show_figure(script: str, style: str, still_png: bytes, alt: str) -> None:
    """A widget in a running notebook. Where widgets cannot be shown, its still."""
    from anywidget import AnyWidget

    class Figure(AnyWidget):
        _esm, _css = script, style

    view = {"model_id": Figure().model_id, "version_major": 2, "version_minor": 0}
    data = {
        "application/vnd.jupyter.widget-view+json": view,
        "text/plain": f"<Picture: {alt}>",
        "image/png": base64.b64encode(still_png).decode(),
    }
    _publish((data, {"image/png": {"alt": alt}}), alt)


class Sliders:
    """A widget in a running notebook. Where widgets cannot be shown, its first picture.

    Each slider is given as its `value`, `min`, `max` and `step`. `draw` takes their values by name,
    and returns a row of images and its description.
    """

    def __init__(
        self, draw: Callable[..., tuple[Row, str]], sliders: Mapping[str, Mapping[str, float]]
    ) -> None:
        import ipywidgets
        from traitlets import Unicode

        self._draw = draw
        self.controls = {}
        for name, numbers in sliders.items():
            # The browser sends a new value only once the last was handled, so no queue builds up.
            self.controls[name] = ipywidgets.FloatSlider(
                **numbers,
                description=name,
                readout_format=".0f" if numbers["step"] >= 1 else ".2f",
                layout={"width": "420px"},
            )
            self.controls[name].observe(self._redraw, "value")
        self.image = ipywidgets.Image(layout={"align_self": "flex-start", "max_width": "100%"})
        # The browser fails to show a widget that has a tooltip and no description.
        self.image.add_traits(description=Unicode().tag(sync=True))
        self._box = ipywidgets.VBox([*self.controls.values(), self.image])
        self._redraw()

    def _redraw(self, _change: object = None) -> None:
        values = {name: each.value for name, each in self.controls.items()}
        self._row, self._alt = self._draw(**values)
        with self.image.hold_sync():
            self.image.format, self.image.value = still_file(*sheets([self._row]))
            self.image.tooltip = self._alt

    def _ipython_display_(self) -> None:
        still, metadata = _bundle([self._row], self._alt)
        _publish(({**self._box._repr_mimebundle_(), **still}, metadata), self._alt)


def _bundle(rows: Sequence[Row], alt: str, fps: float = 1) -> Bundle:
    frames = sheets(rows)
    kind, content = still_file(frames[0])
    data = {"text/plain": f"<Picture: {alt}>", f"image/{kind}": base64.b64encode(content).decode()}
    if len(frames) > 1:  # HTML plays the animation; exports to PDF keep only the first frame
        data["text/html"] = _img(alt, animation_file(frames, fps))
    metadata: dict[str, Any] = {f"image/{kind}": {"alt": alt}}
    if all(list(row) == list(rows[0]) for row in rows):
        # With these the site takes the row apart again, so that it can wrap on a phone.
        metadata["panels"] = [
            {"caption": caption, "box": list(box)}
            for caption, box in zip(rows[0], boxes(rows), strict=True)
        ]
    return data, metadata


def _publish(bundle: Bundle, alt: str) -> None:
    """Show an output in the running notebook, with a description that screen readers find."""
    from IPython.display import publish_display_data

    data, metadata = bundle
    if "text/html" not in data:
        # JupyterLab and exports to Markdown ignore the alt text in an image's metadata, so one
        # transparent pixel carries it.
        blank = _img(alt, saved(Image.new("LA", (1, 1)), "png"))
        publish_display_data({"text/html": blank, "text/plain": alt}, {"describes_next": True})
    publish_display_data(data, metadata)


def _img(alt: str, file: File) -> str:
    kind, content = file
    source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    return f'<img alt="{html.escape(alt)}" src="{source}">'
