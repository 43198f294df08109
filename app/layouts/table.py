"""Every layout, by name. Options, messages and detection take their lists from here."""

import re

from ..base.discovery import declared_in
from .equirect import EQUIRECT
from .grids import Grid
from .layout import LENS_NOTE, Lens, SkyLayout

_DECLARED: list[SkyLayout] = declared_in(__package__, "DECLARES")
_DECLARED.sort(key=lambda each: (each != EQUIRECT, not isinstance(each, Lens)))  # for `--help`

LAYOUTS = {layout.name: layout for layout in _DECLARED}
LENSES = {layout.name: layout for layout in _DECLARED if isinstance(layout, Lens)}
GRIDS = {layout.name: layout for layout in _DECLARED if isinstance(layout, Grid)}
assert len(LAYOUTS) == len(_DECLARED), "two layouts have the same name"


def noted_layout(description: str) -> SkyLayout | None:
    """Return the layout that a file's description names, if it is a note that we wrote."""
    note = re.fullmatch(rf"{LENS_NOTE}(\S+)(?: ([1-9]\d*(?:\.\d+)?))?", description)
    if not note:
        return next((grid for grid in GRIDS.values() if grid.note == description), None)
    lens = LENSES.get(note[1])
    if lens and lens.takes_span and note[2]:
        return lens.spanning(float(note[2])) if float(note[2]) <= 360 else None
    return lens
