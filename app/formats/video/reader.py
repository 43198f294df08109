"""Finding a video's frames by time.

Most frames are stored as changes to others, so decoding must start at a key frame, which stands
alone. The reader seeks to one wherever that saves decoding the frames in between.
"""

import math
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import Any, Self

import av

from ...base.errors import warn
from ..picture import damaged
from .clip import Clip
from .decoder import decoded, decoder_for
from .frame import Frame

# Seek only if it skips this many frames, as it discards those that the decoder holds.
_LEAST_FRAMES_SAVED = 8
_BLIND_SEEK_S = 10.0  # this far ahead, seek even if the file's index shows no key frame


class Reader:
    """Keeps the file open within a `with` block. Use it from one thread at a time."""

    def __init__(self, clip: Clip, wanted_ticks: Collection[int] | None = None) -> None:
        """If `wanted_ticks` names all the frames that will be asked for, others may be skipped."""
        self.clip, self._wanted_ticks = clip, wanted_ticks
        self._resources = ExitStack()
        self._has_warned = False
        self._current: Any = None  # PyAV's frames: the one that was last returned, and the next
        self._following: Any = None

    def __enter__(self) -> Self:
        self._start_again()
        return self

    def __exit__(self, *error: Any) -> None:
        self._resources.__exit__(*error)

    def frame_at(self, time_s: float, patience_s: float = math.inf) -> Frame:
        """Return the last frame that starts at or before this time.

        If decoding that far takes longer than `patience_s`, return the frame that was reached.
        """
        return self.frame_by(self.clip.last_tick_by(time_s), patience_s)

    def frame_by(self, tick: int, patience_s: float = math.inf) -> Frame:
        until_s = time.perf_counter() + patience_s
        if tick < self._current.pts or self._is_far_ahead(tick):
            self._seek(tick)
        while self._current.pts < tick and self._peek() and self._following.pts <= tick:
            self._current, self._following = self._following, None
            if time.perf_counter() > until_s:
                break
        return Frame(self.clip, self._current)

    @property
    def end_s(self) -> float:
        """The time at which the last frame that was returned stops being shown."""
        return self.clip.seconds(self._following.pts) if self._peek() else self.clip.duration_s

    def _peek(self) -> bool:
        """Decode the following frame, if that is not done yet. Tell whether there is one."""
        self._following = self._following or next(self._frames, None)
        return self._following is not None

    def _is_far_ahead(self, tick: int) -> bool:
        clip, index = self.clip, self._stream.index_entries
        if clip.lacks_index:
            saved = clip.timeline.key_frame_by(tick)[0] - self._current.pts
            return bool(saved * clip.tick_s * clip.frame_rate > _LEAST_FRAMES_SAVED)
        place = index.search_timestamp(tick)
        if place >= 0 and (saved := index[place].timestamp - self._current.pts) > 0:
            return bool(saved * clip.tick_s * clip.frame_rate > _LEAST_FRAMES_SAVED)
        is_indexed = len(index) > 0 and index[-1].timestamp >= min(tick, self._last_tick)
        return not is_indexed and (tick - self._current.pts) * clip.tick_s > _BLIND_SEEK_S

    @property
    def _last_tick(self) -> int:
        return self.clip.last_tick_by(self.clip.duration_s - _BLIND_SEEK_S)

    def _seek(self, tick: int) -> None:
        """Go to a frame at or before `tick`. If a seek lands too late, retry from further back."""
        clip, back = self.clip, 0
        tick = min(tick, clip.last_tick_by(clip.duration_s))
        while tick - back > clip.first_tick:
            with suppress(av.FFmpegError):
                clip.seek(self._file, tick - back)
                self._decoder.flush_buffers()
                if self._begin(is_after_seek=True) and self._current.pts <= tick:
                    return
            back = max(4 * back, math.ceil(0.5 / clip.tick_s))
        self._start_again()

    def _start_again(self) -> None:
        self._resources.close()
        self._file = self._resources.enter_context(self.clip.opened())
        self._stream = self._file.streams[self.clip.stream_index]
        self._decoder = decoder_for(self._stream)
        self._decoder.thread_type = "AUTO"
        if not self._begin():
            raise damaged(self.clip.name, "it has changed since it was opened")

    def _begin(self, is_after_seek: bool = False) -> bool:
        """Start decoding from the file's present position. Tell whether a frame was found."""
        self._frames = decoded(
            self._decoder,
            self.clip.packets(self._file),
            self.clip.known_timeline,
            on_damage=self._warn_of_damage,
            wanted_ticks=self._wanted_ticks,
            is_after_seek=is_after_seek,
        )
        self._following = None
        self._current = next(self._frames, None)
        return self._current is not None

    def _warn_of_damage(self) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn(
                f"{self.clip.name}: some frames are damaged; earlier ones stand in for what is lost"
            )


def frames_numbered(clip: Clip, numbers: Sequence[int]) -> Iterator[Frame]:
    """Yield the frames with these numbers, which must be in ascending order."""
    ticks = [clip.ticks[number] for number in numbers]
    with Reader(clip, None if len(ticks) >= len(clip.ticks) else set(ticks)) as reader:
        for tick in ticks:
            yield reader.frame_by(tick)
