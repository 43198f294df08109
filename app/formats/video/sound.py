"""Copying a video's sound into a new MP4, a little at a time, as the picture is written."""

import math
from typing import Any

from ...base.errors import warn
from .clip import Clip, packets_of, tick_of

_COPIED_CODECS = ("aac", "mp3", "opus", "ac3", "eac3", "alac", "flac")  # others become AAC
_LEAD_IN_S = 0.1  # a decoder needs a little sound from before the start, which it then drops


class Sound:
    def __init__(self, clip: Clip, source: Any, out: Any, start_s: float, end_s: float) -> None:
        """`source` and `out` are PyAV's containers. The sound at `start_s` goes to time 0."""
        self._out, self._length_s = out, end_s - start_s
        self._origin_s = float(clip.first_tick * clip.tick_s) + start_s
        streams = [each for each in source.streams.audio if each.codec_context]
        self._streams = {each.index: self._add_stream(each) for each in streams}
        self._packets = packets_of(source, *streams) if streams else iter(())
        if len(streams) < clip.sound_count:
            warn(f"{clip.name}: PyAV does not know the codec of its sound, which is left out")
        for source_stream in streams:
            stream, _ = self._streams[source_stream.index]
            stream.metadata["language"] = source_stream.language or "und"
            had, has = source_stream.layout.nb_channels, stream.layout.nb_channels
            if has < had:
                warn(f"{clip.name}: its {had} channels of sound are mixed down to {has}")
            elif had in (4, 9, 16):
                warn(f"{clip.name}: if its sound is ambisonic, that is neither turned nor tagged")

    def copy_until(self, time_s: float) -> None:
        for packet in self._packets:
            start_s = tick_of(packet) * packet.time_base - self._origin_s
            if -_LEAD_IN_S <= start_s < self._length_s:
                self._put(packet)
            if start_s > min(time_s, self._length_s + 1):
                return

    def finish(self) -> None:
        self.copy_until(math.inf)
        for stream, is_copied in self._streams.values():
            if not is_copied:
                self._out.mux(stream.encode())

    def _add_stream(self, source: Any) -> tuple[Any, bool]:
        if source.codec_context.codec.canonical_name in _COPIED_CODECS:
            return self._out.add_stream_from_template(source), True
        rate = source.rate if source.rate in (22050, 32000, 44100, 96000) else 48000
        layout = {1: "mono", 4: "4.0", 6: "5.1"}.get(source.layout.nb_channels, "stereo")
        return self._out.add_stream("aac", rate=rate, layout=layout), False

    def _put(self, packet: Any) -> None:
        stream, is_copied = self._streams[packet.stream.index]
        packet.pts = packet.dts = tick_of(packet) - round(self._origin_s / packet.time_base)
        if is_copied:
            packet.stream = stream
            self._out.mux(packet)
            return
        for samples in packet.decode():
            self._out.mux(stream.encode(samples))
