"""Opening and decoding a sky in a background thread, ahead of one pass over its pixels."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..arrays import Pixels
from ..base.errors import warn
from ..formats.pixels import STRIP_ROWS
from ..options.reading import ReadingOptions
from ..sky.model import Panorama, Sky
from .load import SkySource, open_sky

_AHEAD_BYTES = 48_000_000


class Prefetch:
    """A sky that starts loading at once, so that it can load while the previous one is in use.

    Entering the `with` block waits for the sky, raises any error from loading it, and issues its
    warnings. `as_stored` asks for the file's own values: see `Sky.as_stored`.
    """

    def __init__(
        self,
        source: SkySource,
        options: ReadingOptions,
        as_stored: bool = False,
        *,
        is_viewed: bool = False,
    ) -> None:
        self._as_stored, self._is_viewed = as_stored, is_viewed
        self._was_loaded = isinstance(source, Sky)
        self._thread = ThreadPoolExecutor(1)
        self._sky = self._thread.submit(self._open, source, options)

    def __enter__(self) -> Sky:
        try:
            sky = self._sky.result()
            for warning in () if self._was_loaded else sky.warnings:
                if self._is_viewed or warning != sky.viewing_hint:
                    warn(warning)
        except BaseException:
            self.close()
            raise
        return sky

    def __exit__(self, error_type: object, *_: object) -> None:
        self.close()
        sky = self._sky.result()
        for warning in () if error_type else getattr(sky.pixels, "warnings", ()):
            if warning not in sky.warnings:  # some faults show only while streaming
                warn(warning)

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def _open(self, source: SkySource, options: ReadingOptions) -> Sky:
        sky = open_sky(source, options)
        sky = sky.as_stored() if self._as_stored else sky
        # Do not read ahead in an Ultra HDR photo: it is not yet known whether its 8-bit or its HDR
        # version will be used.
        is_in_a_file = not (self._was_loaded or sky.formula)
        if isinstance(sky.pixels, Panorama) and is_in_a_file and not (sky.base or sky.moves):
            return replace(sky, pixels=self._read_ahead(sky.pixels))
        return sky

    def _read_ahead(self, panorama: Panorama) -> Panorama:
        strip_bytes = STRIP_ROWS * panorama.width * 3 * panorama.dtype.itemsize
        source, count = panorama.strips(), max(_AHEAD_BYTES // strip_bytes, 1)
        unused = [deque(self._thread.submit(next, source, None) for _ in range(count))]

        def strips() -> Iterator[Pixels]:
            if not unused:  # only the first pass is prefetched; later ones read the source anew
                yield from panorama.strips()
                return
            coming = unused.pop()
            while (strip := coming.popleft().result()) is not None:
                coming.append(self._thread.submit(next, source, None))
                yield strip

        return replace(panorama, strips=strips)
