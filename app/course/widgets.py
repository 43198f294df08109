"""Sliders that redraw a picture while they are dragged."""

# mypy: disable-error-code="import-untyped"

import inspect
from collections.abc import Callable
from typing import Any

from .display import Picture, publish


class Sliders:
    """A widget in a running notebook. Where widgets cannot be shown, its first picture."""

    def __init__(self, draw: Callable[..., Picture], ranges: dict[str, Any]) -> None:
        import ipywidgets
        from traitlets import Unicode

        parameters = inspect.signature(draw).parameters
        if unknown := [name for name in ranges if name not in parameters]:
            raise TypeError(
                f"{draw.__name__} has no parameter called {unknown[0]}; "
                f"it has {', '.join(parameters) or 'none'}"
            )
        self._draw = draw
        self.controls = {}
        for name, (low, high, step) in ranges.items():
            default = parameters[name].default
            # The browser sends a new value only once the last was handled, so no queue builds up.
            self.controls[name] = ipywidgets.FloatSlider(
                low if default is inspect.Parameter.empty else default,
                min=low,
                max=high,
                step=step,
                description=name,
                readout_format=".0f" if step >= 1 else ".2f",
                layout={"width": "420px"},
            )
            self.controls[name].observe(self._redraw, "value")
        self.image = ipywidgets.Image(layout={"align_self": "flex-start", "max_width": "100%"})
        # The browser fails to show a widget that has a tooltip and no description.
        self.image.add_traits(description=Unicode().tag(sync=True))
        self._box = ipywidgets.VBox([*self.controls.values(), self.image])
        self._redraw()

    def _redraw(self, _change: object = None) -> None:
        self._picture = self._draw(**{name: each.value for name, each in self.controls.items()})
        with self.image.hold_sync():
            self.image.format, self.image.value = self._picture.encoded
            self.image.tooltip = self._picture.alt

    def _ipython_display_(self) -> None:
        still, metadata = self._picture.bundle()
        publish(({**self._box._repr_mimebundle_(), **still}, metadata), self._picture.alt)


def sliders(draw: Callable[..., Picture], /, **ranges: tuple[float, float, float]) -> Sliders:
    """A slider for each (lowest, highest, step), starting at the default that `draw` declares."""
    return Sliders(draw, ranges)
