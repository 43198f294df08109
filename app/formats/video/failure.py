"""Finding out why FFmpeg will not write something. Its error is a bare code; its log says why."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import av

from ...base.errors import SkyError


@contextmanager
def logged() -> Iterator[None]:
    """Have PyAV attach FFmpeg's last complaint to any error, and print nothing.

    Keep the block short: while the log is on, closing a decoder that has threads may hang.
    """
    level = av.logging.get_level()
    av.logging.set_level(av.logging.PANIC if level is None else level)
    try:
        yield
    finally:
        av.logging.set_level(level)


def mux(out: Any, packets: Iterable[Any]) -> None:
    for packet in packets:
        with logged():
            out.mux(packet)


@contextmanager
def explained() -> Iterator[None]:
    """Turn FFmpeg's error into ours."""
    try:
        yield
    except av.FFmpegError as error:
        if isinstance(error, OSError):  # such as a full disk
            raise OSError(error.errno, error.strerror) from None
        log: Any = error.log  # its level, source and text
        reason = log[2].strip() if log else error.strerror
        raise SkyError(
            f"the video cannot be encoded (FFmpeg says: {reason}); if that is about the source, "
            "export it again as H.264 with AAC sound"
        ) from None
