"""What the viewer has to tell its user just now."""

import sys
import time
from dataclasses import dataclass

FADE_S = 0.5
_MOST_SHOWN = 3


@dataclass(frozen=True)
class Notice:
    text: str
    until_s: float

    @property
    def opacity(self) -> float:
        return min((self.until_s - time.perf_counter()) / FADE_S, 1.0)


class Notices:
    def __init__(self) -> None:
        self.shader_error = ""  # stays until the shader is mended
        self._notices: list[Notice] = []

    @property
    def shown(self) -> list[Notice]:
        self._notices = [notice for notice in self._notices if notice.opacity > 0]
        return self._notices

    def show(self, text: str, for_s: float = 3.0) -> None:
        """Show a notice in the window only."""
        others = [notice for notice in self.shown if notice.text != text]
        self._notices = [*others, Notice(text, time.perf_counter() + for_s)][-_MOST_SHOWN:]

    def say(self, text: str) -> None:
        """Print a notice to the terminal, and show it in the window for long enough to read."""
        print(text, file=sys.stderr, flush=True)
        self.show(text, for_s=3 + len(text) / 25)

    def say_shader_error(self, text: str) -> None:
        """Print a shader's mistake, and keep it on show, where a notice would fade."""
        print(text, file=sys.stderr, flush=True)
        self.shader_error = text

    def withdraw(self, text: str) -> None:
        self._notices = [notice for notice in self._notices if notice.text != text]

    def fades_within(self, seconds: float) -> bool:
        soon_s = time.perf_counter() + seconds + FADE_S
        return any(notice.until_s < soon_s for notice in self._notices)
