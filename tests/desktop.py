"""The real program in a real window, on an X server of its own."""

import json
import shlex
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

ROOT = Path(__file__).parents[1]
_PLACES_FILE = "controls.json"
FIND_CONTROLS = [ROOT / "tests" / "find_controls.py", _PLACES_FILE]  # a `program` for a `Window`


def until(condition, what, timeout_s=60):
    """Poll, as a slow machine may take any time. The timeout only ends a test that has failed."""
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


class Window:
    def __init__(self, environment, arguments, folder, program=None):
        self.environment, self._folder = environment, folder
        self.process = subprocess.Popen(
            [sys.executable, *(program or [ROOT / "run.py"]), *map(str, arguments)],
            env=environment,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A test run in the background would pass on its indifference to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.printed, self.errors = [], []
        self._readers = [
            threading.Thread(target=self._collect, args=pair, daemon=True)
            for pair in ((self.process.stdout, self.printed), (self.process.stderr, self.errors))
        ]
        for reader in self._readers:
            reader.start()

    @staticmethod
    def _collect(stream, lines):
        for line in stream:
            lines.append(line.rstrip())

    def wait_for_picture(self):
        def find():
            assert self.process.poll() is None, self.errors
            return self.xdotool("search", "--onlyvisible", "--name", "wgpu-skybox").split()

        self.id = until(find, "the window")[0]
        self.xdotool("windowmove", self.id, 0, 0, "windowfocus", self.id)
        self.point(*(side - 2 for side in self.size))
        until(lambda: self.picture().any(), "the first frame")
        return self

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout

    @property
    def size(self):
        lines = self.xdotool("getwindowgeometry", "--shell", self.id).split()
        values = dict(line.split("=") for line in lines)
        return int(values["WIDTH"]), int(values["HEIGHT"])

    @property
    def title(self):
        return self.xdotool("getwindowname", self.id)

    def picture(self):
        image = ImageGrab.grab((0, 0, *self.size), xdisplay=self.environment["DISPLAY"])
        return np.asarray(image.convert("RGB"))

    def is_still(self, for_s=0.4):
        before = self.picture()
        time.sleep(for_s)
        return np.array_equal(before, self.picture())

    def key(self, *keys):
        self.xdotool("key", *keys)

    def point(self, x, y):
        self.xdotool("mousemove", x, y)

    def control(self, label, across=0.5):
        """Return a point on a control of the panel. The program must be `FIND_CONTROLS`."""
        path = self._folder / _PLACES_FILE
        place = until(lambda: path.exists() and json.loads(path.read_text()).get(label), label)
        left, top, width, height = place
        return round(left + across * width), round(top + height / 2)

    def click(self, label):
        place = None
        while place != (place := self.control(label)):  # the last click may have moved it
            self.xdotool("mousemove", *place, "sleep", 0.3)
        self.xdotool("mousedown", 1, "sleep", 0.2, "mouseup", 1)

    def choose(self, label, choice):
        self.click(label)
        self.click(choice)

    def type_into(self, label, text):
        """Replace the text of a field, and press Enter."""
        self.click(label)
        self.xdotool("sleep", 0.3, "keydown", "ctrl", "sleep", 0.2, "key", "a", "sleep", 0.2)
        self.xdotool("keyup", "ctrl", "sleep", 0.2, "type", "--delay", 60, text)
        self.xdotool("sleep", 0.3, "key", "Return", "sleep", 0.3)

    def drag(self, start, end, button=1):
        """It rests before letting go, so that nothing coasts."""
        self.xdotool("mousemove", *start, "sleep", 0.2, "mousedown", button, "sleep", 0.1)
        self.xdotool("mousemove", *end, "sleep", 0.8, "mouseup", button)

    def command(self, key="c"):
        """The arguments that the C key prints."""
        count = len(self.printed)
        self.key(key)
        until(lambda: len(self.printed) > count, "the command line")
        return [word for word in shlex.split(self.printed[-1]) if word.startswith("--")]

    def options(self, key="c"):
        return {word[2:].partition("=")[0]: word.partition("=")[2] for word in self.command(key)}

    def exit_status(self):
        status = self.process.wait(60)
        for reader in self._readers:
            reader.join()
        return status


VIEWER_SIZE = (96, 64)


def settled(viewer):
    """The picture of an offscreen viewer, once it has no work left."""

    def is_done():
        viewer.canvas.draw()
        return viewer.picture.work() and not viewer.opener.is_busy

    until(is_done, "the frame")
    return viewer.canvas.draw()[..., :3]
