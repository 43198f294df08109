"""An MP4 of a moving sky, or of a part of it. A video keeps its timing and its sound."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from itertools import islice

import numpy as np

from ...arrays import Pixels
from ...bake.tiles import Shape
from ...base.errors import warn
from ...base.progress import progress
from ...base.spelling import spelled
from ...formats.video import check_mp4
from ...formats.video.mp4_boxes import has_spherical_tags
from ...formats.video.writer import Soundtrack, write_mp4
from ...sky.model import Sky
from ...sky.video import clip_of
from ..excerpt import every_frame, timing_of
from ..ownership import replacing
from ..plan import Plan
from ..reshape import in_order
from ..targets import Target
from ..values import Values
from .result import Result
from .writer import Writer

_ALPHA_IS_LOST = (
    ".mp4 cannot hold the video's alpha, so what it hid is shown; give a folder, to keep it in "
    "PNG frames"
)


class VideoWriter(Writer[Result]):
    """One plan, made from the first frame, serves for all of them."""

    def shape_for(self, sky: Sky, target: Target) -> Shape:
        """Round the sides up to even numbers, as a video has one colour for each 2×2 pixels."""
        wanted = super().shape_for(sky, target).width
        width = wanted + wanted % 2
        if width != wanted and (self.options.width or self.options.face_size):
            warn(f"{target.path}: players need even sides, so {width} is used for {wanted}")
        _, height = target.layout.size_at(width)
        return Shape(target.layout, width, height + height % 2)

    def values_for(self, sky: Sky, target: Target) -> Values:
        options, losses = self.options, []
        if sky.hdr and not options.tonemap:
            losses.append(f"is not HDR, so the sky is tone-mapped; {spelled('tonemap')} says how")
        elif sky.pixels.dtype == np.uint16:
            losses.append("has 8 bits, and the source had more")
        if sky.metadata.get("stereo"):
            losses.append("holds only one of the two eyes")
        if options.is_nearest:
            losses.append("does not keep the exact values; write PNG frames for that")
        if not has_spherical_tags(target.layout):
            losses.append(
                f"the 360° video standard has no tag for {target.layout.name}, so other players "
                "may show it flat; it has tags for equirect and 3x2"
            )
        tonemap = options.tonemap or ("neutral" if sky.hdr else "none")
        return Values(sky, np.dtype(np.uint8), tonemap, losses)

    def check_size(self, plan: Plan) -> None:
        shape, frame_count = plan.shape, timing_of(plan.sky, self.options).count
        size_option = spelled(shape.layout.size_option)
        check_mp4(plan.target.path, shape.packed_size, frame_count, size_option)

    def write(self, plan: Plan) -> Result:
        path, layout, size = plan.target.path, plan.target.layout, plan.shape.packed_size
        timing = timing_of(plan.sky, self.options)
        sound = self._soundtrack(plan.sky, timing.duration_s)
        with (
            replacing(path, force=self.options.force) as (draft,),
            progress(timing.count, "converting") as advance,
            closing(self._pictures(plan, timing.count, advance)) as pictures,
        ):
            write_mp4(pictures, draft, size, timing, sound, layout, self.options.quality)
        what = f"a {size[0]}x{size[1]} video of {timing.duration_s:.1f} s"
        return Result(f"{path}: {what}, as {layout.name}")

    def _soundtrack(self, sky: Sky, length_s: float) -> Soundtrack | None:
        clip, start_s = clip_of(sky), self.options.time or 0.0
        end_s = start_s + length_s if self.options.duration else math.inf
        return Soundtrack(clip, start_s, end_s, self.options.keep_location) if clip else None

    def _pictures(
        self, plan: Plan, count: int, advance: Callable[[], object]
    ) -> Generator[Pixels, None, None]:
        has_lost_alpha = False
        for frame in islice(every_frame(plan.sky, self.options).skies, count):
            if not has_lost_alpha and frame.with_alpha().pixels.alpha:
                has_lost_alpha = True
                warn(f"{plan.target.path}: {_ALPHA_IS_LOST}")
            yield plan.target.layout.pack(in_order(self.reshaper.images(frame, plan.change)))
            advance()


WRITER = VideoWriter
