"""Flat views, as for photogrammetry, with a file that describes their cameras."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from ...bake.tiles import Shape
from ...base.memory import check_memory
from ...base.output import whole_files
from ...base.spelling import spelled
from ...base.version import SOFTWARE
from ...formats.encode import Encoding
from ...layouts.perspective import Views
from ...sky.model import Sky
from .. import files
from ..earlier_views import VIEWS_FILE, other_views_set_aside, our_views_in
from ..plan import Plan
from ..targets import Target
from ..values import Values
from .result import Result
from .writer import Writer

_AXES = (
    "rotation turns a camera's direction into the world's. Both are right-handed: x is right, y is "
    "up, and the camera, like yaw 0, looks along -z. The principal point is the picture's centre."
)


class ViewsWriter(Writer[Result]):
    """All the skies that it is given go into one folder, and share the cameras."""

    _is_described = False
    _told: frozenset[str] = frozenset()

    def shape_for(self, sky: Sky, target: Target) -> Shape:
        shape = super().shape_for(sky, target)
        files.check_fits(target.files[0], shape.width, shape.height)
        return shape

    def values_for(self, sky: Sky, target: Target) -> Values:
        """Leave out the losses that were already reported for the folder."""
        values = super().values_for(sky, target)
        new_losses = set(values.losses) - self._told
        self._told |= new_losses
        return replace(values, losses=sorted(new_losses))

    def check_size(self, plan: Plan) -> None:
        needed_bytes = plan.shape.pixel_count * 4 * plan.change.dtype.itemsize
        check_memory(_summary(plan), needed_bytes, f"lower {spelled('size')}")

    def write(self, plan: Plan) -> Result:
        views, paths = cast(Views, plan.target.layout), plan.target.files
        encodings = [self._encoding(plan, views, yaw_deg) for yaw_deg, _ in views.angles_deg]
        images = self.reshaper.images(plan.sky, plan.change)
        if self._is_described:
            files.write_together(images, paths, encodings, self.options.force)
        else:
            folder, cameras = plan.target.out, _cameras(views)
            with other_views_set_aside(folder, cameras, plan.sky.files, self.protect_inputs):
                files.write_together(images, paths, encodings, self.options.force)
            self._describe(folder / VIEWS_FILE, cameras)
        return Result(_summary(plan))

    def _encoding(self, plan: Plan, views: Views, yaw_deg: float) -> Encoding:
        tags = self.tags_for(plan, yaw_deg).with_lens(views.focal_length_px, *views.size)
        tags = tags.fitting(plan.target.files[0])
        return Encoding(self.options.quality, exif=tags.exif, xmp=tags.plain_xmp)

    def _describe(self, path: Path, cameras: list[dict[str, Any]]) -> None:
        is_expendable = self.options.force or our_views_in(path) == cameras
        with whole_files(path, is_expendable=lambda _: is_expendable) as (draft,):
            text = json.dumps({"software": SOFTWARE, "axes": _AXES, "views": cameras}, indent=2)
            draft.write_text(text + "\n", encoding="utf-8")
        self._is_described = True


def _summary(plan: Plan) -> str:
    return f"{plan.target.name}: {plan.shape.layout.summary(plan.shape.width, plan.shape.height)}"


def _cameras(views: Views) -> list[dict[str, Any]]:
    rotations = np.reshape(views.rotations, (-1, 3, 3)).round(9) + 0  # adding 0 turns -0 into 0
    return [
        {
            "folder": f"view_{index}",
            "yaw_deg": yaw_deg,
            "pitch_deg": pitch_deg,
            "width": views.size[0],
            "height": views.size[1],
            "focal_length_px": round(views.focal_length_px, 6),
            "rotation": rotations[index].tolist(),
        }
        for index, (yaw_deg, pitch_deg) in enumerate(views.angles_deg)
    ]


WRITER = ViewsWriter
