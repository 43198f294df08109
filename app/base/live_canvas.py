"""What a notebook's live canvas needs before it can show a frame."""

import io
from types import SimpleNamespace
from typing import Any


def ensure_jpeg_encoder() -> None:
    """Encode frames with Pillow if simplejpeg is missing, or the canvas would stay grey."""
    from rendercanvas.core import encoders

    if encoders.simplejpeg is None:
        encoders.simplejpeg = SimpleNamespace(encode_jpeg=_encode_jpeg)


def _encode_jpeg(pixels: Any, quality: int, **_tuning: object) -> bytes:
    from PIL import Image

    file = io.BytesIO()
    Image.fromarray(pixels).convert("RGB").save(file, "jpeg", quality=quality)
    return file.getvalue()
