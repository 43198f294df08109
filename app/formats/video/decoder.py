"""Decoding packets into frames, each with the time at which it is shown.

A codec may store a frame (a "B-frame") after a later one that it refers to, and the decoder puts
them back in order. Some files stamp the frames in the order of storing. The decoder's order is then
the true one, so its frames take those times in turn.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, dropwhile
from typing import Any

import av

from .timeline import Timeline

# WebM stores alpha beside each frame, and only these decoders read it.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}


@dataclass
class _Group:
    """The packets from one key frame to the next."""

    unused_ticks: deque[int] = field(default_factory=deque)
    latest_tick: int | None = None
    # Whether its times are out of order, as true presentation times are with B-frames.
    is_reordered: bool = False
    # Whether frames share a time. If so, `unused_ticks` is filled in advance.
    has_ties: bool = False

    @classmethod
    def starting_at(cls, tick: int, timeline: Timeline | None) -> "_Group":
        if timeline and tick in timeline.tied_groups:
            return cls(deque(timeline.tied_groups[tick]), has_ties=True)
        return cls()

    def add(self, tick: int) -> None:
        if self.has_ties:
            return
        self.is_reordered |= self.latest_tick is not None and tick < self.latest_tick
        self.latest_tick = tick
        self.unused_ticks.append(tick)


def has_alpha_beside(stream: Any) -> bool:
    is_tagged = {name.lower(): text for name, text in stream.metadata.items()}.get("alpha_mode")
    return is_tagged == "1" and stream.codec_context.codec.canonical_name in _ALPHA_DECODERS


def decoder_for(stream: Any) -> Any:
    if not has_alpha_beside(stream):
        return stream.codec_context
    return av.CodecContext.create(_ALPHA_DECODERS[stream.codec_context.codec.canonical_name], "r")


def decoded(
    decoder: Any,
    packets: Iterable[Any],
    timeline: Timeline | None,
    on_damage: Callable[[], object] = lambda: None,
    wanted_ticks: Collection[int] | None = None,
    is_after_seek: bool = False,
) -> Iterator[Any]:
    """Yield the frames from the first key frame on. Those not in `wanted_ticks` may be skipped."""
    groups: dict[int, _Group] = {}  # the group of each packet that is in the decoder, by its tick
    group, doubtful = _Group(), None
    packets = dropwhile(lambda each: not each.is_keyframe, packets)
    # None flushes the frames that the decoder still holds.
    for number, packet in enumerate(chain(packets, [None])):
        if packet is not None and not packet.is_discard:
            if packet.is_keyframe:
                group = _Group.starting_at(packet.pts, timeline)
            groups[packet.pts] = group
            group.add(packet.pts)
            if wanted_ticks is not None:  # a frame that no other refers to need not be decoded
                can_skip = group.is_reordered and decoder.has_b_frames
                is_skipped = can_skip and packet.pts not in wanted_ticks
                decoder.skip_frame = "NONREF" if is_skipped else "DEFAULT"
        # HEVC frames often refer back past a key frame. After a seek those cannot be decoded, so
        # times cannot be assigned to this group's frames by counting them.
        if number == 0 and is_after_seek and decoder.name == "hevc":
            doubtful = group
        try:
            frames = decoder.decode(packet)
        except av.FFmpegError:
            on_damage()
            continue
        for frame in frames:
            if frame.is_corrupt:
                on_damage()
            if (own := groups.pop(frame.pts, None)) is None or not own.unused_ticks:
                continue
            tick_in_turn = own.unused_ticks.popleft()
            if not decoder.has_b_frames:
                frame.pts = timeline.in_file_order(frame.pts) if timeline else frame.pts
            elif not own.is_reordered:
                if own is doubtful:
                    continue
                frame.pts = tick_in_turn
            yield frame
