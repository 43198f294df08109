"""What a sky is, and what is wrong with it, for people or as JSON."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Pixels
from ..base.file_names import printable
from ..base.progress import activity
from ..detect.seam_report import goes_right_round, report_edges, report_seam
from ..layouts.band import Band
from ..layouts.equirect import Equirect
from ..layouts.extent import LEVEL_POSE, Extent, extent_of
from ..sky.model import Cube, InitialView, Panorama, Sky
from ..sky.sun import Sun, find_sun


def print_info(
    sky: Sky, as_json: bool, extra: Mapping[str, Any] | None = None, in_batch: bool = False
) -> None:
    """Print a sky's report. In a batch, JSON takes one line and text ends with a blank line."""
    with activity(f"measuring {Path(sky.name).name}"):
        facts = describe(sky)
    if as_json:
        facts |= extra or {}
        text = json.dumps(facts, indent=None if in_batch else 2, default=lambda a: a.tolist())
        print(text, flush=True)
        return
    rows = _lines(sky, facts, extra or {})
    lines = [f"  {label:<12} {printable(text)}" for label, text in rows]
    print(printable(sky.name), *lines, sep="\n", end="\n\n" if in_batch else "\n", flush=True)


def describe(sky: Sky) -> dict[str, Any]:
    """Return the facts about a sky. This reads every pixel, so a damaged file raises SkyError."""
    sky = sky.typical()
    shape = _cube(sky, sky.pixels) if isinstance(sky.pixels, Cube) else _panorama(sky.pixels)
    value_range, sun = _range_and_sun(sky)
    late_warnings = sky.pixels.warnings if isinstance(sky.pixels, Panorama) else []
    return {
        "name": sky.name,
        "layout": sky.layout,
        "reason": sky.reason,
        **shape,
        "format": sky.video.clip.codec if sky.video else sky.file_format,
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
    seam = report_seam(panorama) if lens.wraps else None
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


def _sun_line(sun: dict[str, Any] | None) -> str:
    if sun is None:
        return "none found"
    place = "yaw {yaw_deg:g}, pitch {pitch_deg:g}, radius {radius_deg:g} degrees".format(**sun)
    if sun["irradiance"] is None:
        return f"{place}; clipped, so its strength is unknown"
    return "{}; irradiance {:g}, {:g}, {:g}".format(place, *sun["irradiance"])


def _lines(sky: Sky, facts: dict[str, Any], extra: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "layout", f"{facts['layout']}: {facts['reason']}"
    size = f"{facts['width']}x{facts['height']}"
    if "face_size" in facts:
        faces = "six faces of {0}x{0}".format(facts["face_size"])
        yield "size", f"{size}, {faces}" if facts["width"] != facts["height"] else faces
    else:
        yield "size", "{}, covering {:g} by {:g} degrees".format(size, *facts["coverage_deg"])
    space = "linear HDR" if facts["hdr"] else "sRGB"
    alpha = ", with alpha" if facts["alpha"] else ", no alpha"
    yield "pixels", f"{facts['format']}, {facts['depth']}, {space}{alpha}"
    if video := facts.get("video"):
        length = "{duration_s:.2f} s, {frames} frames, {fps:g} a second, {bits} bits".format(
            **video
        )
        yield "video", f"{length}, {'with' if video['sound'] else 'no'} sound"
    yield "range", "{:.5g} to {:.5g}".format(*facts["range"])
    yield "sun", _sun_line(facts["sun"])
    if "edges" in facts:
        yield from _edge_lines(**facts["edges"])
    if seam := facts.get("seam"):
        yield "edges", f"{_seam_verdict(sky, seam['is_open'])}; mean jump {seam['jump']:.1f} of 255"
    if any(facts["pose_deg"]):
        yield "pose", "pitch {:.4g}, roll {:.4g} degrees".format(*facts["pose_deg"])
    if facts["initial_view"] != asdict(InitialView()):
        angles = {name: angle for name, angle in facts["initial_view"].items() if angle is not None}
        yield "first view", ", ".join(f"{name} {angle:.4g}" for name, angle in angles.items())
    for name, value in {**facts["metadata"], **extra}.items():
        if name != "image_size":
            yield from _nested_lines(name.replace("_", " "), value)
    for warning in facts["warnings"]:
        yield "warning", warning


def _seam_verdict(sky: Sky, is_open: bool) -> str:
    if not is_open:
        return "left and right meet"
    panorama = sky.typical().pixels
    if isinstance(panorama, Panorama) and goes_right_round(panorama):
        return "open seam: it goes right round, but a line or a step shows at the join"
    return "open seam: left and right do not meet"


def _edge_lines(
    errors: dict[str, float], apart: tuple[str, ...], suspects: tuple[str, ...]
) -> Iterator[tuple[str, str]]:
    worst = max(errors, key=errors.__getitem__)
    mean = sum(errors.values()) / len(errors)
    jumps = f"mean jump {mean:.1f} of 255, worst {errors[worst]:.1f} at {worst}"
    yield "edges", f"{12 - len(apart)} of 12 meet; {jumps}"
    for suspect in suspects:
        yield "", suspect


def _nested_lines(label: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping):
        texts = [f"{name}: {item}" for name, item in value.items()]
    elif isinstance(value, list | tuple | np.ndarray) and np.ndim(value) == 2:
        texts = [" ".join(f"{number:10.5f}" for number in row) for row in value]
    else:
        texts = [str(value)]
    for number, text in enumerate(texts):
        yield "" if number else label, text
