"""Printing the facts about a sky, for people or as JSON."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..base.file_names import printable
from ..detect.seam_report import goes_right_round
from ..sky.model import InitialView, Panorama, Sky


def print_info(sky: Sky, facts: dict[str, Any], as_json: bool, in_batch: bool) -> None:
    """Print a sky's report. In a batch, JSON takes one line and text ends with a blank line."""
    if as_json:
        print(json.dumps(facts, indent=None if in_batch else 2), flush=True)
        return
    rows = _lines(sky, facts)
    lines = [f"  {label:<12} {printable(text)}" for label, text in rows]
    print(printable(sky.name), *lines, sep="\n", end="\n\n" if in_batch else "\n", flush=True)


def _sun_line(sun: dict[str, Any] | None) -> str:
    if sun is None:
        return "none found"
    place = "yaw {yaw_deg:g}, pitch {pitch_deg:g}, radius {radius_deg:g} degrees".format(**sun)
    if sun["irradiance"] is None:
        return f"{place}; clipped, so its strength is unknown"
    return "{}; irradiance {:g}, {:g}, {:g}".format(place, *sun["irradiance"])


def _lines(sky: Sky, facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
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
        if seam["is_open"] and not sky.formula:  # a shader has no picture to blend
            yield "remedy", "convert it with --repair seam, which blends the join"
    if any(facts["pose_deg"]):
        yield "pose", "pitch {:.4g}, roll {:.4g} degrees".format(*facts["pose_deg"])
    if facts["initial_view"] != asdict(InitialView()):
        angles = {name: angle for name, angle in facts["initial_view"].items() if angle is not None}
        yield "first view", ", ".join(f"{name} {angle:.4g}" for name, angle in angles.items())
    harmonics = {"harmonics": facts["harmonics"]} if "harmonics" in facts else {}
    for name, value in {**sky.typical().metadata, **harmonics}.items():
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
