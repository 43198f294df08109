"""From linear HDR to the files in textures/. Each appears whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import OpenImageIO
from PIL import Image

from .mesh import Floats

LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
SATURATION = 1.13
BRIGHTEST = 50000.0  # Leaves lossy compression room below the largest half float.


def develop(radiance: Floats) -> Image.Image:
    """Tone-map like a camera: a slight toe, and a shoulder on which highlights fade to white."""
    grey = (radiance @ LUMINANCE)[..., None]
    linear = np.maximum(grey + SATURATION * (radiance - grey), 0)
    linear = linear * (linear + 0.012) / (linear + 0.03)
    linear = linear / (1 + linear**2.4) ** (1 / 2.4)
    srgb = np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
    # Dither, or the sky's slow gradients would show bands.
    dither = np.random.default_rng(0).random((*srgb.shape[:2], 1))
    return Image.fromarray(np.clip(srgb * 255 + dither, 0, 255).astype(np.uint8))


def write_image(path: Path, image: Image.Image, quality: int = 93) -> None:
    with _replacing(path) as partial:
        image.save(partial, quality=quality, subsampling="4:4:4", optimize=True)


def write_exr(path: Path, radiance: Floats) -> None:
    # Dim the sun as a whole: clipping each channel would change its colour.
    excess = np.maximum(radiance.max(axis=-1, keepdims=True) / BRIGHTEST, 1)
    image = OpenImageIO.ImageBuf(np.ascontiguousarray(radiance / excess, np.float16))
    image.specmod().attribute("compression", "dwab:200")  # The finest that fits in 2 MB.
    with _replacing(path) as partial:
        if not image.write(str(partial)):
            raise OSError(f"{path}: {image.geterror()}")


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial{path.suffix}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
