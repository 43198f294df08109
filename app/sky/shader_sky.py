"""A formula as a `Sky`: with other settings, in less detail, and at other times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..arrays import Pixels
from ..base.caching import kept_with_argument
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..directions import panorama_from_direction
from ..layouts.extent import LEVEL_POSE, Pose
from .formula import MEASURING_DETAIL, MOVING_DETAIL, Formula
from .model import STILL, Cube, Frames, Motion, Panorama, Sky

Source = TypeVar("Source", bound=Cube | Panorama)

DAY_S = 60.0

# The sun's path on a day in late spring, at a middle latitude.
_LATITUDE_RAD = math.radians(42)
_DECLINATION_RAD = math.radians(15)
_DAWN_HOUR_ANGLE_RAD = math.radians(-101)  # from noon; the sun has just risen
_NOON_YAW_DEG = 45.0  # puts the sunrise beside the cube, and not behind it


def panorama_of(formula: Formula, pose_deg: Pose = LEVEL_POSE) -> Panorama:
    """Return a panorama whose strips are worked out on the GPU, if they are ever read."""
    return Panorama(
        width=formula.detail,
        height=formula.detail // 2,
        dtype=np.dtype(np.float32),
        strips=partial(_strips, formula),
        pose_deg=pose_deg,
        formula=formula,
    )


def with_settings(sky: Sky, **settings: Any) -> Sky:
    """Return a shader sky with other values for these fields of its `Formula`. This is cheap."""
    assert sky.formula
    formula = replace(sky.formula, **settings)
    if formula == sky.formula:
        return sky
    is_a_day = isinstance(sky.motion, _Day)
    return replace(_with_formula(sky, formula), motion=_Day() if is_a_day else motion_of(formula))


def in_less_detail(pixels: Source, detail: int) -> Source | Panorama:
    """Return a formula's panorama with at most this detail, and any other pixels as they are."""
    if pixels.formula is None or pixels.formula.detail <= detail:
        return pixels
    return panorama_of(replace(pixels.formula, detail=detail), pixels.pose_deg)


def for_measuring(sky: Sky) -> Sky:
    """Return a shader sky in just enough detail to find its range and sun. Others are unchanged."""
    return replace(sky, pixels=in_less_detail(sky.pixels, MEASURING_DETAIL)) if sky.formula else sky


def cube_detail(sky: Sky) -> int:
    """Return the detail of the cube map from which a shader sky is shown."""
    assert sky.formula
    return min(sky.formula.detail, MOVING_DETAIL) if sky.moves else sky.formula.detail


def motion_of(formula: Formula) -> Motion:
    return _Running() if "time" in formula.reads else STILL


def through_the_day(sky: Sky) -> Sky:
    """Return a shader sky whose sun goes right round in `DAY_S` seconds, from dawn."""
    return sky if isinstance(sky.motion, _Day) else _day_of(sky)


@dataclass(frozen=True, eq=False)
class _Running(Motion):
    """The motion of a shader that reads `sky.time`."""

    def at(self, sky: Sky, time_s: float) -> Sky:
        assert sky.formula
        formula = self._formula_at(sky.formula, time_s)
        return sky if formula == sky.formula else _with_formula(sky, formula)

    def frames(self, sky: Sky, start_s: float | None, every_s: float | None) -> Frames:
        if every_s:
            raise SkyError(f"{sky.name}: never ends; give {spelled('duration')}")
        return super().frames(sky, start_s, every_s)

    def typical(self, sky: Sky) -> Sky:
        return self.at(sky, 0.0)

    def _formula_at(self, formula: Formula, time_s: float) -> Formula:
        return replace(formula, time_s=time_s)


class _Day(_Running):
    def _formula_at(self, formula: Formula, time_s: float) -> Formula:
        return replace(formula, time_s=time_s, sun=_sun_at(time_s))


@kept_with_argument
def _day_of(sky: Sky) -> Sky:
    return replace(sky, motion=_Day()).at(0.0)


def _sun_at(time_s: float) -> tuple[float, float]:
    """Return the sun's yaw and pitch. It circles the pole star, which is opposite noon."""
    hour_rad = _DAWN_HOUR_ANGLE_RAD + math.tau * time_s / DAY_S
    pole = np.array([0, math.sin(_LATITUDE_RAD), math.cos(_LATITUDE_RAD)])
    noon = np.array([0, math.cos(_LATITUDE_RAD), -math.sin(_LATITUDE_RAD)])
    on_equator = math.cos(hour_rad) * noon + math.sin(hour_rad) * np.array([1, 0, 0])
    to_sun = math.cos(_DECLINATION_RAD) * on_equator + math.sin(_DECLINATION_RAD) * pole
    u, v = panorama_from_direction(to_sun).tolist()
    return math.remainder(360 * u - 180 + _NOON_YAW_DEG, 360), 90 - 180 * v


def _with_formula(sky: Sky, formula: Formula) -> Sky:
    return replace(sky, pixels=panorama_of(formula, sky.pose_deg))


def _strips(formula: Formula) -> Iterator[Pixels]:
    from .sampling import panorama_strips  # wgpu is loaded only once it is needed

    return panorama_strips(formula)
