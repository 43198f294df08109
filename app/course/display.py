"""Pictures and animations for a notebook, each with a description for those who cannot see it."""

# IPython's display functions have no annotations.
# mypy: allow-untyped-calls

import base64
import html
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw, ImageFont

Array = NDArray[Any]
Pixels = Array | Image.Image  # bytes are sRGB, and floats are linear light
Bundle = tuple[dict[str, Any], dict[str, Any]]  # an output's data and metadata, by MIME type

_GAP_PX, _CAPTION_PX = 8, 26
_CROSS_CELLS = ((1, 2), (1, 0), (0, 1), (2, 1), (1, 1), (1, 3))  # each face's row and column


@dataclass(frozen=True, repr=False)
class Picture:
    """One image, or the frames of an animation."""

    frames: Sequence[Image.Image]
    alt: str
    fps: float = 1

    @cached_property
    def encoded(self) -> tuple[str, bytes]:
        """The format and the file. A still is a JPEG if that is much smaller than a PNG."""
        first, *rest = self.frames
        if rest:
            timing = {"duration": round(1000 / self.fps), "loop": 0}
            return _saved(first, "webp", save_all=True, append_images=rest, quality=60, **timing)
        png, jpeg = _saved(first, "png", compress_level=3), _saved(first, "jpeg", quality=80)
        return png if len(png[1]) < 1.5 * len(jpeg[1]) else jpeg

    def bundle(self) -> Bundle:
        """A notebook output's data and metadata. Exports to PDF keep only a PNG or a JPEG."""
        kind, file = self.encoded
        data = {"text/plain": repr(self)}
        if len(self.frames) > 1:  # HTML plays the animation, and its first frame stands in for it
            data["text/html"] = _img(self.alt, kind, file)
            kind, file = Picture(self.frames[:1], self.alt).encoded
        data[f"image/{kind}"] = base64.b64encode(file).decode()
        return data, {f"image/{kind}": {"alt": self.alt}}

    def _ipython_display_(self) -> None:
        publish(self.bundle(), self.alt)

    def __repr__(self) -> str:
        return f"<Picture: {self.alt}>"


def pictures(captioned: Mapping[str, Pixels], *, alt: str = "") -> Picture:
    """Images side by side, each above its caption. Floats are taken for linear light."""
    if not isinstance(captioned, Mapping) or not captioned:
        raise TypeError('pictures takes captions and images, as in pictures({"A sky": pixels})')
    images = [Image.fromarray(as_bytes(pixels)) for pixels in captioned.values()]
    widths = [
        max(image.width, round(_font().getlength(caption)) + 4) + _GAP_PX
        for caption, image in zip(captioned, images, strict=True)
    ]
    height = max(image.height for image in images) + _CAPTION_PX
    sheet = Image.new("RGB", (sum(widths) - _GAP_PX, height), "white")
    for index, (caption, image) in enumerate(zip(captioned, images, strict=True)):
        x = sum(widths[:index])
        sheet.paste(image, (x, 0))
        ImageDraw.Draw(sheet).text((x + 2, image.height + 4), caption, "#222222", _font())
    return Picture([sheet], alt or "; ".join(captioned))


def animation(frames: Iterable[Picture], *, alt: str, fps: float = 10) -> Picture:
    """Results of `pictures`, all of one size, played in a loop."""
    images = [frame.frames[0] for frame in frames]
    if len({image.size for image in images}) != 1 or fps <= 0:
        raise ValueError("an animation needs frames of one size, and an fps above zero")
    return Picture(images, alt, fps)


def enlarged(pixels: Pixels, times: int) -> Array:
    """Each pixel as a square of pixels."""
    return as_bytes(pixels).repeat(times, axis=0).repeat(times, axis=1)


def cross(faces: Sequence[Pixels], face_size: int = 100) -> Array:
    """Six faces, in the GPU's order, unfolded around +Z."""
    sheet = np.full((3, face_size, 4, face_size, 3), 255, np.uint8)
    for face, (row, column) in zip(faces, _CROSS_CELLS, strict=True):
        image = Image.fromarray(as_bytes(face))
        sheet[row, :, column] = np.asarray(image.resize((face_size, face_size), reducing_gap=2))
    return sheet.reshape(3 * face_size, 4 * face_size, 3)


def marked(pixels: Pixels, uvs: ArrayLike, radius_px: float = 7) -> Array:
    """A copy with a yellow dot at each (u, v). Both run from 0 to 1, from the top left."""
    image = Image.fromarray(as_bytes(pixels))
    pen = ImageDraw.Draw(image)
    for x, y in np.reshape(uvs, (-1, 2)) * image.size:
        box = (x - radius_px, y - radius_px, x + radius_px, y + radius_px)
        pen.ellipse(box, "yellow", "black" if radius_px > 3 else None, 2)
    return np.array(image)


def as_bytes(pixels: Pixels) -> Array:
    """sRGB bytes of shape (height, width, 3)."""
    array = np.asarray(pixels.convert("RGB") if isinstance(pixels, Image.Image) else pixels)
    if array.ndim == 2:
        array = np.dstack([array] * 3)
    if array.ndim != 3 or array.shape[2] not in (3, 4):
        raise ValueError(f"a picture has the shape (height, width, 3 or 4), not {array.shape}")
    rgb = array[..., :3]
    if rgb.dtype.kind in "ui":
        return rgb.clip(0, 255).astype(np.uint8)
    light = np.nan_to_num(rgb.astype(np.float32)).clip(0, 1)
    srgb = np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)
    encoded: Array = np.rint(255 * srgb).astype(np.uint8)
    return encoded


def as_light(pixels: Pixels) -> Array:
    srgb = as_bytes(pixels) / np.float32(255)
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def publish(bundle: Bundle, alt: str) -> None:
    """Show an output in the running notebook, with a description that screen readers find."""
    from IPython.display import publish_display_data

    data, metadata = bundle
    if "text/html" not in data:
        # JupyterLab and exports to Markdown ignore the alt text in an image's metadata, so one
        # transparent pixel carries it.
        blank = _img(alt, *_saved(Image.new("LA", (1, 1)), "png"))
        publish_display_data({"text/html": blank, "text/plain": alt}, {"describes_next": True})
    publish_display_data(data, metadata)


def _img(alt: str, kind: str, file: bytes) -> str:
    source = f"data:image/{kind};base64,{base64.b64encode(file).decode()}"
    return f'<img alt="{html.escape(alt)}" src="{source}">'


def _saved(image: Image.Image, kind: str, **options: Any) -> tuple[str, bytes]:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return kind, file.getvalue()


@cache
def _font() -> ImageFont.FreeTypeFont:
    """matplotlib's, which has − and °. It is found without the half second of an import."""
    package = find_spec("matplotlib")
    assert package and package.origin
    try:
        return ImageFont.truetype(
            Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", 14
        )
    except OSError:  # Linux distributions keep it among the system's fonts
        return ImageFont.truetype("DejaVuSans.ttf", 14)
