"""Using the layout that a file records, together with the options that adjust it.

An option such as `horizon` changes one thing about a layout. The rest of the record still holds.
"""

from ..formats.picture import Picture
from ..layouts.band import Band
from ..layouts.grids import STRIP, Grid
from ..layouts.layout import Lens
from ..layouts.table import noted_layout
from ..options.reading import ReadingOptions
from .detection import refuse_unused
from .grid import grid_by_shape
from .sweeps import with_horizon

# A resize may round the height by this much. Any more means that the picture was cropped.
_ROUNDING_PIXELS, _ROUNDING_SHARE = 2, 0.01


def noted_lens(picture: Picture, options: ReadingOptions) -> Lens | None:
    """Return the lens that this program noted in a file, unless the user names another layout."""
    lens = noted_layout(picture.description)
    return lens if isinstance(lens, Lens) and options.layout in (None, lens.name) else None


def has_shape_of(picture: Picture, lens: Lens) -> bool:
    """Tell whether the picture still has the shape in which this program writes `lens`."""
    _, height = lens.size_at(picture.width)
    return abs(picture.height - height) <= max(_ROUNDING_PIXELS, _ROUNDING_SHARE * height)


def is_recorded_as_a_cube(picture: Picture) -> bool:
    """Tell whether our note or OpenEXR's header calls it a cube map, and its shape agrees."""
    layout = STRIP if picture.envmap == "cube" else noted_layout(picture.description)
    return isinstance(layout, Grid) and grid_by_shape(picture) is layout


def adjusted(lens: Lens, picture: Picture, options: ReadingOptions) -> Lens:
    """Apply the `span` and `horizon` options, or raise SkyError if the lens has no use for them."""
    what = f"a {lens.name} picture"
    if not lens.takes_span:
        refuse_unused(picture.name, options, what, "span")
    if not isinstance(lens, Band):
        refuse_unused(picture.name, options, what, "horizon")
        return lens.spanning(options.span) if options.span else lens
    if options.span:
        lens = lens.placed(picture.aspect, options.span)
    return lens if options.horizon is None else with_horizon(lens, options.horizon)
