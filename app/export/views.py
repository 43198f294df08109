"""Cutting a sky into flat views, as for photogrammetry, with a file that describes the cameras."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..bake.tiles import Shape
from ..base.errors import SkyError, warn
from ..base.memory import check_memory
from ..base.output import refuse_to_replace, whole_files
from ..base.spelling import spelled
from ..base.version import SOFTWARE
from ..formats.encode import Encoding
from ..layouts.perspective import Views
from ..options.commands import ConvertOptions
from ..scene.camera import orbit_pose
from ..sky.model import Sky, texels_around
from . import files
from .earlier_views import VIEWS_FILE, other_views_set_aside, our_views_in
from .photo_tags import PhotoTags
from .plan import Target, picture_suffix
from .reshape import Change, Reshaper
from .values import values_for

_NOT_FOR_VIEWS = (
    "engine",
    "to",
    "output_order",
    "output_span",
    "face_size",
    "width",
    "prefilter",
    "compress",
)
_AXES = (
    "rotation turns a camera's direction into the world's. Both are right-handed: x is right, y is "
    "up, and the camera, like yaw 0, looks along -z. The principal point is the picture's centre."
)


def check_view_options(options: ConvertOptions) -> None:
    for name in options.given:
        if options.views and name in _NOT_FOR_VIEWS:
            raise SkyError(
                f"{spelled(name)} does not apply to {spelled('views')}; "
                f"{spelled('size')} and {spelled('fov')} shape those"
            )
        if not options.views and name in ("fov", "size"):
            other = f"{spelled('width')} and {spelled('face_size')} size other results"
            raise SkyError(f"{spelled(name)} is for {spelled('views')}; {other}")


class ViewWriter:
    """Writes FOLDER/view_K/NAME for each view K. Without a size, the first sky sets it for all."""

    def __init__(self, sky: Sky, folder: Path, options: ConvertOptions, reshaper: Reshaper) -> None:
        self._folder, self._options, self._reshaper = folder, options, reshaper
        self._angles_deg = options.views or ()
        half_height = math.tan(math.radians(options.fov or 90) / 2)
        side = max(round(texels_around(sky.pixels) / math.pi * half_height), 1)
        width, height = options.size or (side, side)
        self._focal_px = height / 2 / half_height
        rotations = (
            (*orbit_pose(*angles, 0, 0)[:3, :3].ravel().tolist(),) for angles in self._angles_deg
        )
        half_size = (half_height * width / height, half_height)
        self._layout = Views(1 / self._focal_px, half_size, tuple(rotations))
        self._shape = Shape(self._layout, width, height)
        self._is_described = False
        self._told: set[str] = set()

    @property
    def summary(self) -> str:
        count, shape = len(self._angles_deg), self._shape
        return f"{count} view{'s' * (count > 1)} of {shape.width}x{shape.height}"

    def write(self, sky: Sky, name: str, protect_inputs: Callable[..., None]) -> None:
        options, shape, suffix = self._options, self._shape, picture_suffix(sky, self._options)
        paths = [self._folder / f"view_{k}" / (name + suffix) for k in range(shape.image_count)]
        files.check_fits(paths[0], shape.width, shape.height)
        refuse_to_replace(sky.files, paths)
        protect_inputs(*paths)

        values = values_for(sky, Target(self._folder, self._layout, suffix), options)
        needed_bytes = shape.image_count * shape.width * shape.height * 4 * values.dtype.itemsize
        check_memory(f"{self._folder}: {self.summary}", needed_bytes, f"lower {spelled('size')}")
        for loss in sorted(set(values.losses) - self._told):
            self._told.add(loss)
            warn(f"{self._folder}: {loss}")
        change = Change(
            shape,
            values.dtype,
            rotation_deg=options.sky_rotation,
            exposure=options.exposure,
            tonemap=values.tonemap,
            is_nearest=options.is_nearest,
            alpha=values.alpha,
        )
        hows = [self._encoding(sky, yaw_deg, paths[0]) for yaw_deg, _ in self._angles_deg]
        images = self._reshaper.images(values.sky, change)
        if self._is_described:
            files.write_together(images, paths, hows, options.force)
            return
        with other_views_set_aside(self._folder, self._cameras, sky.files, protect_inputs):
            files.write_together(images, paths, hows, options.force)
        self._describe()

    def _encoding(self, sky: Sky, yaw_deg: float, path: Path) -> Encoding:
        options, shape = self._options, self._shape
        tags = PhotoTags.of(sky, options.sky_rotation - yaw_deg, options.keep_location)
        tags = tags.with_lens(self._focal_px, shape.width, shape.height).fitting(path)
        return Encoding(options.quality, exif=tags.exif, xmp=tags.plain_xmp)

    @property
    def _cameras(self) -> list[dict[str, Any]]:
        return [
            {
                "folder": f"view_{index}",
                "yaw_deg": yaw_deg,
                "pitch_deg": pitch_deg,
                "width": self._shape.width,
                "height": self._shape.height,
                "focal_length_px": round(self._focal_px, 6),
                "rotation": (
                    np.reshape(self._layout.rotations[index], (3, 3)).round(9) + 0
                ).tolist(),
            }
            for index, (yaw_deg, pitch_deg) in enumerate(self._angles_deg)
        ]

    def _describe(self) -> None:
        path, views = self._folder / VIEWS_FILE, self._cameras
        is_expendable = self._options.force or our_views_in(path) == views
        with whole_files(path, is_expendable=lambda _: is_expendable) as (draft,):
            text = json.dumps({"software": SOFTWARE, "axes": _AXES, "views": views}, indent=2)
            draft.write_text(text + "\n", encoding="utf-8")
        self._is_described = True
