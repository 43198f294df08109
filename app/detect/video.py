"""A video's layout, from its metadata or else from a few of its frames."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.picture import Picture
from ..formats.video.spherical import SphericalTags
from ..layouts.conventions import Convention
from ..layouts.cylinder import Cylinder
from ..layouts.equirect import Equirect
from ..layouts.framing import facing_deg
from ..layouts.grids import WIDE_GRID
from ..layouts.table import noted_layout
from ..options.reading import ReadingOptions
from ..sky.model import InitialView
from .detection import Detection, NotASkyError, PanoramaDetection
from .image import detect_image
from .seams import LEVEL, tones


def detect_video(
    samples: Iterable[Picture],
    tags: SphericalTags,
    options: ReadingOptions,
    order: Convention | None,
) -> tuple[Detection, Picture]:
    """Return the layout, and the frame that it was judged from. The samples are taken as needed."""
    verdicts: list[tuple[Detection | NotASkyError, Picture]] = []
    first = None
    for picture in samples:
        first = first or picture
        if not _shows_something(picture):
            continue
        verdict = _verdict(picture, tags, options, order)
        is_sure = isinstance(verdict, Detection) and not verdict.notes
        agreeing = [each for each in verdicts if _kind(each[0]) == _kind(verdict)]
        verdicts.append((verdict, picture))
        # A title card may hide the sky, so a refusal waits for all the samples.
        if is_sure or (agreeing and isinstance(verdict, Detection)):
            verdicts = agreeing or verdicts[-1:]
            break
    assert first
    verdicts = verdicts or [(_verdict(first, tags, options, order), first)]
    kinds = [_kind(verdict) for verdict, _ in verdicts]
    found, picture = verdicts[kinds.index(max(kinds, key=kinds.count))]
    if isinstance(found, NotASkyError):
        raise SkyError(
            f"{picture.name}: looks like an ordinary flat video: it has no 360° metadata, and its "
            f"{picture.width}x{picture.height} frames show no layout; give a 360° video, or name "
            f"its layout, as in {spelled('layout', 'equirect')}"
        )
    return found, picture


def _shows_something(picture: Picture) -> bool:
    """Tell whether a frame is more than black, or the first moments of a fade."""
    step = picture.width // 64 + 1
    shades = tones(picture.read()[::step, ::step], 0.18)
    return bool(np.ptp(np.percentile(shades.mean(axis=-1), [10, 90])) > 16 * LEVEL)


def _kind(verdict: Detection | NotASkyError) -> tuple[str, str | None] | None:
    if isinstance(verdict, NotASkyError):
        return None
    return verdict.layout.name, verdict.stereo if isinstance(verdict, PanoramaDetection) else None


def _verdict(
    picture: Picture, tags: SphericalTags, options: ReadingOptions, order: Convention | None
) -> Detection | NotASkyError:
    stereo = options.stereo or tags.stereo
    is_overridden = options.span or options.horizon is not None or order
    is_tagged = tags.layout is not None and options.layout in (None, tags.layout.name)
    if isinstance(lens := tags.layout, Equirect) and is_tagged and not is_overridden:
        pose_deg = options.pose or tags.pose_deg
        return PanoramaDetection(
            layout=lens,
            basis="tags",
            reason="its spherical metadata says so",
            stereo=None if stereo == "none" else stereo,
            pose_deg=pose_deg,
            initial_view=InitialView(*facing_deg(lens, pose_deg)),
            gpano_tags={},
        )

    is_cube = is_tagged and tags.layout is WIDE_GRID
    options = options.changed(**({"layout": WIDE_GRID.name} if is_cube else {"stereo": stereo}))
    try:
        found = detect_image(picture, options.without(["stereo"] * is_cube), order)
    except NotASkyError as refusal:
        return refusal
    if is_cube:
        return replace(found, basis="tags", reason="its spherical metadata says so")
    is_said = options.layout or options.span or noted_layout(picture.description)
    if isinstance(found.layout, Cylinder) and not is_said:  # a wide film, not a phone's sweep
        return NotASkyError()
    return found
