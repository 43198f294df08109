"""What a sky is, and what is wrong with it: the dictionary that `info` returns and prints."""

import json
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ..arrays import Pixels
from ..detect.seam_report import report_edges, report_seam
from ..layouts.band import Band
from ..layouts.equirect import Equirect
from ..layouts.extent import LEVEL_POSE, Extent, extent_of
from ..sky.formula import DRAFT_DETAIL
from ..sky.model import Cube, Panorama, Sky
from ..sky.shader_sky import for_measuring, in_less_detail
from ..sky.sun import Sun, find_sun


def facts_about(sky: Sky, with_harmonics: bool, adapter: str | None) -> dict[str, Any]:
    """Return only what JSON can hold. This reads every pixel, so a damaged file raises SkyError."""
    harmonics = {"harmonics": _harmonics(sky, adapter)} if with_harmonics else {}
    text = json.dumps(_described(sky) | harmonics, default=lambda array: array.tolist())
    return dict(json.loads(text))


def _described(sky: Sky) -> dict[str, Any]:
    sky = sky.typical()
    shape = _cube(sky, sky.pixels) if isinstance(sky.pixels, Cube) else _panorama(sky.pixels)
    value_range, sun = _range_and_sun(for_measuring(sky))
    late_warnings = sky.pixels.warnings if isinstance(sky.pixels, Panorama) else []
    return {
        "name": sky.name,
        "layout": sky.layout,
        "reason": sky.reason,
        **shape,
        "format": sky.file_format,
        "depth": sky.pixels.dtype.name,
        "hdr": sky.hdr,
        "alpha": sky.with_alpha().pixels.alpha is not None,
        "range": value_range,
        "sun": _sun(sun) if sun else None,
        **sky.motion.facts(),
        "pose_deg": list(sky.pose_deg),
        "initial_view": asdict(sky.initial_view),
        "files": [str(path) for path in sky.files],
        "metadata": dict(sky.metadata),
        "warnings": list(dict.fromkeys((*sky.warnings, *late_warnings))),
    }


def _cube(sky: Sky, cube: Cube) -> dict[str, Any]:
    width, height = sky.metadata.get("image_size", (cube.size, cube.size))
    edges = asdict(report_edges(cube.faces))
    return {"width": width, "height": height, "face_size": cube.size, "edges": edges}


def _panorama(panorama: Panorama) -> dict[str, Any]:
    lens = panorama.lens
    band = lens if isinstance(lens, Band) else Equirect()
    extent = extent_of(lens, LEVEL_POSE) or Extent(0.0, 360.0, 90.0, -90.0)
    seam = report_seam(in_less_detail(panorama, DRAFT_DETAIL)) if lens.wraps else None
    return {
        "width": panorama.width,
        "height": panorama.height,
        "coverage_deg": [round(extent.width_deg, 2), round(extent.top_deg - extent.bottom_deg, 2)],
        "crop": asdict(band),
        **({} if lens is band else {"lens": asdict(lens)}),
        **({"seam": asdict(seam)} if seam else {}),
    }


def _range_and_sun(sky: Sky) -> tuple[list[float], Sun | None]:
    """Measure both in one pass, as each pass over a streamed panorama decodes it again."""
    extremes: list[float] = []

    def measured(part: Pixels) -> Pixels:
        part = part.astype(np.float32) if part.dtype == np.float16 else part  # much faster
        extremes.extend((part.min().item(), part.max().item()))
        return part

    if isinstance(pixels := sky.pixels, Cube):
        for face in pixels.faces:
            measured(face)
    else:
        sky = replace(sky, pixels=replace(pixels, strips=lambda: map(measured, pixels.parts())))
    sun = find_sun(sky)
    return [min(extremes), max(extremes)], sun


def _sun(sun: Sun) -> dict[str, Any]:
    # Adding 0.0 turns a negative zero into zero.
    return {
        "yaw_deg": round(sun.yaw_deg, 2) + 0.0,
        "pitch_deg": round(sun.pitch_deg, 2) + 0.0,
        "radius_deg": round(sun.radius_deg, 2),
        "irradiance": sun.irradiance and [float(f"{value:.4g}") for value in sun.irradiance],
    }


def _harmonics(sky: Sky, adapter: str | None) -> Any:
    # Imported only here, since nothing else in this file needs a GPU.
    from ..bake.resample import Resampler
    from ..bake.tiles import Shape
    from ..gpu.device import get_device
    from ..scene.daylight import harmonics

    images = dict(Resampler(get_device(adapter), sky.pixels, Shape.cube(128), np.float32).images())
    return harmonics(np.stack([images[face] for face in range(6)])).round(6).tolist()
