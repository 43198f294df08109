"""The types that describe an engine: the forms of sky it loads, and the loading code for each."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath
from urllib.parse import quote

from ..base.file_names import printable, showable
from ..directions import FACE_NAMES
from ..layouts.conventions import AS_NAMED, Convention
from ..layouts.layout import SkyLayout

IMAGES = (".png", ".jpg", ".jpeg", ".webp")
WEB_IMAGES = (*IMAGES, ".avif")
HDR_IMAGES = (".exr", ".hdr")


@dataclass(frozen=True)
class Sunlight:
    """A sky's sun, in our axes: yaw 0 is along −Z, positive yaw turns right, and +Y is up."""

    yaw_deg: float
    pitch_deg: float
    radius_deg: float
    # Linear RGB on a surface that faces it, in the file's units. None if the file has clipped it.
    irradiance: tuple[float, float, float] | None


@dataclass(frozen=True)
class Written:
    """The facts about an exported sky that its loading code needs."""

    path: PurePath  # of the file or the folder of faces, relative to the page that loads it
    on_disk: Path
    files: tuple[str, ...]
    suffix: str
    is_float: bool
    needs_tonemap: bool
    face_size: int  # for a panorama, of the cube that would keep its detail
    prefilter: str | None = None
    level_count: int = 1
    compress: str | None = None
    sun: Sunlight | None = None

    def from_root(self, is_root: Callable[[Path], bool]) -> str:
        """Return the path relative to the nearest parent folder for which `is_root` is true.

        If there is no such folder, return just the name, as if it were in the project's root.
        """
        path = Path(os.path.abspath(self.on_disk))
        return path.relative_to(next(filter(is_root, path.parents), path.parent)).as_posix()

    @property
    def power_of_two_face_size(self) -> int:
        """`face_size`, rounded up to a power of two."""
        return 1 << (self.face_size - 1).bit_length()

    @property
    def url(self) -> str:
        """The path, percent-encoded so that it is safe in a URL and in a JavaScript string."""
        return quote(showable(self.path.as_posix()))


@dataclass(frozen=True)
class Form:
    """One form in which an engine loads a sky: a layout, its file formats and its loading code."""

    layout: SkyLayout
    suffixes: tuple[str, ...]  # the usual one first
    code: Callable[[Written], str]
    order: Convention = AS_NAMED  # of a cube's faces
    turn_deg: float = 0  # how far to turn a panorama to the right for this engine
    stems: tuple[str, ...] = FACE_NAMES  # of the faces' files; {} stands for the sky's name
    # Whether a DDS or KTX2 file may hold HDR. For images, the suffix decides.
    float_texels: bool = False
    prefilters: bool = False
    power_of_two: bool = False  # whether the face size must be a power of two
    compress: str | None = None  # the value of `--compress` that this form is for
    float_only: bool = False  # whether the engine loads this form only if it holds HDR

    def holds_hdr(self, suffix: str) -> bool:
        return self.float_texels or suffix in HDR_IMAGES


@dataclass(frozen=True)
class Engine:
    name: str  # as `--engine` takes it
    forms: tuple[Form, ...]  # the usual one first

    @property
    def shows_hdr(self) -> bool:
        return any(form.holds_hdr(suffix) for form in self.forms for suffix in form.suffixes)

    @property
    def prefilters(self) -> bool:
        return any(form.prefilters for form in self.forms)

    def compresses(self, compress: str) -> bool:
        return any(form.compress == compress for form in self.forms)


def quoted(text: str) -> str:
    """Return `text` as a string literal that is valid in both GDScript and Rust."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'
