"""What the lessons import: ways to show things, skies to work on, and the exercises' checks.

Nothing here uses a GPU. All the graphics code of a lesson is on its page. Readers keep edited
copies of lessons, so the names in `__all__`, and those of diagrams and exercises, stay.
"""

from . import frontend
from .checks import check
from .display import animation, cross, enlarged, marked, pictures
from .figures import diagram, graph
from .skies import hdr_panorama, sky_folder
from .widgets import sliders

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

frontend.prepare()
