"""A sky in memory, whatever file it came from."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Alpha, Pixels
from ..layouts.cube import FACES
from ..layouts.equirect import Equirect
from ..layouts.extent import LEVEL_POSE, Extent, Pose, extent_of
from ..layouts.framing import facing_deg
from ..layouts.layout import Lens, SkyLayout
from .formula import Formula


@dataclass(frozen=True, eq=False)
class Cube:
    """Six square faces of one size and depth, in the GPU's order: +X −X +Y −Y +Z −Z."""

    faces: tuple[Pixels, ...]
    pose_deg: Pose = LEVEL_POSE  # the camera's tilt, which resampling undoes
    alpha: Alpha | None = None  # if set, the faces have four channels

    @property
    def formula(self) -> None:
        return None

    @property
    def size(self) -> int:
        return int(self.faces[0].shape[0])

    @property
    def width(self) -> int:
        return self.size

    @property
    def height(self) -> int:
        return self.size

    @property
    def layout(self) -> SkyLayout:
        return FACES

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.faces[0].dtype

    @property
    def is_level(self) -> bool:
        return self.pose_deg == LEVEL_POSE

    def parts(self) -> Iterator[Pixels]:
        """Yield every pixel once, a face at a time."""
        return iter(self.faces)


@dataclass(frozen=True, eq=False)
class Panorama:
    """A single picture and its projection. It is read in strips, as it may not fit in memory."""

    width: int
    height: int
    dtype: np.dtype[Any]
    # Each call starts again at the top and yields every row, some rows at a time. It raises
    # SkyError if the file proves to be damaged.
    strips: Callable[[], Iterator[Pixels]]
    lens: Lens = field(default_factory=Equirect)
    # The colour of the directions that the picture does not cover.
    fill_linear: tuple[float, float, float] = (0.0, 0.0, 0.0)
    pose_deg: Pose = LEVEL_POSE  # the camera's tilt, which resampling undoes
    # The file's warnings. Reading the strips may add more after `Sky.warnings` has been filled in.
    warnings: list[str] = field(default_factory=list)
    alpha: Alpha | None = None  # if set, the strips have four channels
    # If set, the strips come from this function, and the resampler runs it instead of reading them.
    formula: Formula | None = None

    @classmethod
    def from_pixels(cls, pixels: Pixels) -> "Panorama":
        return cls(pixels.shape[1], pixels.shape[0], pixels.dtype, lambda: iter([pixels]))

    @property
    def layout(self) -> SkyLayout:
        return self.lens

    def parts(self) -> Iterator[Pixels]:
        """Yield every pixel once, a strip at a time."""
        return self.strips()

    @property
    def is_whole_and_level(self) -> bool:
        return self.lens == Equirect() and self.pose_deg == LEVEL_POSE


@dataclass(frozen=True)
class InitialView:
    """The initial view that a photo's metadata asks for, as angles of our camera."""

    yaw_deg: float = 0.0
    pitch_deg: float = 0.0
    roll_deg: float = 0.0
    fov_x_deg: float | None = None  # horizontal, as GPano gives it


class Motion:
    """How a sky changes with time. This class is a still's, and a sky that moves has a subclass.

    A moving sky at one moment is a `Sky` too, called a frame, and is drawn and exported as a still
    is. All the frames of a sky share one `Motion`. Call these methods through `Sky`.
    """

    @property
    def duration_s(self) -> float:
        return math.inf

    def at(self, sky: "Sky", time_s: float) -> "Sky":
        return sky

    def at_each(self, sky: "Sky", times_s: Sequence[float]) -> Iterator["Sky"]:
        return (self.at(sky, time_s) for time_s in times_s)

    def frames(self, sky: "Sky", start_s: float | None, every_s: float | None) -> "Frames":
        return Frames([0], self.at_each(sky, [start_s or 0.0]))

    def typical(self, sky: "Sky") -> "Sky":
        return sky

    def facts(self) -> dict[str, Any]:
        """Return the entries that this kind of sky adds to `info --json`."""
        return {}


STILL = Motion()


class Frames(NamedTuple):
    numbers: Sequence[int]  # each frame's place in the whole sky, from 0
    skies: Iterator["Sky"]  # one for each number, made as it is needed


@dataclass(frozen=True, eq=False, repr=False)
class Sky:
    """The pixels of a sky, and what was learned while reading them."""

    name: str
    pixels: Cube | Panorama
    layout: str  # as `--layout` names it
    reason: str = ""  # why this layout was chosen
    files: tuple[Path, ...] = ()
    file_format: str = "png"  # the real format's usual suffix, without the dot, or a video's codec
    initial_view: InitialView = field(default_factory=InitialView)
    metadata: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    exif: bytes = b""  # with `xmp`, the photo's tags, which a conversion carries over
    xmp: bytes = b""
    base: Cube | Panorama | None = None  # an Ultra HDR photo's 8-bit version, without the gain map
    # Reads the source again with its alpha channel, if it has one. It returns None if that channel
    # proves not to be transparency.
    read_alpha: Callable[[], Cube | Panorama | None] | None = None
    # Reads the source again without clamping or colour conversion, if `pixels` had either.
    read_stored: Callable[[], "Sky"] | None = None
    viewing_hint: str | None = None  # one of `warnings` that matters only when the sky is viewed
    motion: Motion = STILL  # a moving sky is loaded with its first frame in `pixels`
    stand_in_format: str | None = None  # for its pictures, where `file_format` is no image format
    has_few_stops: bool = False  # its HDR was graded for a display, so any sun in it is clipped

    @property
    def moves(self) -> bool:
        return self.motion is not STILL

    @property
    def duration_s(self) -> float:
        """When the sky ends. It is infinite for a still, and for a sky that moves without end."""
        return self.motion.duration_s

    @property
    def picture_format(self) -> str:
        """The format that suits pictures of this sky, as a suffix without the dot."""
        return self.stand_in_format or self.file_format

    def at(self, time_s: float) -> "Sky":
        """Return the sky at this time. Past its end, warn and return its last frame."""
        return self.motion.at(self, time_s)

    def at_each(self, times_s: Sequence[float]) -> Iterator["Sky"]:
        """Yield the sky at each of these rising times. Until it changes, that is the same `Sky`."""
        return self.motion.at_each(self, times_s)

    def frames(self, start_s: float | None = None, every_s: float | None = None) -> Frames:
        """Return the frames at `start_s` and then `every_s` apart, each once. With neither, all."""
        return self.motion.frames(self, start_s, every_s)

    def typical(self) -> "Sky":
        """Return the frame to measure the whole sky by. A video's first frame may be black."""
        return self.motion.typical(self)

    def is_same_sky(self, other: "Sky") -> bool:
        """Tell whether `other` is this very sky, or another of its frames."""
        return other.motion is self.motion if self.moves else other is self

    @property
    def formula(self) -> Formula | None:
        """The WGSL function and its settings, if this is a shader sky."""
        return self.pixels.formula

    @property
    def opening_stops(self) -> float | None:
        """The exposure that suits this sky on a screen, if the sky has one of its own."""
        return self.formula.opening_stops if self.formula else None

    @property
    def hdr(self) -> bool:
        return self.pixels.dtype.kind == "f"

    @property
    def pose_deg(self) -> Pose:
        """The pitch and roll of the camera, which are undone to level the horizon."""
        return self.pixels.pose_deg

    @property
    def lens(self) -> Lens | None:
        return self.pixels.lens if isinstance(self.pixels, Panorama) else None

    @property
    def extent(self) -> Extent | None:
        """The range of yaw and pitch covered after levelling, or None for the whole sphere."""
        return extent_of(self.lens, self.pose_deg) if self.lens else None

    def posed(self, pose_deg: Pose) -> "Sky":
        """Return this sky with another camera pitch and roll. A default initial view follows it."""
        if pose_deg == self.pose_deg:
            return self
        view = self.initial_view
        if self.lens and view == InitialView(*facing_deg(self.lens, self.pose_deg)):
            view = InitialView(*facing_deg(self.lens, pose_deg))
        return replace(self, pixels=replace(self.pixels, pose_deg=pose_deg), initial_view=view)

    def as_authored(self) -> "Sky":
        """Return the 8-bit version of an Ultra HDR photo. Return any other sky unchanged."""
        if self.base is None:
            return self
        return replace(self, pixels=replace(self.base, pose_deg=self.pose_deg), base=None)

    def with_alpha(self) -> "Sky":
        """Return this sky with four channels if it has transparency, or else unchanged."""
        pixels = self.read_alpha() if self.read_alpha else None
        if pixels is None:
            return self
        return replace(self, pixels=replace(pixels, pose_deg=self.pose_deg), base=None)

    def as_stored(self) -> "Sky":
        """Return this sky with its file's own values: not clamped, and not converted to sRGB."""
        if not self.read_stored:
            return self.as_authored()
        return self.read_stored().posed(self.pose_deg)

    def __repr__(self) -> str:
        return f"<Sky {self.name!r}: {self.layout}, {self.pixels.dtype}>"


def texels_around(source: Cube | Panorama) -> int:
    """Return a sky's detail, as the width of a whole 2:1 panorama that would keep it."""
    return max(round(source.layout.texels_around(source.width, source.height)), 1)
