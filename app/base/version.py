"""What this program is called."""

import sys
from pathlib import Path

VERSION = "0.1.0"
SOFTWARE = f"wgpu-skybox {VERSION}"  # the mark in the files that we write


def program_name() -> str:
    """The way the user started it."""
    script = Path(sys.argv[0] if sys.argv else "")
    if script.parts[-2:] == (Path(__file__).parents[1].name, "__main__.py"):
        return "python -m wgpu_skybox"
    return "python run.py" if script.name == "run.py" else "wgpu-skybox"
