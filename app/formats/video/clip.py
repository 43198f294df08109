"""A video file, and the facts that hold for all of its frames."""

import math
import re
from array import array
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NoReturn

import av
import numpy as np

from ...base.errors import SkyError, warn
from ..picture import check_size, damaged, unreadable
from .mp4_boxes import is_cut_off
from .spherical import SphericalTags

_STITCH = "stitch it with the camera's own software, and give the 360° video that it exports"


class Clip:
    """It keeps no file open. Times are seconds from the start of the first frame.

    The file itself counts in "ticks", each of which is `tick_s` long.
    """

    def __init__(self, path: Path, container: str, max_pixels: int) -> None:
        self.name, self.path, self._container = str(path), path.absolute(), container
        with self.opened() as file:
            stream = self._picture_stream(file)
            check_size(self.name, max(stream.width, 1), max(stream.height, 1), max_pixels)
            self.stream_index, self.codec = stream.index, stream.codec_context.codec.canonical_name
            self.tick_s: Fraction = stream.time_base
            self.frame_rate: Fraction = stream.guessed_rate or stream.average_rate or Fraction(30)
            self.pixel_aspect = float(stream.sample_aspect_ratio or 1)
            self.sound_count = len(file.streams.audio)

            # AVI stores no times for showing frames, and FFmpeg's guesses fail for these codecs.
            self.lacks_times = container == "avi" and self.codec in ("h264", "hevc")
            self.metadata: dict[str, str] = dict(file.metadata)
            first = next(self.decoded(stream, self.packets(file), on_damage=lambda: None), None)
            if first is None:
                raise damaged(self.name, "none of its frames can be decoded")
            self.first, self.first_tick = first, first.pts
            self.tags = SphericalTags.of(first)
            self.depth_bits: int = first.format.components[0].bits
            self.duration_s, self.is_cut_off = self._length(file, stream)

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """Yield PyAV's container. It is given this one file, and may open nothing else."""
        try:
            with (
                self.path.open("rb") as stream,
                av.open(
                    stream,
                    "r",
                    format=self._container,
                    options={"protocol_whitelist": "none"},
                    io_open=_refuse_to_open,
                    metadata_errors="replace",
                ) as file,
            ):
                yield file
        except av.FFmpegError as error:
            raise damaged(self.name, error.strerror) from None
        except OSError as error:
            raise unreadable(Path(self.name), error) from error

    def packets(self, file: Any) -> Iterator[Any]:
        for packet in packets_of(file, file.streams[self.stream_index]):
            if self.lacks_times:
                packet.pts = packet.dts
            yield packet

    def decoded(
        self, stream: Any, packets: Iterable[Any], on_damage: Callable[[], object]
    ) -> Iterator[Any]:
        """Yield the frames in these packets, passing over any that are damaged."""
        ticks_in_turn: deque[int] = deque()
        for packet in chain(packets, [None]):  # None asks for the frames that are held back
            try:
                frames = stream.decode(packet)
            except av.FFmpegError:
                on_damage()
                continue
            if self.lacks_times:
                ticks_in_turn.extend([packet.pts] if packet else [])
                for frame in frames:
                    frame.pts = ticks_in_turn.popleft() if ticks_in_turn else None
            yield from (frame for frame in frames if frame.pts is not None)

    def seconds(self, tick: int) -> float:
        return float((tick - self.first_tick) * self.tick_s)

    def last_tick_by(self, time_s: float) -> int:
        """Return the latest tick that counts as "at or before" this time.

        Matroska rounds times to a millisecond, so a frame may be stamped that little too late.
        """
        slack_s = min(float(self.tick_s) / 2, 0.0005) + 1e-6
        return int(self.first_tick + (max(time_s, 0) + slack_s) // self.tick_s)

    @cached_property
    def ticks(self) -> Sequence[int]:
        """When each frame starts, in order. This reads the whole file, but decodes nothing."""
        with self.opened() as file:
            found = array(
                "q", (tick_of(each) for each in self.packets(file) if not each.is_discard)
            )
        if len(ticks := set(found)) < len(found):
            warn(
                f"{self.name}: {len(found) - len(ticks)} frames repeat the time of another, as in "
                "files that were joined, and are left out; export it again to keep them"
            )
        in_order = array("q", sorted(tick for tick in ticks if tick >= self.first_tick))
        if self._container != "mov":  # whose index lists every frame, damaged or not
            self._warn_of_a_gap(in_order)
        return in_order

    def _warn_of_a_gap(self, ticks: Sequence[int]) -> None:
        """FFmpeg skips damage without a word, which leaves a gap in an otherwise even video."""
        steps = np.diff(ticks)
        is_gap = steps * float(self.tick_s * self.frame_rate) > 1.5
        if 0 < is_gap.sum() <= len(steps) // 20:
            start_s = self.seconds(ticks[int(is_gap.argmax())])
            warn(f"{self.name}: some frames are missing after {start_s:.2f} s; it may be damaged")

    def number_at(self, time_s: float) -> int:
        """Return the number of the frame that shows at this time. The first is 0."""
        return max(bisect_right(self.ticks, self.last_tick_by(time_s)) - 1, 0)

    def numbers(self, time_s: float | None, every_s: float | None) -> Sequence[int]:
        """Return the frames at `time_s` and then `every_s` apart, each once. With neither, all."""
        if not every_s:
            return range(len(self.ticks)) if time_s is None else [self.number_at(time_s)]
        start_s = time_s or 0.0
        count = max(math.ceil((self.duration_s - start_s - 1e-6) / every_s), 1)
        return sorted({self.number_at(start_s + index * every_s) for index in range(count)})

    def _picture_stream(self, file: Any) -> Any:
        cover = av.stream.Disposition.attached_pic
        streams = [each for each in file.streams.video if not each.disposition & cover]
        if not streams:
            raise SkyError(f"{self.name}: has no picture; give a 360° video or photo")
        if not (streams := [each for each in streams if each.codec_context]):
            raise SkyError(f"{self.name}: PyAV cannot decode its codec; export it as H.264")
        streams.sort(key=lambda each: -each.width * each.height)  # a smaller one is a preview
        sizes = [(each.width, each.height) for each in streams]
        if sizes.count(sizes[0]) > 1:
            raise SkyError(
                f"{self.name}: holds {sizes.count(sizes[0])} video streams, as the raw file of a "
                f"GoPro or an Insta360 does, and one alone is not the whole sky; {_STITCH}"
            )
        is_one_lens = re.search(r"_[01]0_\d+\.insv$", self.name.lower())
        if is_one_lens and sizes[0][0] == sizes[0][1]:
            raise SkyError(f"{self.name}: holds only one of an Insta360's two lenses; {_STITCH}")
        return streams[0]

    def _length(self, file: Any, stream: Any) -> tuple[float, bool]:
        """Return when the last frame ends, and whether the file promises more than it has."""
        promised_s = ((file.start_time or 0) + (file.duration or 0)) / av.time_base
        near_the_end = max(int((promised_s - 2) / self.tick_s), self.first_tick)
        for tick in (near_the_end, self.first_tick):
            with suppress(av.FFmpegError):
                file.seek(tick, stream=stream)
            ends_s, last_tick = self._ends_s(file, stream)
            if stream.index in ends_s:
                break
        duration_s = ends_s.get(stream.index, 0) - float(self.first_tick * self.tick_s)

        size, is_short = self.path.stat().st_size, False
        if self._container == "mov":
            is_short = is_cut_off(self.path)
        elif self._container == "mpegts":  # whose packets all have one of these sizes
            is_short = bool(size % 188 and size % 192)
        elif self._container == "matroska":
            promised_s = (file.duration or 0) / av.time_base
            is_short = max(ends_s.values(), default=0) < promised_s - 0.1 - 1 / self.frame_rate
        if self._container == "mov" and stream.duration and not is_short:
            # With uneven frame times, a packet's length may be that of another frame.
            stated_s = float(stream.duration * self.tick_s)
            duration_s = stated_s if self.seconds(last_tick) < stated_s < duration_s else duration_s
        return (duration_s if duration_s > 0 else float(1 / self.frame_rate)), is_short

    def _ends_s(self, file: Any, stream: Any) -> tuple[dict[int, float], int]:
        """Read on to the end. Return when each stream ends, and when the last frame starts."""
        ends_s: dict[int, float] = {}
        last_tick = self.first_tick
        for packet in (each for each in packets_of(file) if not each.is_discard):
            tick, length_s = tick_of(packet), (packet.duration or 0) * packet.time_base
            if packet.stream is stream:
                tick = packet.dts if self.lacks_times else tick
                last_tick, length_s = max(last_tick, tick), length_s or 1 / self.frame_rate
            end_s = float(tick * packet.time_base + length_s)
            ends_s[packet.stream.index] = max(end_s, ends_s.get(packet.stream.index, end_s))
        return ends_s, last_tick


def tick_of(packet: Any) -> int:
    return int(packet.dts if packet.pts is None else packet.pts)


def packets_of(file: Any, *streams: Any) -> Iterator[Any]:
    """Yield the whole packets, up to the end of the file or the place where it is cut off."""
    with suppress(av.InvalidDataError, av.EOFError):
        for packet in file.demux(*streams):
            if packet.size and not packet.is_corrupt and (packet.pts, packet.dts) != (None, None):
                yield packet


def _refuse_to_open(url: str, *_: object) -> NoReturn:
    raise SkyError(f"the video refers to {url}, which is not opened; give that file itself")
