"""The figures that a reader drags. Each is a script in site/figures/, with a still beside it."""

import base64
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from pathlib import Path

import numpy as np
from PIL import Image

from ..assets import FIGURE_FOLDER
from . import frontend
from .display import Picture

_RELATIVE_IMPORT = re.compile(r'(?<=from ")\./[\w/]+\.js(?=")')
_WIDGET_SCRIPT = """
import {{ mount }} from "{helper}";
import build from "{figure}";

function render({{ el }}) {{
  const root = el.appendChild(document.createElement("figure"));
  Object.assign(root, {{ className: "live", ariaLabel: {alt} }});
  mount(root, build);
}}
export default {{ render }};
"""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LiveFigure(Picture):
    """A widget in a running notebook, and its still anywhere else."""

    name: str

    def _ipython_display_(self) -> None:
        script = _WIDGET_SCRIPT.format(
            helper=_data_url(FIGURE_FOLDER / "helper/figure.js"),
            figure=_data_url(FIGURE_FOLDER / f"{self.name}.js"),
            alt=json.dumps(self.alt),
        )
        style = (FIGURE_FOLDER / "helper/figure.css").read_text(encoding="utf-8")
        frontend.show_figure(script, style, still_path(self.name).read_bytes(), self.alt)


def by_name() -> dict[str, Callable[..., Picture]]:
    names = sorted(path.stem for path in FIGURE_FOLDER.glob("stills/*.png"))
    return {name: partial(_load, name) for name in names}


def still_path(name: str) -> Path:
    return FIGURE_FOLDER / "stills" / f"{name}.png"


def description(name: str) -> str:
    """The comment that opens a figure's script is its alt text."""
    lines = (FIGURE_FOLDER / f"{name}.js").read_text(encoding="utf-8").splitlines()
    comment = takewhile(lambda line: line.startswith("// "), lines)
    return " ".join(line.removeprefix("// ") for line in comment)


def _load(name: str, /, **values: float) -> LiveFigure:
    if values:
        raise TypeError(f"the diagram {name!r} takes no numbers; use its controls")
    with Image.open(still_path(name)) as still:
        return LiveFigure([{"": np.asarray(still.convert("RGB"))}], description(name), name=name)


def _data_url(script: Path) -> str:
    """A script with its imports inside it, as a widget has no folder to import from."""
    source = script.read_text(encoding="utf-8")
    source = _RELATIVE_IMPORT.sub(lambda match: _data_url(script.parent / match[0]), source)
    return f"data:text/javascript;base64,{base64.b64encode(source.encode()).decode()}"
