"""What detection is given, and what it finds. Its text is for people: no code looks into it."""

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

# What settled the layout, from the surest to the least sure.
Basis = Literal["user", "tags", "names", "seams", "shape"]


@dataclass(frozen=True)
class Pictures:
    """What a source holds: one picture, or the faces of a cube."""

    name: str
    items: Sequence[Picture]
    files: tuple[Path, ...] = ()
    # For faces: the orders that their names allow, the likeliest first.
    conventions: Sequence[Convention] = ()
    is_named: bool = True  # whether a face's name says which it is; a mere number does not
    is_texture: bool = False  # whether the faces come from one DDS or KTX file

    @property
    def are_faces(self) -> bool:
        return bool(self.conventions)

    @property
    def first(self) -> Picture:
        return self.items[0]

    @property
    def deepest(self) -> Picture:
        return max(self.items, key=lambda each: (each.dtype.kind == "f", each.dtype.itemsize))


@dataclass(frozen=True, kw_only=True)
class Detection:
    layout: SkyLayout
    basis: Basis
    reason: str  # the evidence, in words
    notes: tuple[str, ...] = ()  # a warning for each guess, naming the option that overrides it
    idle_options: tuple[str, ...] = ()  # options for reading that mean nothing for such a sky


@dataclass(frozen=True, kw_only=True)
class PanoramaDetection(Detection):
    layout: Lens  # placed: it knows where the picture lies on the sphere
    stereo: str | None  # how a pair of eyes is arranged, if the picture is one
    pose_deg: Pose
    initial_view: InitialView
    gpano_tags: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class GridDetection(Detection):
    columns: int
    rows: int
    placements: tuple[Placement, ...]  # of +X −X +Y −Y +Z −Z among the cells
    face_size: int
    is_long_strip: bool  # with more cells than the six that are used


@dataclass(frozen=True, kw_only=True)
class FacesDetection(Detection):
    cells: tuple[int | None, ...]  # the picture in each of six cells; None for a missing floor
    placements: tuple[Placement, ...]  # of +X −X +Y −Y +Z −Z among the cells
    face_size: int
    wide_walls: tuple[int, ...]  # the cells whose pictures are 2:1, as in the Source engine
    walls_end_at_horizon: bool  # if not, such walls were squeezed, and are stretched again
    file_names: tuple[str, ...]  # of the cells, if each has a file of its own


def refuse_unused(name: str, options: ReadingOptions, what: str, *unused: str) -> None:
    """Raise if one of these options was given: it is more likely a mistake than a wish."""
    for option in unused:
        if getattr(options, option) not in (None, "none"):
            raise SkyError(f"{name}: {spelled(option)} does not apply to {what}; leave it out")
