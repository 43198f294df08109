"""What an engine's file declares: the forms in which it takes a sky, and the code for each."""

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
class Written:
    """What was written, for the code that will load it."""

    path: PurePath  # of the file, or of the folder of faces, from a page that would load it
    on_disk: Path
    files: tuple[str, ...]
    suffix: str
    is_float: bool
    needs_tonemap: bool
    face_size: int  # for a panorama, of the cube that would keep its detail
    prefilter: str | None = None
    level_count: int = 1

    def from_root(self, is_root: Callable[[Path], bool]) -> str:
        """Its path within a project. With no project around it, it is taken to be at the top."""
        path = Path(os.path.abspath(self.on_disk))
        return path.relative_to(next(filter(is_root, path.parents), path.parent)).as_posix()

    @property
    def url(self) -> str:
        """With no character that a JavaScript string or a server would take as its own."""
        return quote(showable(self.path.as_posix()))


@dataclass(frozen=True)
class Form:
    """One way in which an engine takes a sky."""

    layout: SkyLayout
    suffixes: tuple[str, ...]  # the usual one first
    code: Callable[[Written], str]
    order: Convention = AS_NAMED  # of a cube's faces
    turn_deg: float = 0  # of a panorama, to the right
    stems: tuple[str, ...] = FACE_NAMES  # of the faces' files; {} stands for the sky's name
    float_texels: bool = False  # whether a texture may hold HDR; for an image, its suffix tells
    prefilters: bool = False
    power_of_two: bool = False  # whether the faces' size must be one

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


def quoted(text: str) -> str:
    """Write text as a string of GDScript or Rust."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'
