"""What this program is called."""

import sys
from pathlib import Path

VERSION = "0.1.0"
SOFTWARE = f"wgpu-skybox {VERSION}"  # the mark in the files that we write


def program_name() -> str:
    """The way the user started it."""
    return "python run.py" if sys.argv and Path(sys.argv[0]).name == "run.py" else "wgpu-skybox"
