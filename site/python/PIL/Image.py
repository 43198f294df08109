"""The little of Pillow's `Image` that the lessons use, on numpy. The browser decodes the files."""

import builtins
import os
from enum import IntEnum
from typing import IO, TYPE_CHECKING, Any, NoReturn

import js
import numpy as np
from numpy.typing import ArrayLike, NDArray
from page import browser
from pyodide.ffi import JsException, run_sync

from . import resampling

Array = NDArray[Any]


class Resampling(IntEnum):
    NEAREST, LANCZOS, BILINEAR, BICUBIC, BOX = range(5)


class Transpose(IntEnum):
    FLIP_LEFT_RIGHT, FLIP_TOP_BOTTOM = range(2)


class Image:
    """Its mode is "RGB", "RGBA", "L" for grey bytes, or "F" for grey floats."""

    def __init__(self, pixels: Array) -> None:
        self._pixels = pixels
        self.height, self.width = pixels.shape[:2]
        self.size = (self.width, self.height)
        grey_mode = "L" if pixels.dtype == np.uint8 else "F"
        self.mode = grey_mode if pixels.ndim == 2 else "RGBA"[: pixels.shape[2]]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._pixels, dtype, order="C")

    def convert(self, mode: str) -> "Image":
        if mode == self.mode:
            return self
        if mode not in ("RGB", "RGBA") or self.mode == "F":
            _lacks(f"a conversion from {self.mode} to {mode}")
        pixels = np.full((self.height, self.width, len(mode)), 255, np.uint8)
        pixels[..., :3] = np.atleast_3d(self._pixels)[..., :3]
        return Image(pixels)

    def crop(self, box: tuple[int, int, int, int]) -> "Image":
        left, top, right, bottom = box
        if min(left, top) < 0 or right > self.width or bottom > self.height:
            _lacks("cropping past the picture's edge")
        return Image(self._pixels[top:bottom, left:right])

    def reduce(self, factor: int) -> "Image":
        return self._like(resampling.block_means(self._pixels, factor))

    def resize(
        self,
        size: tuple[int, int],
        resample: int = Resampling.BICUBIC,
        reducing_gap: float | None = None,  # it only makes Pillow faster
    ) -> "Image":
        return self._like(resampling.resized(self._pixels, size, Resampling(resample).name))

    def rotate(self, angle: float) -> "Image":
        if angle % (90 if self.width == self.height else 180):
            _lacks("a rotation that changes the picture's outline")
        return Image(np.rot90(self._pixels, int(angle // 90)))

    def transpose(self, method: int) -> "Image":
        is_sideways = Transpose(method) == Transpose.FLIP_LEFT_RIGHT
        return Image(np.flip(self._pixels, axis=1 if is_sideways else 0))

    def _like(self, values: Array) -> "Image":
        is_float = self.mode == "F"
        return Image(values if is_float else (values + 0.5).clip(0, 255).astype(np.uint8))

    def _ipython_display_(self) -> None:
        panel = {"caption": "", **browser.image(self.convert("RGB")._pixels)}
        browser.show("picture", frames=[[panel]], alt="An image", fps=1)

    if not TYPE_CHECKING:  # so that mypy finds what the course would lack

        def __getattr__(self, name: str) -> NoReturn:
            _lacks(f"Image.{name}", AttributeError)


def fromarray(pixels: ArrayLike) -> Image:
    array = np.asarray(pixels)
    if array.ndim == 2 and array.dtype.kind == "f":
        return Image(array.astype(np.float32))
    if array.dtype != np.uint8 or array.ndim < 2 or array.shape[2:] not in ((), (3,), (4,)):
        raise TypeError(f"an image cannot be made of {array.dtype} in the shape {array.shape}")
    return Image(array)


def open(file: str | os.PathLike[str] | IO[bytes]) -> Image:
    with builtins.open(file, "rb") if isinstance(file, str | os.PathLike) else file as stream:
        blob = js.Blob.new(browser.javascript([stream.read()]))
    try:
        bitmap = run_sync(js.createImageBitmap(blob, colorSpaceConversion="none"))
    except JsException:
        raise OSError(f"this browser cannot read {file}; save it as a JPEG or a PNG") from None
    canvas = js.OffscreenCanvas.new(bitmap.width, bitmap.height)
    context = canvas.getContext("2d", willReadFrequently=True)
    context.drawImage(bitmap, 0, 0)
    bitmap.close()
    rgba = browser.canvas_pixels(context)
    return Image(rgba[..., :3] if rgba[..., 3].min() == 255 else rgba)


def registered_extensions() -> dict[str, str]:
    return {".jpg": "JPEG", ".jpeg": "JPEG", ".png": "PNG", ".webp": "WEBP"}


def __getattr__(name: str) -> NoReturn:
    _lacks(f"Image.{name}", AttributeError)


def _lacks(what: str, kind: type[Exception] = NotImplementedError) -> NoReturn:
    raise kind(
        f"this page has only a little of Pillow, and lacks {what}. Use numpy on "
        "np.array(image), or download the notebook."
    )
