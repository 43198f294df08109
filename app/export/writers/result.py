"""Describing a sky that has been written: one line for the user, and the code for an engine."""

import math
from dataclasses import dataclass

from ...engines.engine import Sunlight, Written
from ...options.commands import ConvertOptions
from ...sky.metering import exposure_stops
from ..plan import Plan


@dataclass(frozen=True)
class Result:
    summary: str  # where it is, and what it is
    loading_code: str | None = None  # for an engine
    kind: object = None  # the loading code for results of one kind differs only in file names


def result_of(
    plan: Plan, options: ConvertOptions, stored_as: str = "", level_count: int = 1
) -> Result:
    target, shape, is_float = plan.target, plan.shape, plan.change.dtype.kind == "f"
    summary = f"{target.path}: {target.layout.summary(shape.width, shape.height)}"
    if stored_as:
        summary += f", as {stored_as}"
    if not target.form:
        return Result(summary)
    written = Written(
        path=target.relative_path,
        on_disk=target.path,
        files=tuple(file.name for file in target.files),
        suffix=target.suffix,
        is_float=is_float,
        needs_tonemap=is_float and plan.sky.hdr and not options.tonemap,
        face_size=math.ceil(shape.texels_around / 4),
        prefilter=options.prefilter,
        level_count=level_count,
        compress=options.compress,
        sun=_sunlight(plan, options),
    )
    return Result(summary, target.form.code(written), (target.layout, target.suffix, written.sun))


def _sunlight(plan: Plan, options: ConvertOptions) -> Sunlight | None:
    """Return the sky's sun as it was written, with the user's rotation and exposure."""
    from ...sky.shader_sky import for_measuring
    from ...sky.sun import find_sun

    if not (sun := find_sun(for_measuring(plan.sky))):
        return None
    gain = 2 ** exposure_stops(plan.sky, plan.change.exposure)
    is_linear = plan.change.dtype.kind == "f" and plan.change.tonemap == "none"
    irradiance = None
    if sun.irradiance and is_linear:
        red, green, blue = (gain * each for each in sun.irradiance)
        irradiance = red, green, blue
    yaw_deg = math.remainder(sun.yaw_deg + options.sky_rotation, 360)
    return Sunlight(yaw_deg, sun.pitch_deg, sun.radius_deg, irradiance)
