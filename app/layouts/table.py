"""Every layout, by name. Options, messages and detection take their lists from here."""

from ..base.discovery import declared_in
from .equirect import EQUIRECT
from .grids import Grid
from .layout import Lens, SkyLayout

_DECLARED: list[SkyLayout] = declared_in(__package__, "DECLARES")
_DECLARED.sort(key=lambda each: (each != EQUIRECT, not isinstance(each, Lens)))  # for `--help`

LAYOUTS = {layout.name: layout for layout in _DECLARED}
LENSES = {layout.name: layout for layout in _DECLARED if isinstance(layout, Lens)}
GRIDS = {layout.name: layout for layout in _DECLARED if isinstance(layout, Grid)}
WRITABLE = {layout.name: layout for layout in _DECLARED if layout.is_writable}
