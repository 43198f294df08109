"""A scene at fixed time steps, as MP4, WebP or GIF."""

import io
import itertools
import math
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from ..arrays import Pixels
from ..bake.sky_textures import FrameTextures
from ..base.errors import SkyError, warn
from ..base.progress import progress
from ..base.spelling import spelled
from ..base.version import SOFTWARE
from ..export.excerpt import time_left_s
from ..export.ownership import replacing
from ..formats.encode import Encoding
from ..formats.table import IMAGE_WRITERS
from ..formats.video import check_mp4
from ..formats.video.timing import Timing
from ..options.commands import ViewOptions
from ..scene.scene import Scene
from ..sky.video import clip_of
from .offscreen import Offscreen

if TYPE_CHECKING:
    from ..formats.video.clip import Clip

MAX_HELD_PIXELS = 400_000_000  # Pillow keeps every frame of a WebP or a GIF, at 4 bytes a pixel
MAX_HELD_FRAMES = 100_000  # each frame has an overhead in memory, however small it is
_MAX_SIDES = {each: IMAGE_WRITERS[each].max_side for each in (".webp", ".gif")}
_WEBP_QUALITY = 80
_MAX_GIF_FPS = 50  # browsers slow down any frame shorter than 20 ms


def record(offscreen: Offscreen, scene: Scene, options: ViewOptions, path: Path) -> float:
    """Write the recording, and return its length in seconds."""
    timing, size, start_s = _timing(scene, options), options.size, options.time
    clip = clip_of(scene.sky)
    _check(path, size, timing.count, float(timing.frame_rate))
    is_mp4 = path.suffix.lower() == ".mp4"
    if clip and clip.sound_count and not is_mp4:
        warn(f"{path}: cannot hold the video's sound; record to .mp4 to keep it")
    if options.quality and path.suffix.lower() == ".gif":
        warn(f"{path}: {spelled('quality')} does nothing for .gif; it is for MP4 and WebP")
    if scene.scene == "panorama" and not scene.sky.moves:
        # Make exactly one turn, so that the recording loops.
        rad_per_s = math.tau / timing.duration_s
        yaw = scene.yaw - math.degrees(rad_per_s * start_s)
        scene = replace(scene, yaw=yaw, orbit_rad_per_s=rad_per_s)

    with (
        replacing(path, force=options.force) as (draft,),
        progress(timing.count, "recording") as advance,
    ):

        def frames() -> Generator[Pixels, None, None]:
            times_s = [start_s + each for each in timing.starts_s]
            for shown, time_s in zip(_scenes(offscreen, scene, times_s), times_s, strict=True):
                yield offscreen.render(shown, size, time_s)
                advance()

        with closing(frames()) as drawn:
            if is_mp4:
                _write_mp4(drawn, draft, size, timing, clip, start_s, options.quality)
            else:
                images = [Image.fromarray(frame) for frame in drawn]
                _write_animation(images, draft, timing, options.quality or _WEBP_QUALITY)
    return timing.duration_s


def _timing(scene: Scene, options: ViewOptions) -> Timing:
    """Return the frame times. Where the options give none, a video's own are used."""
    clip = clip_of(scene.sky)
    if not clip:
        return Timing.even(options.duration, options.fps)
    left_s = time_left_s(scene.sky, options.time)
    duration_s = options.duration if "duration" in options.given else left_s
    if is_too_long := duration_s > left_s + 0.001:
        warn(f"{clip.name}: ends at {clip.duration_s:.3f} s, so its last frame is held")
    if "fps" in options.given:
        return Timing.even(duration_s, options.fps)
    if is_too_long or options.time < 0:
        return Timing.even(duration_s, float(clip.frame_rate))
    return Timing.of(clip, options.time, duration_s)


def _scenes(offscreen: Offscreen, scene: Scene, times_s: list[float]) -> Iterator[Scene]:
    """Yield the scene at each time. It stays the same object until its sky changes."""
    textures = FrameTextures(offscreen.device)
    for frame in scene.sky.at_each(times_s):
        if frame is not scene.sky:
            textures.add(frame)
            scene = replace(scene, sky=frame)
        yield scene


def _check(path: Path, size: tuple[int, int], count: int, fps: float) -> None:
    suffix, (width, height) = path.suffix.lower(), size
    if suffix == ".mp4":
        check_mp4(path, size, count, spelled("size"))
        return
    if suffix not in _MAX_SIDES:
        raise SkyError(f"{path}: cannot be recorded to; end the name in .mp4, .webp or .gif")
    if max(size) > _MAX_SIDES[suffix]:
        raise SkyError(
            f"{path}: {width}x{height} is past the {_MAX_SIDES[suffix]} pixels a side that "
            f"{suffix} holds; lower {spelled('size')}"
        )
    if count > MAX_HELD_FRAMES:
        raise SkyError(
            f"{path}: would have {count:,} frames, and the limit for {suffix} is "
            f"{MAX_HELD_FRAMES:,}; lower {spelled('fps')} or {spelled('duration')}, or record "
            "to .mp4"
        )
    if (pixels := count * width * height) > MAX_HELD_PIXELS:
        raise SkyError(
            f"{path}: its frames would hold {pixels:,} pixels, and the limit for {suffix} is "
            f"{MAX_HELD_PIXELS:,}; lower {spelled('size')}, {spelled('fps')} or "
            f"{spelled('duration')}, or record to .mp4"
        )
    if suffix == ".gif" and fps > _MAX_GIF_FPS:
        raise SkyError(
            f"{path}: a GIF plays at {_MAX_GIF_FPS} frames a second at most; lower {spelled('fps')}"
        )


def _write_mp4(
    frames: Iterator[Pixels],
    path: Path,
    size: tuple[int, int],
    timing: Timing,
    clip: "Clip | None",
    start_s: float,
    quality: int | None,
) -> None:
    from ..formats.video.writer import Soundtrack, write_mp4

    width, height = (side + side % 2 for side in size)
    if (width, height) != size:
        warn(f"players need even sides, so the video is padded to {width}x{height}")
        padding = ((0, height - size[1]), (0, width - size[0]), (0, 0))
        frames = (np.pad(pixels, padding, mode="edge") for pixels in frames)
    soundtrack = Soundtrack(clip, start_s, start_s + timing.duration_s) if clip else None
    write_mp4(frames, path, (width, height), timing, soundtrack, quality=quality)


def _write_animation(images: list[Image.Image], path: Path, timing: Timing, quality: int) -> None:
    is_gif = path.suffix.lower() == ".gif"
    # Round each frame's end, not its length, so that the error does not add up.
    step_ms = 10 if is_gif else 1
    ends_ms = [round(1000 * tick * timing.tick_s / step_ms) * step_ms for tick in timing.ticks]
    durations = [end - start for start, end in itertools.pairwise(ends_ms)]
    if is_gif:
        palette = _common_palette(images)
        for index, image in enumerate(images):
            images[index] = image.quantize(palette=palette)
    encoded = io.BytesIO()  # writing to a path, Pillow can miss that the disk is full
    animation = {"append_images": images[1:], "duration": durations, "loop": 0}
    # With no key frames, what stands still is stored once.
    webp = {"quality": quality, "kmin": 0, "kmax": 0}
    our_name = {"comment": SOFTWARE.encode()} if is_gif else {"exif": Encoding().tags.tobytes()}
    images[0].save(encoded, path.suffix[1:].upper(), save_all=True, **animation, **webp, **our_name)
    path.write_bytes(encoded.getvalue())


def _common_palette(images: list[Image.Image]) -> Image.Image:
    """Return one palette for all frames, which is faster than one each and does not flicker."""
    samples = [
        image.resize((128, 128), Image.Resampling.NEAREST)
        for image in images[:: len(images) // 8 + 1]
    ]
    return Image.fromarray(np.concatenate([np.asarray(sample) for sample in samples])).quantize(
        256, Image.Quantize.MAXCOVERAGE
    )
