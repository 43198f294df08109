"""A scene at fixed time steps, as MP4, WebP or GIF."""

import io
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import Image

from ..arrays import Pixels
from ..base.errors import SetupError, SkyError, warn
from ..base.memory import check_memory
from ..base.progress import progress
from ..base.spelling import spelled
from ..base.version import SOFTWARE
from ..export.ownership import replacing
from ..formats.encode import Encoding
from ..formats.table import IMAGE_WRITERS
from ..scene.scene import Scene
from .offscreen import Offscreen

MAX_HELD_PIXELS = 400_000_000  # Pillow keeps every frame of a WebP or a GIF, at 4 bytes a pixel
MAX_HELD_FRAMES = 100_000  # each frame has an overhead in memory, however small it is
# x264 takes no more than 16384 pixels a side, and FFmpeg no frame of 2 GB at 8 bytes a pixel.
_MAX_SIDES = {".mp4": 16384} | {each: IMAGE_WRITERS[each].max_side for each in (".webp", ".gif")}
_MAX_MP4_PIXELS = 16254**2
_MAX_GIF_FPS = 50  # browsers slow down any frame shorter than 20 ms


def record(
    offscreen: Offscreen,
    scene: Scene,
    path: Path,
    size: tuple[int, int],
    start_s: float = 0.0,
    duration_s: float = 10.0,
    fps: float = 30.0,
    *,
    force: bool = False,
) -> None:
    count = max(round(duration_s * fps), 1)
    suffix = path.suffix.lower()
    _check(path, size, count, fps)
    if scene.scene == "panorama":  # one full turn, less a step, so that it loops smoothly
        rad_per_s = math.tau * fps / count
        yaw = scene.yaw - math.degrees(rad_per_s * start_s)
        scene = replace(scene, yaw=yaw, orbit_rad_per_s=rad_per_s)

    with replacing(path, force=force) as (draft,), progress(count, "recording") as advance:

        def frames() -> Iterator[Pixels]:
            for index in range(count):
                yield offscreen.render(scene, size, start_s + index / fps)
                advance()

        if suffix == ".mp4":
            _write_mp4(frames(), draft, size, fps)
        else:
            _write_animation([Image.fromarray(frame) for frame in frames()], draft, fps)


def _check(path: Path, size: tuple[int, int], count: int, fps: float) -> None:
    suffix, (width, height) = path.suffix.lower(), size
    if suffix not in _MAX_SIDES:
        raise SkyError(f"{path}: cannot be recorded to; end the name in .mp4, .webp or .gif")
    if max(size) > _MAX_SIDES[suffix]:
        raise SkyError(
            f"{path}: {width}x{height} is past the {_MAX_SIDES[suffix]} pixels a side that "
            f"{suffix} holds; lower {spelled('size')}"
        )
    if suffix == ".mp4":
        if width * height > _MAX_MP4_PIXELS:
            raise SkyError(
                f"{path}: {width}x{height} is past the {_MAX_MP4_PIXELS:,} pixels that a frame "
                f"of .mp4 holds; lower {spelled('size')}"
            )
        # The encoder looks 40 frames ahead, and keeps each at 1.5 bytes a pixel or more.
        needed_bytes = width * height * (12 + 1.5 * min(count, 40))
        check_memory(f"{path}: encoding {width}x{height}", needed_bytes, f"lower {spelled('size')}")
        return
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


def _write_mp4(frames: Iterator[Pixels], path: Path, size: tuple[int, int], fps: float) -> None:
    try:
        import av
    except ImportError:
        raise SetupError("MP4 needs PyAV; run `pip install av`, or record to .webp") from None
    width, height = (side + side % 2 for side in size)
    if (width, height) != size:
        message = f"players need even sides, so the video is padded to {width}x{height}"
        warn(message)
    padding = ((0, height - size[1]), (0, width - size[0]), (0, 0))

    with av.open(str(path), "w", options={"movflags": "+faststart"}) as container:
        container.metadata["encoding_tool"] = SOFTWARE
        rate = Fraction(fps).limit_denominator(1001)
        stream = container.add_stream("libx264", rate=rate, options={"crf": "18"})
        stream.width, stream.height, stream.pix_fmt = width, height, "yuv420p"
        # Untagged, players guess the colours. These are ITU-T H.273's BT.709 and sRGB.
        codec = stream.codec_context
        codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range = 1, 1, 13, 1
        for pixels in frames:
            frame = av.VideoFrame.from_ndarray(np.pad(pixels, padding, mode="edge"), "rgb24")
            container.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="itu709")))
        container.mux(stream.encode())


def _write_animation(images: list[Image.Image], path: Path, fps: float) -> None:
    is_gif = path.suffix.lower() == ".gif"
    # Round each frame's end, not its length, so that the error does not add up.
    tick_ms = 10 if is_gif else 1
    ends_ms = [round(1000 * index / fps / tick_ms) * tick_ms for index in range(len(images) + 1)]
    durations = [end - start for start, end in itertools.pairwise(ends_ms)]
    if is_gif:
        palette = _common_palette(images)
        for index, image in enumerate(images):
            images[index] = image.quantize(palette=palette)
    encoded = io.BytesIO()  # writing to a path, Pillow can miss that the disk is full
    timing = {"append_images": images[1:], "duration": durations, "loop": 0}
    webp = {"quality": 80, "kmin": 0, "kmax": 0}  # no key frames: what stands still is stored once
    our_name = {"comment": SOFTWARE.encode()} if is_gif else {"exif": Encoding().tags.tobytes()}
    images[0].save(encoded, path.suffix[1:].upper(), save_all=True, **timing, **webp, **our_name)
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
