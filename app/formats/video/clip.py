"""A video file, and the facts that hold for all of its frames."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import av

from ...base.errors import SkyError, warn
from ..picture import check_size, damaged, unreadable
from . import matroska, mp4_boxes
from .decoder import decoded, decoder_for, has_alpha_beside
from .packets import packets_of, placed, tick_of
from .spherical import SphericalTags
from .tags import descriptive_tags
from .timeline import Timeline

# Building a timeline means reading the whole file. So a file that is larger than this, and has an
# index, is opened without one, and is played and searched by its stored times.
# Converting or recording it still builds the timeline.
_QUICKLY_READ_BYTES = 256 * 2**20
_TAIL_S = 2  # how much of such a file is read to find its end
# An intact file may be shorter than its stated length by this much, plus one frame.
_SHORTFALL_S = 0.1
_STITCH = "stitch it with the camera's own software, and give the 360° video that it exports"


class Clip:
    """A video file's properties. It keeps no file open.

    Times are in seconds from the start of the first frame.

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

            # AVI stores no presentation times, and FFmpeg guesses them wrongly for these codecs.
            self.lacks_times = container == "avi" and self.codec in ("h264", "hevc")
            self.metadata: dict[str, str] = dict(file.metadata)
            self.descriptive_tags = descriptive_tags(self.metadata)
            self._stated_end_s = (file.duration or 0) / av.time_base
            self._has_subtitles = bool(file.streams.subtitles)
            self._stated_ticks: int | None = stream.duration if container == "mov" else None
            has_webm_alpha = has_alpha_beside(stream)

        self.known_timeline: Timeline | None = None
        if container == "mpegts" or self.path.stat().st_size <= _QUICKLY_READ_BYTES:
            self.known_timeline = self._read_timeline()
        # Only the default decoder attaches the file's tags to a frame.
        self.first = self._first_frame(with_alpha=False)
        self.tags = SphericalTags.of(self.first, self.path, container)
        self.display_matrix = bytes(self.first.side_data.get("DISPLAYMATRIX") or b"")
        if has_webm_alpha:
            self.first = self._first_frame(with_alpha=True)
        self.first_tick: int = self.first.pts
        self.depth_bits: int = self.first.format.components[0].bits
        ending = self.known_timeline or self._read_tail()
        self.is_cut_off = self._is_cut_off(ending)
        self.duration_s = self._duration_s(ending)

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """Yield PyAV's container, which is not allowed to open any other file or address."""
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
        """Yield the video packets from the file's current position, with their true times."""
        moved = self.known_timeline.moved if self.known_timeline else {}
        for packet, position in placed(packets_of(file, file.streams[self.stream_index])):
            stored = packet.dts if self.lacks_times else tick_of(packet)
            packet.pts = moved.get((position, stored), stored)
            yield packet

    def seek(self, file: Any, tick: int) -> None:
        """Go to a key frame near `tick`, and usually before it."""
        if self.lacks_index:
            _, position = self.timeline.key_frame_by(tick)
            file.seek(position, unsupported_byte_offset=True)
        else:
            file.seek(tick, stream=file.streams[self.stream_index])

    @property
    def lacks_index(self) -> bool:
        return self._container == "mpegts"

    def seconds(self, tick: int) -> float:
        return float((tick - self.first_tick) * self.tick_s)

    def last_tick_by(self, time_s: float) -> int:
        """Return the latest tick that counts as "at or before" this time.

        Matroska rounds times to a millisecond, so a frame may be stamped that little too late.
        """
        slack_s = min(float(self.tick_s) / 2, 0.0005) + 1e-6
        return int(self.first_tick + (max(time_s, 0) + slack_s) // self.tick_s)

    @property
    def timeline(self) -> Timeline:
        """The true time of every packet. This may read the whole file, but decodes nothing."""
        if not self.known_timeline:
            self.known_timeline = self._read_timeline()
            self.duration_s = self._duration_s(self.known_timeline)
            if gap := self._gap_warning():
                warn(gap)
        return self.known_timeline

    @cached_property
    def ticks(self) -> Sequence[int]:
        """When each frame starts, in order."""
        ticks = self.timeline.ticks
        return ticks[bisect_left(ticks, self.first_tick) :]

    def damage_warning(self) -> str | None:
        """Say what the file seems to have lost, if anything."""
        if self.is_cut_off:
            return f"{self.name}: is cut off; only its first {self.duration_s:.2f} s are there"
        if self._container == "matroska" and (count := matroska.count_files(self.path)) > 1:
            return (
                f"{self.name}: is {count} files put end to end, and FFmpeg may not read them all; "
                "join them with `ffmpeg -f concat`"
            )
        return self._gap_warning()

    def _gap_warning(self) -> str | None:
        """Warn of a gap in evenly spaced frames, as FFmpeg silently skips damaged data."""
        # An MP4's index lists every frame, so a gap there is intended.
        if not self.known_timeline or self._container == "mov":
            return None
        if not (gap := self.known_timeline.first_gap(self.ticks)):
            return None
        start_s, end_s = (self.seconds(tick) for tick in gap)
        return (
            f"{self.name}: some frames are missing after {start_s:.2f} s, so the picture stands "
            f"still until {end_s:.2f} s; it may be damaged, or joined with a gap"
        )

    def number_at(self, time_s: float) -> int:
        """Return the number of the frame that shows at this time. The first is 0."""
        return max(bisect_right(self.ticks, self.last_tick_by(time_s)) - 1, 0)

    def numbers(self, time_s: float | None, every_s: float | None) -> Sequence[int]:
        """Return the numbers of the frames from `time_s` on, `every_s` apart, each once.

        With neither argument, return the numbers of all the frames.
        """
        frame_count = len(self.ticks)
        if not every_s:
            return range(frame_count) if time_s is None else [self.number_at(time_s)]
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

    def _first_frame(self, with_alpha: bool) -> Any:
        with self.opened() as file:
            stream = file.streams[self.stream_index]
            decoder = decoder_for(stream) if with_alpha else stream.codec_context
            for frame in decoded(decoder, self.packets(file), self.known_timeline):
                return frame
        raise damaged(self.name, "none of its frames can be decoded")

    def _read_timeline(self, from_tick: int | None = None) -> Timeline:
        with self.opened() as file:
            if from_tick is not None:
                with suppress(av.FFmpegError):
                    self.seek(file, from_tick)
            stream = file.streams[self.stream_index]
            return Timeline(file, stream, self.frame_rate, self.lacks_times)

    def _read_tail(self) -> Timeline:
        """Return the timeline of the last frames, or of all if a seek finds none."""
        near_the_end = int((self._stated_end_s - _TAIL_S) / self.tick_s)
        tail = self._read_timeline(max(near_the_end, self.first_tick))
        return tail if tail.ticks else self._read_timeline()

    def _duration_s(self, ending: Timeline) -> float:
        """Return when the last frame ends."""
        duration_s = self.seconds(ending.end_tick)
        if self._stated_ticks and ending.ticks and not self.is_cut_off:
            # With uneven frame times, a packet's length may be that of another frame.
            stated_s = float(self._stated_ticks * self.tick_s)
            if self.seconds(ending.ticks[-1]) < stated_s < duration_s:
                duration_s = stated_s
        return duration_s if duration_s > 0 else float(1 / self.frame_rate)

    def _is_cut_off(self, ending: Timeline) -> bool:
        """Tell whether the file is truncated: shorter than its headers say."""
        if self._container == "mov":
            return mp4_boxes.is_cut_off(self.path)
        # An intact file is a whole number of packets of one of these sizes.
        if self._container == "mpegts":
            size = self.path.stat().st_size
            return bool(size % 188 and size % 192)
        if self._container != "matroska":
            return False
        # The stated length includes subtitles, which may outlast the picture.
        if self._has_subtitles:
            return matroska.is_cut_off(self.path)
        end_s = max(float(ending.end_tick * self.tick_s), ending.sound_end_s)
        return end_s < self._stated_end_s - _SHORTFALL_S - 1 / self.frame_rate


def _refuse_to_open(url: str, *_: object) -> NoReturn:
    raise SkyError(f"the video refers to {url}, which is not opened; give that file itself")
