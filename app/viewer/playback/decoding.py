"""Decoding a video in its own thread, a few frames ahead of the window's clock."""

import threading
from collections import deque

from ...formats.video.reader import Reader
from ...sky.model import Sky
from ...sky.video import Video

_FRAMES_AHEAD = 3
_PATIENCE_S = 0.05  # a decoder that cannot keep up still shows a frame this often


class Decoding:
    """A video's `FrameSource`. It loops: a 10 s video's first frame is due again at 10 s."""

    def __init__(self, sky: Sky, video: Video, time_s: float) -> None:
        self._sky, self._video = sky, video
        self._changed = threading.Condition()  # the lock for all the fields below
        self._ready: deque[tuple[float, Sky]] = deque()  # each with the time at which it is due
        self._clock_s = self._next_s = time_s  # decoding goes on from `_next_s`
        self._jumps = 0  # counts the seeks, so that a frame begun before one is thrown away
        self._is_playing = self._is_closed = False
        self._error: Exception | None = None
        threading.Thread(target=self._run, name="video", daemon=True).start()

    def take(self, time_s: float, is_playing: bool) -> Sky | None:
        """Return the newest frame that is due, if there is a new one. Older ones are dropped."""
        with self._changed:
            if error := self._error:
                self._error = None
                raise error
            if time_s < self._clock_s or (time_s != self._clock_s and not is_playing):
                self._ready.clear()
                self._next_s, self._jumps = time_s, self._jumps + 1
            self._clock_s, self._is_playing = time_s, is_playing
            frame = None
            while self._ready and self._ready[0][0] <= time_s:
                _, frame = self._ready.popleft()
            self._changed.notify()
            return frame

    @property
    def is_up_to_date(self) -> bool:
        """Whether the last frame that was taken is the one for the clock's time."""
        with self._changed:
            is_due = bool(self._ready) and self._ready[0][0] <= self._clock_s
            return (self._next_s > self._clock_s or self._is_closed) and not is_due

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify()

    def _run(self) -> None:
        try:
            with Reader(self._video.clip) as reader:
                while self._decode_one(reader):
                    pass
        except Exception as error:
            with self._changed:
                self._error, self._is_closed = error, True

    def _decode_one(self, reader: Reader) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._is_closed or len(self._ready) < _FRAMES_AHEAD)
            if self._is_closed:
                return False
            time_s, jumps = max(self._next_s, self._clock_s), self._jumps
            is_quick = self._is_playing or time_s > self._clock_s
            is_catching_up = self._is_playing and self._next_s < self._clock_s

        laps, in_video_s = divmod(time_s + 1e-9, reader.clip.duration_s)
        frame = reader.frame_at(in_video_s, _PATIENCE_S if is_catching_up else float("inf"))
        sky = self._video.with_frame(self._sky, frame, is_quick)
        end_s = laps * reader.clip.duration_s + reader.end_s

        with self._changed:
            if jumps == self._jumps:
                self._ready.append((time_s, sky))
                # A damaged file may stamp its last frame at or after its end.
                self._next_s = end_s if is_catching_up else max(end_s, time_s + 0.001)
        return True
