"""Showing a lesson's results in its page. This takes the place of the module for Jupyter."""

from collections.abc import Callable, Mapping, Sequence

from page import browser, controls

from .pixels import Row


def prepare() -> None:
    """A page has all that the course needs."""


def show_picture(rows: Sequence[Row], alt: str, fps: float) -> None:
    frames = [
        [{"caption": caption, **browser.image(pixels)} for caption, pixels in row.items()]
        for row in rows
    ]
    browser.show("picture", frames=frames, alt=alt, fps=float(fps))


def show_verdict(words: str, passed: bool) -> None:
    browser.show("verdict", text=words, passed=passed)


class Sliders:
    def __init__(
        self, draw: Callable[..., tuple[Row, str]], sliders: Mapping[str, Mapping[str, float]]
    ) -> None:
        self._draw, self._sliders = draw, sliders

    def _redraw(self, values: Mapping[str, float]) -> None:
        row, alt = self._draw(**{name: float(value) for name, value in values.items()})
        show_picture([row], alt, fps=1)

    def _ipython_display_(self) -> None:
        sliders = [
            {"name": name, **{key: float(number) for key, number in numbers.items()}}
            for name, numbers in self._sliders.items()
        ]
        browser.show("sliders", control=controls.add(self._redraw), sliders=sliders)
        self._redraw({name: numbers["value"] for name, numbers in self._sliders.items()})
