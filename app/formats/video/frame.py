"""One decoded frame, and its conversion to an upright picture in sRGB or linear light."""

import struct
import threading
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from av.video.reformatter import Colorspace, Interpolation, VideoReformatter

from ...arrays import Pixels
from ..code_points import with_code_points
from ..picture import Picture
from ..pillow_reader import CodePoints
from .clip import Clip
from .tags import as_exif, as_xmp

# These numbers are ITU-T H.273's.
# FFmpeg's name for each colour matrix, and the shares of red and of blue in its luma.
_MATRICES = {
    1: (Colorspace.ITU709, 0.2126, 0.0722),
    **dict.fromkeys((5, 6), (Colorspace.ITU601, 0.299, 0.114)),
    7: (Colorspace.SMPTE240M, 0.212, 0.087),
    **dict.fromkeys((9, 10), (Colorspace.BT2020, 0.2627, 0.0593)),
}
_SRGB = CodePoints(primaries=1, transfer=13)
_WIDE_PRIMARIES = (9, 11, 12)  # BT.2020 and P3. Like players, we treat all others as sRGB's
_HDR_TRANSFERS = (16, 18)  # PQ and HLG
_FULL_RANGE = 2  # FFmpeg's AVCOL_RANGE_JPEG
_EXACTLY = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT
# Each thread keeps a reformatter, which is slow to set up and cannot be shared.
_THREAD = threading.local()


@dataclass(frozen=True, eq=False)
class Frame:
    clip: Clip
    decoded: Any  # PyAV's frame

    @property
    def tick(self) -> int:
        return int(self.decoded.pts)

    @property
    def start_s(self) -> float:
        return self.clip.seconds(self.tick)

    def picture(self, is_quick: bool = False) -> Picture:
        """Return the frame as an upright picture.

        `is_quick` is for playback: it keeps only 8 bits unless the video is HDR, and its values may
        be off by one.
        """
        clip, frame = self.clip, self.decoded
        points = CodePoints(
            frame.color_primaries if frame.color_primaries in _WIDE_PRIMARIES else _SRGB.primaries,
            frame.color_trc if frame.color_trc in _HDR_TRANSFERS else _SRGB.transfer,
        )
        is_deep = points.transfer in _HDR_TRANSFERS or (clip.depth_bits > 8 and not is_quick)
        pixels = _upright(self._rgb(is_deep, is_quick), clip.display_matrix)
        height, width, _ = pixels.shape
        has_alpha = any(each.is_alpha for each in frame.format.components)

        @cache
        def rgba() -> Pixels:
            return np.dstack([pixels, _upright(self._alpha(is_deep), clip.display_matrix)])

        picture = Picture(
            name=clip.name,
            width=width,
            height=height,
            dtype=pixels.dtype,
            file_format=clip.codec,
            strips=lambda: iter([pixels]),
            exif=as_exif(clip.descriptive_tags),
            xmp=as_xmp(clip.descriptive_tags),
            description=clip.metadata.get("description", ""),
            rgba_strips=(lambda: iter([rgba()])) if has_alpha else None,
        )
        return picture if points == _SRGB else with_code_points(picture, points).decoded()

    @property
    def _size(self) -> tuple[int, int]:
        """The width and height of the picture, before it is turned upright."""
        width, height = self.clip.first.width, self.clip.first.height
        # Without tags, the layout is judged from the shape, so the pixels must be square.
        if abs((aspect := self.clip.pixel_aspect) - 1) > 0.02 and not self.clip.tags.layout:
            aspect = min(max(aspect, 0.25), 4)
            return round(width * max(aspect, 1)), round(height / min(aspect, 1))
        return width, height

    def _alpha(self, is_deep: bool) -> Pixels:
        width, height = self._size
        rgba = VideoReformatter().reformat(
            self.decoded, width, height, "rgba64le" if is_deep else "rgba", interpolation=_EXACTLY
        )
        return np.asarray(rgba.to_ndarray()[..., 3])

    def _rgb(self, is_deep: bool, is_quick: bool) -> Pixels:
        frame, (width, height) = self.decoded, self._size
        matrix = frame.colorspace
        if matrix not in _MATRICES:  # guess from the frame's size, as players do
            matrix = 1 if self.clip.first.width >= 1280 or self.clip.first.height > 576 else 6
        reformatter = vars(_THREAD).setdefault("reformatter", VideoReformatter())
        reformat = partial(
            reformatter.reformat,
            frame,
            width,
            height,
            interpolation=Interpolation.BILINEAR if is_quick else _EXACTLY,
            threads=1,
        )
        if is_deep and not frame.format.is_rgb:
            planes = reformat("yuv444p16le", dst_color_range=frame.color_range).to_ndarray()
            return _rgb_from_planes(planes, matrix, is_full_range=frame.color_range == _FULL_RANGE)
        name = None if frame.format.is_rgb else _MATRICES[matrix][0]
        rgb = reformat(
            "rgb48le" if is_deep else "rgb24",
            src_colorspace=name,
            src_color_range=frame.color_range,
        )
        return np.asarray(rgb.to_ndarray())


def _rgb_from_planes(planes: Pixels, matrix: int, is_full_range: bool) -> Pixels:
    """Convert 16-bit YCbCr to RGB.

    FFmpeg's own conversion is 0.4% too dark, and the PQ curve magnifies that to 2%.
    """
    _, red, blue = _MATRICES[matrix]
    luma = np.array([red, 1 - red - blue, blue])
    from_rgb = np.array(
        [luma, ((0, 0, 1) - luma) / (2 - 2 * blue), ((1, 0, 0) - luma) / (2 - 2 * red)]
    )
    black, spans = (0, (65535,) * 3) if is_full_range else (16 << 8, (219 << 8, 224 << 8, 224 << 8))
    rows = (65535 * np.linalg.inv(from_rgb) / spans).T.astype(np.float32)
    offset = 0.5 - np.array([black, 1 << 15, 1 << 15], np.float32) @ rows
    rgb = np.empty(planes.shape, np.uint16)
    for top in range(0, len(planes), 32):  # a little at a time, to stay in the processor's cache
        rgb[top : top + 32] = (planes[top : top + 32] @ rows + offset).clip(0, 65535)
    return rgb


def _upright(pixels: Pixels, matrix: bytes) -> Pixels:
    """Apply a display matrix, which takes (x, y) to (ax + cy, bx + dy)."""
    if not matrix:
        return pixels
    a, b, _, c, d = struct.unpack_from("=5i", matrix)
    if abs(b) > abs(a):
        pixels, a, d = pixels.swapaxes(0, 1), c, b
    return np.ascontiguousarray(pixels[:: -1 if d < 0 else 1, :: -1 if a < 0 else 1])
