"""Putting a video's sound into a new MP4, a little at a time, as the picture is written.

Players play an MP4's packets of sound one straight after another, whatever their times. So sound
that has gaps or overlaps cannot be copied. It is decoded, padded or trimmed to stay in step, and
encoded as AAC, as is sound that an MP4 cannot hold.
"""

import io
import math
from fractions import Fraction
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

from ...base.errors import warn
from .clip import Clip
from .failure import mux
from .packets import packets_of
from .timeline import IN_STEP_S

_COPIED_CODECS = ("aac", "mp3", "opus", "ac3", "eac3", "alac", "flac")
_AAC_RATES = (22050, 32000, 44100, 48000, 96000)
_AAC_LAYOUTS = {1: "mono", 4: "4.0", 6: "5.1"}
_LEAD_IN_S = 0.1  # a decoder needs a little sound from before the start, which it then drops
_GUESSED_TIME_S = 0.15  # the possible error in FFmpeg's times after the sample rate changes
_USUAL_STEP_SPREAD = 0.25  # as a share of the median step: enough for times in whole milliseconds


class Sound:
    def __init__(self, clip: Clip, source: Any, out: Any, start_s: float, end_s: float) -> None:
        """`source` and `out` are PyAV's containers. The sound at `start_s` goes to time 0."""
        self._length_s = end_s - start_s
        all_starts_s = clip.timeline.sound_starts_s
        origin_s = float(clip.first_tick * clip.tick_s) + start_s
        known = [each for each in source.streams.audio if each.codec_context]
        if len(known) < clip.sound_count:
            warn(f"{clip.name}: PyAV does not know the codec of its sound, which is left out")
        streams = [each for each in known if each.index in all_starts_s]
        self._packets = packets_of(source, *streams) if streams else iter(())
        self._starts_s = {each.index: iter(all_starts_s[each.index] - origin_s) for each in streams}
        self._tracks: dict[int, _Copied | _Encoded] = {}
        for stream in streams:
            track: _Copied | _Encoded
            if _mp4_holds(stream) and _is_unbroken(all_starts_s[stream.index]):
                track = _Copied(stream, out)
            else:
                track = _Encoded(stream, out, clip.duration_s - start_s)
            self._tracks[stream.index] = track
            track.stream.metadata["language"] = stream.language or "und"
            had, has = stream.layout.nb_channels, track.stream.layout.nb_channels
            if has < had:
                warn(f"{clip.name}: its {had} channels of sound are mixed down to {has}")
            elif had in (4, 9, 16):
                warn(f"{clip.name}: if its sound is ambisonic, that is neither turned nor tagged")

    def copy_until(self, time_s: float) -> None:
        for packet in self._packets:
            start_s = float(next(self._starts_s[packet.stream.index], math.inf))
            if -_LEAD_IN_S <= start_s < self._length_s:
                self._tracks[packet.stream.index].put(packet, start_s)
            if start_s > min(time_s, self._length_s + 1):
                return

    def finish(self) -> None:
        self.copy_until(math.inf)
        for track in self._tracks.values():
            track.finish()


class _Copied:
    def __init__(self, source: Any, out: Any) -> None:
        self._out, self.stream = out, out.add_stream_from_template(source)

    def put(self, packet: Any, start_s: float) -> None:
        packet.pts = packet.dts = round(start_s / packet.time_base)
        packet.stream = self.stream
        mux(self._out, [packet])

    def finish(self) -> None:
        """Do nothing, as copying buffers no packets."""


class _Encoded:
    def __init__(self, source: Any, out: Any, picture_length_s: float) -> None:
        self._out, self._picture_length_s = out, picture_length_s
        self._rate: int = source.rate if source.rate in _AAC_RATES else 48000
        self._layout = _AAC_LAYOUTS.get(source.layout.nb_channels, "stereo")
        self.stream = out.add_stream("aac", rate=self._rate, layout=self._layout)
        self._first_rate: int = source.rate
        self._written = 0  # the number of samples written so far
        self._is_flowing = False  # whether the next samples carry on from those last written
        self._resampler: Any = None
        self._source_form: object = None

    def put(self, packet: Any, start_s: float) -> None:
        try:
            frames = packet.decode()
        except av.FFmpegError:  # damage becomes a gap
            return
        for frame in frames:
            # A decoder may drop the first samples of a packet, and says so by a later time.
            if frame is frames[0] and frame.pts is not None and packet.pts is not None:
                start_s += float((frame.pts - packet.pts) * packet.time_base)
            # MPEG-TS stamps only some packets. FFmpeg times the rest by the first sample rate.
            slack_s = IN_STEP_S if frame.sample_rate == self._first_rate else _GUESSED_TIME_S
            self._place(self._resampled(frame), start_s, slack_s)
            start_s += frame.samples / frame.sample_rate

    def finish(self) -> None:
        mux(self._out, self.stream.encode())

    def _resampled(self, frame: Any) -> NDArray[Any]:
        """Return one row of samples for each channel, in the output's rate and format.

        The input's can change part-way, where clips were joined.
        """
        form = (frame.format.name, frame.layout.name, frame.sample_rate)
        if form != self._source_form:
            self._source_form, self._is_flowing = form, False
            self._resampler = av.AudioResampler("fltp", self._layout, self._rate)
        frame.pts = None
        pieces = [each.to_ndarray() for each in self._resampler.resample(frame)]
        return np.hstack([self._silence(0), *pieces])

    def _place(self, samples: NDArray[Any], start_s: float, slack_s: float) -> None:
        """Write the samples at this time, padding a gap with silence or trimming an overlap."""
        ahead = round(start_s * self._rate) - self._written
        if self._is_flowing and abs(ahead) <= slack_s * self._rate:
            ahead = 0
        if ahead > 0 and start_s > self._picture_length_s:  # a damaged time may be hours away
            return
        for done in range(0, ahead, self._rate):
            self._write(self._silence(min(ahead - done, self._rate)))
        kept = samples[:, max(-ahead, 0) :]
        self._is_flowing = kept.size > 0
        self._write(kept)

    def _silence(self, count: int) -> NDArray[Any]:
        return np.zeros((self.stream.layout.nb_channels, count), np.float32)

    def _write(self, samples: NDArray[Any]) -> None:
        if not samples.size:
            return
        frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples), "fltp", self._layout)
        frame.sample_rate, frame.time_base = self._rate, Fraction(1, self._rate)
        frame.pts = self._written
        self._written += frame.samples
        mux(self._out, self.stream.encode(frame))


def _mp4_holds(stream: Any) -> bool:
    """Tell whether an MP4 can hold this stream, by starting to write one in memory.

    For example, FFmpeg refuses MP3 at a low sample rate.
    """
    if stream.codec_context.codec.canonical_name not in _COPIED_CODECS:
        return False
    try:
        with av.open(io.BytesIO(), "w", "mp4") as trial:
            trial.add_stream_from_template(stream)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True


def _is_unbroken(starts_s: NDArray[Any]) -> bool:
    """Tell whether packets that start at these times stay in step if played without a pause."""
    steps_s = np.diff(starts_s)
    if not len(steps_s):
        return True
    median_s = np.sort(steps_s)[len(steps_s) // 2]
    if steps_s.min() <= 0:
        return False
    step_s = steps_s[np.abs(steps_s - median_s) <= _USUAL_STEP_SPREAD * median_s].mean()
    return bool(np.abs(np.cumsum(steps_s - step_s)).max() <= IN_STEP_S)
