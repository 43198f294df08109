"""A video as a sky's motion. Each frame is a `Sky` of its own, with the video's name and pose."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from ..base.errors import warn
from ..base.read_ahead import read_ahead
from ..base.spelling import spelled
from .model import Cube, Frames, Motion, Panorama, Sky

if TYPE_CHECKING:  # PyAV is imported only once there is a video
    from ..formats.picture import Picture
    from ..formats.video.clip import Clip
    from ..formats.video.frame import Frame


def clip_of(sky: Sky) -> "Clip | None":
    """Return the video file behind a sky, if there is one, for its sound and its frame times."""
    return sky.motion.clip if isinstance(sky.motion, Video) else None


@dataclass(frozen=True, eq=False)
class Video(Motion):
    """A video file, and the layout that all of its frames share."""

    clip: "Clip"
    arrange: Callable[["Picture"], Cube | Panorama]
    arrange_with_alpha: Callable[["Picture"], Cube | Panorama | None]  # None if it is opaque
    typical_pixels: Cube | Panorama  # of a frame that is not black

    @property
    def duration_s(self) -> float:
        return self.clip.duration_s

    def at(self, sky: Sky, time_s: float) -> Sky:
        if time_s <= 0:
            return sky
        from ..formats.video.reader import Reader

        self._warn_if_past_the_end(sky, time_s)
        with Reader(self.clip) as reader:
            return self.with_frame(sky, reader.frame_at(time_s))

    def at_each(self, sky: Sky, times_s: Sequence[float]) -> Iterator[Sky]:
        return self._numbered(sky, [self.clip.number_at(time_s) for time_s in times_s])

    def frames(self, sky: Sky, start_s: float | None, every_s: float | None) -> Frames:
        self._warn_if_past_the_end(sky, start_s or 0)
        numbers = self.clip.numbers(start_s, every_s)
        return Frames(numbers, self._numbered(sky, numbers))

    def typical(self, sky: Sky) -> Sky:
        if sky.pose_deg == self.typical_pixels.pose_deg:  # keep what has been measured of them
            return replace(sky, pixels=self.typical_pixels)
        return replace(sky, pixels=replace(self.typical_pixels, pose_deg=sky.pose_deg))

    def facts(self) -> dict[str, Any]:
        clip = self.clip
        return {
            "video": {
                "duration_s": round(clip.duration_s, 6),
                "frames": len(clip.ticks),
                "fps": round(float(clip.frame_rate), 3),
                "bits": clip.depth_bits,
                "sound": clip.sound_count > 0,
            }
        }

    def with_frame(self, sky: Sky, frame: "Frame", is_quick: bool = False) -> Sky:
        """Return the sky with a decoded frame's pixels. `Frame.picture` explains `is_quick`."""
        picture = frame.picture(is_quick)
        pixels = replace(self.arrange(picture), pose_deg=sky.pose_deg)
        read_alpha = cache(partial(self.arrange_with_alpha, picture))
        return replace(sky, pixels=pixels, read_alpha=read_alpha if picture.rgba_strips else None)

    def _numbered(self, sky: Sky, numbers: Sequence[int]) -> Iterator[Sky]:
        """Yield these frames, decoding one ahead. A repeated number gives the same `Sky` again."""
        from ..formats.video.reader import frames_numbered

        def skies() -> Generator[Sky, None, None]:
            tick, shown = None, sky
            for frame in frames_numbered(self.clip, numbers):
                if frame.tick != tick:
                    tick, shown = frame.tick, self.with_frame(sky, frame)
                yield shown

        return read_ahead(skies())

    def _warn_if_past_the_end(self, sky: Sky, time_s: float) -> None:
        if time_s > self.duration_s:
            warn(
                f"{sky.name}: ends at {self.duration_s:.3f} s, before {spelled('time', time_s)}, "
                "so its last frame is used"
            )
