"""Encoding frames as H.264 in an MP4, one at a time."""

import math
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.video.reformatter import Colorspace, Interpolation, VideoReformatter

from ...arrays import Pixels
from ...base.version import SOFTWARE
from ...layouts.layout import Size, SkyLayout
from . import mp4_boxes
from .clip import Clip
from .failure import explained, logged, mux
from .sound import Sound
from .timing import Timing

_DEFAULT_QUALITY = 70
_EXACTLY = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INP


@dataclass(frozen=True)
class Soundtrack:
    clip: Clip
    start_s: float = 0.0
    end_s: float = math.inf
    keeps_location: bool = False


def write_mp4(
    frames: Iterable[Pixels],
    path: Path,
    size: Size,
    timing: Timing,
    soundtrack: Soundtrack | None = None,
    layout: SkyLayout | None = None,
    quality: int | None = None,
) -> None:
    """Write 8-bit sRGB frames of even width and height. `layout` sets the spherical tags."""
    is_tagged = layout is not None and mp4_boxes.has_spherical_tags(layout)
    metadata = {"encoding_tool": SOFTWARE} | ({"comment": mp4_boxes.PADDING} if is_tagged else {})
    # Close the sound's source separately, or a full disk would be reported as damage to it.
    with closing(ExitStack()) as sources, explained(), ExitStack() as files:
        # With faststart, a browser can play the file before it has all arrived.
        out = files.enter_context(
            av.open(str(path.absolute()), "w", "mp4", options={"movflags": "+faststart"})
        )
        out.metadata.update(metadata | ({"description": layout.note} if layout else {}))
        if soundtrack:
            out.metadata.update(soundtrack.clip.descriptive_tags)
            if not soundtrack.keeps_location:
                out.metadata.pop("location", None)
        stream = _add_picture_stream(out, size, timing, quality or _DEFAULT_QUALITY)
        sound = None
        if soundtrack and soundtrack.clip.sound_count:
            clip, start_s, end_s = soundtrack.clip, soundtrack.start_s, soundtrack.end_s
            sound = Sound(clip, sources.enter_context(clip.opened()), out, start_s, end_s)
        with logged():
            out.start_encoding()
        _encode(frames, out, stream, timing, sound)
    if layout and is_tagged:
        mp4_boxes.add_spherical_tags(path, layout)


def _add_picture_stream(out: Any, size: Size, timing: Timing, quality: int) -> Any:
    # x264's rate factor falls as quality rises. Avoid 0, whose profile few players support.
    rate_factor = min(max(round(0.6 * (100 - quality)), 1), 51)
    stream = out.add_stream("libx264", rate=timing.frame_rate, options={"crf": str(rate_factor)})
    stream.width, stream.height, stream.pix_fmt = *size, "yuv420p"
    codec = stream.codec_context
    stream.time_base = codec.time_base = timing.tick_s
    # Tag the colours, or players will guess. These are ITU-T H.273's codes for BT.709 and sRGB.
    codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range = 1, 1, 13, 1
    return stream


def _encode(
    frames: Iterable[Pixels], out: Any, stream: Any, timing: Timing, sound: Sound | None
) -> None:
    reformatter, lengths = VideoReformatter(), dict[int, int]()

    def put(frame: Any) -> None:
        for packet in stream.encode(frame):
            packet.duration = lengths.pop(packet.pts)
            mux(out, [packet])

    for pixels, (tick, end_tick) in zip(frames, timing.spans, strict=True):
        rgb = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), "rgb24")
        frame = reformatter.reformat(
            rgb,
            format="yuv420p",
            dst_colorspace=Colorspace.ITU709,
            dst_color_range="MPEG",
            interpolation=_EXACTLY,
        )
        frame.pts, frame.time_base, lengths[tick] = tick, timing.tick_s, end_tick - tick
        put(frame)
        if sound:
            sound.copy_until(float(tick * timing.tick_s))
    put(None)
    if sound:
        sound.finish()
