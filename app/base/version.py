"""This program's name and version."""

import sys
from pathlib import Path

VERSION = "0.1.0"
SOFTWARE = f"wgpu-skybox {VERSION}"  # stored in the files that we write


def program_name() -> str:
    """Return the command that the user started this program with."""
    script = Path(sys.argv[0] if sys.argv else "")
    if script.parts[-2:] == (Path(__file__).parents[1].name, "__main__.py"):
        return "python -m wgpu_skybox"
    return "python run.py" if script.name == "run.py" else "wgpu-skybox"
