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
from .advice import options_to_try, pole_to_pole_span_deg, spelled_together
from .detection import Detection, NotASkyError, PanoramaDetection
from .image import detect_image
from .recorded import adjusted
from .seams import LEVEL, tones
from .shapes import SPHERE_ASPECT
from .stereo import first_eye

_MESH = "its metadata gives a mesh projection, which is not read"
_ASPECT_TOLERANCE = 0.05  # 5%, which allows for sides that were rounded to suit a codec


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
        # Stop at a sure layout, or at two that agree. A refusal may be only a title card.
        if is_sure or (agreeing and isinstance(verdict, Detection)):
            verdicts = agreeing or verdicts[-1:]
            break
    assert first
    verdicts = verdicts or [(_verdict(first, tags, options, order), first)]
    kinds = [_kind(verdict) for verdict, _ in verdicts]
    found, picture = verdicts[kinds.index(max(kinds, key=kinds.count))]
    if isinstance(found, NotASkyError):
        advice = options_to_try(picture, options.stereo or tags.stereo)
        size = f"{picture.width}x{picture.height}"
        why = "looks like an ordinary flat video: it has no 360° metadata"
        raise SkyError(
            f"{picture.name}: {_MESH if tags.has_mesh else why}, and its {size} frames show no "
            f"layout. {advice}"
        )
    return found, picture


def doubts(
    found: Detection,
    frame: Picture,
    tags: SphericalTags,
    options: ReadingOptions,
    pixel_aspect: float,
) -> list[str]:
    """Return a warning for each way in which the metadata may have given a wrong picture."""
    if tags.has_mesh and not (options.layout or options.span):
        return [
            f"{_MESH}, so it is taken as {found.layout.name} from its pixels alone; if that looks "
            f"wrong, name its layout, as in {spelled('layout', 'eac')}, or "
            f"{spelled_together(stereo='side-by-side', layout='fisheye')} for VR180"
        ]
    is_said_whole = found.basis == "tags" and found.layout == tags.layout == Equirect()
    if not (is_said_whole and isinstance(found, PanoramaDetection)) or options.span:
        return []
    eye = first_eye(frame, found.stereo)
    aspects = (eye.aspect, eye.aspect * pixel_aspect)
    if any(abs(each / SPHERE_ASPECT - 1) <= _ASPECT_TOLERANCE for each in aspects):
        return []
    remedies = []
    if not found.stereo:
        stereo = "side-by-side" if eye.aspect > SPHERE_ASPECT else "over-under"
        remedies.append(f"{spelled('stereo', stereo)} if it has two eyes")
    if eye.aspect < SPHERE_ASPECT:
        part = spelled_together(layout="equirect", span=pole_to_pole_span_deg(eye))
        remedies.append(f"{part} if it is a part of a sphere")
    else:
        remedies.append(f"{spelled_together(layout='equirect', span=360)} if it lacks the poles")
    return [
        f"its metadata says that it is a whole sphere, but {'each eye' if found.stereo else 'it'} "
        f"is {eye.width}x{eye.height}, not 2:1, so it is stretched to fit; if that looks wrong, "
        f"pass {', or '.join(remedies)}"
    ]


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
    is_tagged = tags.layout is not None and options.layout in (None, tags.layout.name)
    if isinstance(lens := tags.layout, Equirect) and is_tagged and not order:
        stereo = None if stereo == "none" else stereo
        lens = adjusted(lens, first_eye(picture, stereo), options)
        pose_deg = options.pose or tags.pose_deg
        return PanoramaDetection(
            layout=lens,
            basis="tags",
            reason="its spherical metadata says so",
            stereo=stereo,
            pose_deg=pose_deg,
            initial_view=InitialView(*facing_deg(lens, pose_deg)),
            gpano_tags={},
        )

    is_cube = is_tagged and tags.layout is WIDE_GRID
    if is_cube:  # its second eye has been cropped away already
        options = options.changed(layout=WIDE_GRID.name).without(["stereo"])
    else:
        options = options.changed(stereo=stereo)
    try:
        found = detect_image(picture, options, order)
    except NotASkyError as refusal:
        return refusal
    if is_cube:
        return replace(found, basis="tags", reason="its spherical metadata says so")
    is_said = options.layout or options.span or noted_layout(picture.description)
    if isinstance(found.layout, Cylinder) and not is_said:  # more likely a widescreen film
        return NotASkyError()
    return found
