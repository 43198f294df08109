"""What the viewer has to tell its user just now."""

import sys
import time

_SHOWN_S = 6.0


class Notices:
    def __init__(self) -> None:
        self.text = ""
        self.shader_error = ""  # stays until the shader is mended
        self._until_s = 0.0

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)
        self.text, self._until_s = text, time.perf_counter() + _SHOWN_S

    def expire(self) -> bool:
        """Take down an old notice, and return whether there was one."""
        is_old = bool(self.text) and time.perf_counter() > self._until_s
        if is_old:
            self.text = ""
        return is_old
