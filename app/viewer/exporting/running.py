"""Running `convert` in another process, so that the window stays live and keeps its GPU."""

import json
import subprocess
import sys
from collections.abc import Sequence
from threading import Thread
from typing import IO

from ...base.progress import REPORT_PREFIX

_PACKAGE = __name__.partition(".")[0]
# The request is sent as JSON, so no file's name is ever a part of this code.
_START = f"""
import json, sys
sys.path[:], words = json.loads(sys.stdin.buffer.readline())
from {_PACKAGE}.cli.for_the_window import convert
convert(words)
"""
_CANCELLED_STATUS = 130


class Running:
    """One export. The other process stops, and removes its drafts, when its input is closed."""

    def __init__(self, words: Sequence[str]) -> None:
        self.fraction: float | None = None  # of the present step, if its length is known
        self.messages: list[str] = []  # warnings, and perhaps an error
        self.loading_code = ""
        self.is_cancelled = False
        # -P keeps the working folder off `sys.path`, so that no stray file there is imported.
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START], stdin=pipe, stdout=pipe, stderr=pipe
        )
        assert self._process.stdin
        self._input = self._process.stdin
        self._input.write(json.dumps([sys.path, list(words)]).encode() + b"\n")
        self._input.flush()
        self._readers = [
            Thread(target=self._read_code, args=[self._process.stdout], daemon=True),
            Thread(target=self._read_messages, args=[self._process.stderr], daemon=True),
        ]
        for reader in self._readers:
            reader.start()

    @property
    def is_done(self) -> bool:
        if self._process.poll() is None or any(each.is_alive() for each in self._readers):
            return False
        self._input.close()
        return True

    @property
    def has_written(self) -> bool:
        return self._process.returncode == 0

    @property
    def failure(self) -> str:
        """Why it ended with nothing written, or "" if it did not or was cancelled."""
        status = self._process.returncode
        if not status or self.is_cancelled or status == _CANCELLED_STATUS:
            return ""
        has_said_why = status > 0 and self.messages
        return self.messages[-1] if has_said_why else "error: it was stopped; try a smaller size"

    def cancel(self) -> None:
        self.is_cancelled = True
        self._input.close()

    def _read_code(self, stream: IO[bytes]) -> None:
        with stream:
            self.loading_code = "\n".join(stream.read().decode(errors="replace").splitlines())

    def _read_messages(self, stream: IO[bytes]) -> None:
        with stream:
            for line in (each.decode(errors="replace").rstrip() for each in stream):
                if line.startswith(REPORT_PREFIX):
                    self.fraction = json.loads(line.removeprefix(REPORT_PREFIX))
                elif line:
                    self.messages.append(line)
