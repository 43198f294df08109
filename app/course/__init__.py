"""What the lessons import: ways to show things, skies to work on, and the exercises' checks.

Nothing here uses a GPU. All the graphics code of a lesson is on its page. Readers keep edited
copies of lessons, so the names in `__all__`, and those of diagrams and exercises, stay.
"""

import os
from importlib.util import find_spec

for _needed in ("anywidget", "ipywidgets", "matplotlib"):
    if find_spec(_needed) is None:
        raise ModuleNotFoundError(
            f'the course needs {_needed}; in the project\'s folder, run pip install ".[notebook]"',
            name=_needed,
        )

from ..base.live_canvas import ensure_jpeg_encoder  # noqa: E402
from .checks import check  # noqa: E402
from .display import animation, cross, enlarged, marked, pictures  # noqa: E402
from .figures import diagram, graph  # noqa: E402
from .skies import hdr_panorama, sky_folder  # noqa: E402
from .widgets import sliders  # noqa: E402

__all__ = [
    "animation",
    "check",
    "cross",
    "diagram",
    "enlarged",
    "graph",
    "hdr_panorama",
    "marked",
    "pictures",
    "sky_folder",
    "sliders",
]

ensure_jpeg_encoder()

if not os.environ.get("XDG_RUNTIME_DIR"):
    # With no desktop, Mesa's device-selection layer prints an error that means nothing.
    os.environ.setdefault("NODEVICE_SELECT", "1")
