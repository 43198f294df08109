"""Converting a video to another video, frame by frame, with its timing and its sound."""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import numpy as np

from ..arrays import Pixels
from ..bake.tiles import Shape
from ..base.errors import SkyError, warn
from ..base.output import refuse_to_replace
from ..base.progress import progress
from ..base.spelling import spelled
from ..formats.video import check_mp4
from ..formats.video.mp4_boxes import has_spherical_tags
from ..formats.video.timing import Timing
from ..formats.video.writer import Soundtrack, write_mp4
from ..layouts.cube import FACES
from ..layouts.equirect import EQUIRECT
from ..layouts.layout import SkyLayout
from ..layouts.table import LAYOUTS
from ..options.commands import ConvertOptions
from ..sky.model import Sky, Video
from ..sky.video import frames_of
from .ownership import replacing
from .plan import check_options, spanned
from .reshape import Change, Reshaper, shape_for

_NOT_FOR_VIDEO = ("engine", "views", "time", "every", "output_order", "prefilter", "compress")
_ALPHA_IS_LOST = (
    ".mp4 cannot hold the video's alpha, so what it hid is shown; give a folder, to keep it in "
    "PNG frames"
)


def convert_video(
    sky: Sky, video: Video, path: Path, options: ConvertOptions, reshaper: Reshaper
) -> str:
    """Write the video, and return a line that says what it is."""
    layout = _layout(path, options)
    shape, timing = _even(shape_for(sky, layout, options), path, options), Timing.of(video.clip)
    size = layout.packed_size(shape.width, shape.height)
    check_mp4(path, size, timing.count, spelled(layout.size_option))
    refuse_to_replace(sky.files, [path])
    for loss in _losses(sky, layout, options):
        warn(f"{path}: {loss}")
    tonemap = options.tonemap or ("neutral" if sky.hdr else "none")
    change = Change(
        shape,
        np.dtype(np.uint8),
        rotation_deg=options.sky_rotation,
        exposure=options.exposure,
        tonemap=tonemap,
        is_nearest=options.is_nearest,
    )

    with (
        replacing(path, force=options.force) as (draft,),
        progress(timing.count, "converting") as advance,
    ):

        def frames() -> Generator[Pixels, None, None]:
            has_lost_alpha = False
            for frame in frames_of(sky, range(timing.count)):
                if not has_lost_alpha and frame.with_alpha().pixels.alpha:
                    has_lost_alpha = True
                    warn(f"{path}: {_ALPHA_IS_LOST}")
                images = dict(reshaper.images(frame, change))
                yield layout.pack([images[index] for index in range(shape.image_count)])
                advance()

        with closing(frames()) as converted:
            sound = Soundtrack(video.clip, keeps_location=options.keep_location)
            write_mp4(converted, draft, size, timing, sound, layout, options.quality)
    return f"{path}: a {size[0]}x{size[1]} video of {timing.duration_s:.1f} s, as {layout.name}"


def _layout(path: Path, options: ConvertOptions) -> SkyLayout:
    if path.suffix.lower() != ".mp4":
        raise SkyError(f"{path}: video is written only as MP4; end the name in .mp4")
    for name in _NOT_FOR_VIDEO:
        if name in options.given:
            raise SkyError(
                f"{path}: {spelled(name)} is for pictures, and this is a video; leave it out, "
                "or give a folder or an image"
            )
    layout = LAYOUTS[options.to] if options.to else EQUIRECT
    if layout is FACES:
        raise SkyError(f"{path}: a video holds one picture; give {spelled('to', '3x2')} for a cube")
    check_options(layout, ".mp4", options)
    return spanned(layout, options)


def _even(shape: Shape, path: Path, options: ConvertOptions) -> Shape:
    """Round the sides up, as a video keeps one colour for each block of 2×2 pixels."""
    width = shape.width + shape.width % 2
    if width != shape.width and (options.width or options.face_size):
        warn(f"{path}: players need even sides, so {width} is used for {shape.width}")
    _, height = shape.layout.size_at(width)
    return Shape(shape.layout, width, height + height % 2)


def _losses(sky: Sky, layout: SkyLayout, options: ConvertOptions) -> list[str]:
    losses = []
    if sky.hdr and not options.tonemap:
        losses.append(f"is not HDR, so the sky is tone-mapped; {spelled('tonemap')} says how")
    elif sky.pixels.dtype == np.uint16:
        losses.append("has 8 bits, and the source had more")
    if sky.metadata.get("stereo"):
        losses.append("holds only one of the two eyes")
    if options.is_nearest:
        losses.append("does not keep the exact values; write PNG frames for that")
    if not has_spherical_tags(layout):
        losses.append(
            f"the 360° video standard has no tag for {layout.name}, so other players may show it "
            "flat; it has tags for equirect and 3x2"
        )
    return losses
