"""The options of each command, and of the function of the same name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from ..engines.table import ENGINES
from ..layouts.table import LAYOUTS
from .kinds import Auto, Choice, Count, Directions, Flag, Number, Size, Text
from .option_set import OptionSet
from .picture import PICTURE, PictureOptions
from .reading import ReadingOptions
from .repairs import NO_REPAIRS, RepairList, Repairs

DEFAULT_FPS = 30.0

_VIEWS = "views and video"


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceOptions(ReadingOptions):
    """What every command needs: a sky, and perhaps a GPU."""

    adapter: Annotated[
        str | None, Text("output", "part of its name: vulkan, opengl, nvidia", metavar="TEXT")
    ] = None


@dataclass(frozen=True, eq=False, kw_only=True)
class InfoOptions(SourceOptions):
    harmonics: Annotated[bool, Flag("output", "add the nine spherical harmonic coefficients")] = (
        False
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class WritingOptions(OptionSet):
    force: Annotated[bool, Flag("output", "replace an existing file without keeping a copy")] = (
        False
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class RenderOptions(SourceOptions, PictureOptions):
    size: Annotated[
        tuple[int, int], Size("output", "in pixels (default: 1280x720)", metavar="WxH")
    ] = (1280, 720)
    time: Annotated[
        float, Number("output", "of the first frame, in seconds (default: 0)", metavar="S")
    ] = 0.0

    @property
    def aspect(self) -> float:
        return self.size[0] / self.size[1]


@dataclass(frozen=True, eq=False, kw_only=True)
class ShowOptions(RenderOptions):
    frames: Annotated[
        int | None, Count("output", "close the window after this many frames", metavar="N")
    ] = None
    fullscreen: Annotated[bool, Flag("output", "fill the screen; F11 or Esc leaves")] = False


@dataclass(frozen=True, eq=False, kw_only=True)
class ViewOptions(WritingOptions, ShowOptions):
    """The options of the default command, which shows a window or saves a picture or a video."""

    duration: Annotated[
        float,
        Number(
            "output", "of a recording (default: 10, or a video's own)", 0.001, 86400, metavar="S"
        ),
    ] = 10.0
    fps: Annotated[
        float,
        Number("output", "of a recording (default: 30, or a video's own)", 0.1, 240, metavar="N"),
    ] = DEFAULT_FPS
    quality: Annotated[
        int | None, Count("output", "of a recording in MP4 or WebP", 100, metavar="N")
    ] = None


@dataclass(frozen=True, eq=False, kw_only=True)
class ConvertOptions(WritingOptions, SourceOptions):
    engine: Annotated[
        str | None,
        Choice(
            "output",
            "write what it loads, and print the code that does",
            (*ENGINES,),
        ),
    ] = None
    to: Annotated[
        str | None,
        Choice(
            "output",
            "default: faces if OUT has no suffix, else equirect",
            (*LAYOUTS,),
        ),
    ] = None
    output_order: Annotated[
        str | Sequence[str] | None,
        Text("output", "of the faces written, as in pz,px,nz,nx,py:90,ny", metavar="LIST"),
    ] = None
    output_span: Annotated[
        float | None,
        Number("output", "the yaw that is written, or each fisheye's angle", 1, 360, metavar="DEG"),
    ] = None
    face_size: Annotated[
        int | None, Count("output", "default: keeps the detail", 32768, metavar="N")
    ] = None
    width: Annotated[
        int | None,
        Count("output", "of a single picture (default: keeps the detail)", 131072, metavar="N"),
    ] = None
    format: Annotated[
        str | None,
        Text("output", "of faces, such as jpg or exr (default: the input's)", metavar="EXT"),
    ] = None
    quality: Annotated[
        int | None, Count("output", "of JPEG, WebP, AVIF and MP4", 100, metavar="N")
    ] = None
    repair: Annotated[
        Repairs,
        RepairList("output", "fill or blend any of holes, seam and nadir:DEG", metavar="LIST"),
    ] = NO_REPAIRS
    keep_location: Annotated[bool, Flag("output", "copy the GPS tags too")] = False
    prefilter: Annotated[
        str | None,
        Choice("output", "light for an engine, as DDS or KTX2", ("specular", "diffuse")),
    ] = None
    compress: Annotated[
        str | None,
        Choice("output", "a DDS or KTX2, for desktops (bc) or phones (astc)", ("bc", "astc")),
    ] = None
    views: Annotated[
        tuple[tuple[float, float], ...] | None,
        Directions(_VIEWS, "cut the sky into flat pictures", 1000, metavar="N|YAW:PITCH,..."),
    ] = None
    fov: Annotated[
        float | None,
        Number(_VIEWS, "of each view, from top to bottom (default: 90)", 1, 170, metavar="DEG"),
    ] = None
    size: Annotated[
        tuple[int, int] | None,
        Size(_VIEWS, "of each view (default: a square that keeps the detail)", metavar="WxH"),
    ] = None
    time: Annotated[
        float | None,
        Number(_VIEWS, "take a video's frame at this time, or start there", 0, 1e9, metavar="S"),
    ] = None
    duration: Annotated[
        float | None, Number(_VIEWS, "convert only this much of a video", 0.001, 86400, metavar="S")
    ] = None
    every: Annotated[
        float | None,
        Number(_VIEWS, "take a video's frames this far apart", 0.001, 1e9, metavar="S"),
    ] = None
    filter: Annotated[str, PICTURE["filter"]] = "linear"
    sky_rotation: Annotated[float, PICTURE["sky_rotation"]] = 0.0
    exposure: Annotated[float | Auto, PICTURE["exposure"]] = 0.0
    tonemap: Annotated[str | None, PICTURE["tonemap"]] = None

    @property
    def is_nearest(self) -> bool:
        return self.filter == "nearest"

    @property
    def format_suffix(self) -> str:
        return "." + str(self.format).lower().lstrip(".") if self.format else ""


_ARRAY_LAYOUT = replace(
    ConvertOptions.declared()["to"], help="default: faces, unless there are views"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class ArrayOptions(ConvertOptions):
    """The options of `to_array`, which uses those of `convert` that are not about files."""

    to: Annotated[str | None, _ARRAY_LAYOUT] = None
    alpha: Annotated[bool, Flag("output", "return alpha too, as a fourth channel")] = False
    prefilter: Annotated[
        str | None,
        Choice("output", "blur it as a rough or a matte surface would", ("specular", "diffuse")),
    ] = None
    roughness: Annotated[float, Number("output", "of a specular prefilter", 0, 1)] = 0.3
