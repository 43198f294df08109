"""Reading packets: the coded pieces of a video, each of which holds a frame or a little sound."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import av


def packets_of(file: Any, *streams: Any) -> Iterator[Any]:
    """Yield the packets, up to the end of the file or the place where it is cut off."""
    # Elsewhere "corrupt" means cut short. In MPEG-TS it means that a counter skipped nearby, as it
    # does at every join, and the packet itself is often whole.
    keeps_corrupt = file.format.name == "mpegts"
    with suppress(av.InvalidDataError, av.EOFError):
        for packet in file.demux(*streams):
            has_time = packet.pts is not None or packet.dts is not None
            if packet.size and has_time and (keeps_corrupt or not packet.is_corrupt):
                yield packet


def placed(packets: Iterator[Any]) -> Iterator[tuple[Any, int]]:
    """Yield each packet with its byte position, or the previous packet's if it has none."""
    positions: dict[int, int] = {}
    for packet in packets:
        if packet.pos is not None:
            positions[packet.stream.index] = packet.pos
        yield packet, positions.get(packet.stream.index, 0)


def tick_of(packet: Any) -> int:
    """Return the time at which the file says that a packet is shown or heard."""
    return int(packet.dts if packet.pts is None else packet.pts)
