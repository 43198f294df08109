"""The input (`Pictures`) and the result (`Detection`) of layout detection.

A result's `reason` and `notes` are only shown to the user; no code parses them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.picture import Picture
from ..layouts.conventions import Convention, Placement
from ..layouts.extent import Pose
from ..layouts.layout import Lens, SkyLayout
from ..options.reading import ReadingOptions
from ..sky.model import InitialView

# The kind of evidence that decided the layout, from the most reliable to the least.
Basis = Literal["user", "tags", "names", "seams", "shape"]


@dataclass(frozen=True)
class Pictures:
    """What a source holds: one picture, or the faces of a cube."""

    name: str
    items: Sequence[Picture]
    files: tuple[Path, ...] = ()
    # For faces: the face orders that fit their file names, the likeliest first.
    conventions: Sequence[Convention] = ()
    is_named: bool = True  # whether file names identify the faces (`px`), unlike plain numbers
    is_texture: bool = False  # whether the faces come from one DDS or KTX file

    @property
    def are_faces(self) -> bool:
        return bool(self.conventions)

    @property
    def first(self) -> Picture:
        return self.items[0]

    @property
    def deepest(self) -> Picture:
        """The picture with the most precise pixel type: floats first, then the most bits."""
        return max(self.items, key=lambda each: (each.dtype.kind == "f", each.dtype.itemsize))


@dataclass(frozen=True, kw_only=True)
class Detection:
    layout: SkyLayout
    basis: Basis
    reason: str  # the evidence, in words
    notes: tuple[str, ...] = ()  # a warning for each guess, naming the option that overrides it
    idle_options: tuple[str, ...] = ()  # the reading options that do not apply to this layout


@dataclass(frozen=True, kw_only=True)
class PanoramaDetection(Detection):
    layout: Lens  # includes where the picture lies on the sphere
    stereo: str | None  # "over-under" or "side-by-side" for a stereo pair, otherwise None
    pose_deg: Pose
    initial_view: InitialView
    gpano_tags: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class GridDetection(Detection):
    columns: int
    rows: int
    placements: tuple[Placement, ...]  # where each face is stored, in the order +X −X +Y −Y +Z −Z
    face_size: int
    is_long_strip: bool  # whether it is a strip of over six cells, of which six are used


@dataclass(frozen=True, kw_only=True)
class FacesDetection(Detection):
    cells: tuple[int | None, ...]  # each cell's index in `Pictures.items`; None for no floor
    placements: tuple[Placement, ...]  # where each face is stored, in the order +X −X +Y −Y +Z −Z
    face_size: int
    wide_walls: tuple[int, ...]  # the cells whose pictures are 2:1, as in the Source engine
    walls_end_at_horizon: bool  # whether 2:1 walls are upper halves, not whole faces squeezed
    file_names: tuple[str, ...]  # each cell's file name; empty unless all six differ


def refuse_unused(name: str, options: ReadingOptions, what: str, *unused: str) -> None:
    """Raise SkyError if any option named in `unused` was given, as it does not apply to `what`.

    Ignoring the option would hide what is probably a mistake.
    """
    for option in unused:
        if getattr(options, option) not in (None, "none"):
            raise SkyError(f"{name}: {spelled(option)} does not apply to {what}; leave it out")


@dataclass(frozen=True)
class Finding:
    """The lens of one picture, and the evidence for it."""

    lens: Lens
    basis: Basis
    reason: str
    roll_deg: float = 0.0  # the roll that sets sideways fisheye lenses upright


class NotASkyError(SkyError):
    """A picture that shows no layout: an ordinary photo."""
