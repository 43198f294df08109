"""From pixels to files. Each output appears whole or not at all."""

import threading
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Pixels
from ..base.errors import SkyError
from ..formats.compression import COMPRESSIONS, compressed
from ..formats.encode import Encoding
from ..formats.prefilter_note import software_with_note
from ..formats.table import BY_SUFFIX, IMAGE_WRITERS, TEXTURE_WRITERS, WRITERS
from ..layouts.layout import SkyLayout
from .ownership import replacing
from .photo_tags import PhotoTags

_NO_TAGS = PhotoTags()
# The number of encoding threads. Each holds one face in memory.
_ENCODERS = 2


def stored_dtype(suffix: str, source_dtype: DTypeLike) -> np.dtype[Any]:
    """Return the dtype that a format will store: the source's, or the nearest it supports."""
    suffix = "." + suffix.lower().removeprefix(".")
    writer = WRITERS.get(suffix)
    if writer is None:
        known = " ".join(WRITERS)
        raise SkyError(f"{suffix}: cannot write this format; use one of {known}")
    return writer.depth_for(np.dtype(source_dtype))


def check_fits(path: Path, width: int, height: int) -> None:
    """Raise unless an image of this size can be written there. Call it before long work."""
    suffix = path.suffix.lower()
    if suffix not in IMAGE_WRITERS:
        known = " ".join(IMAGE_WRITERS)
        raise SkyError(f"{path}: the suffix names no image format; use one of {known}")
    writer = IMAGE_WRITERS[suffix]
    if max(width, height) > writer.max_side:
        limit = f"{writer.max_side} pixels a side"
    elif width * height > writer.max_pixels:
        limit = f"{writer.max_pixels:,} pixels"
    else:
        return
    raise SkyError(
        f"{path}: {width}x{height} is past the {limit} that {BY_SUFFIX[suffix].name} holds; "
        "choose a smaller size, or PNG or TIFF"
    )


def encode(pixels: Pixels, path: Path, how: Encoding) -> None:
    IMAGE_WRITERS[path.suffix.lower()].encode(pixels, path, how)


def write_faces(
    faces: Iterable[tuple[int, Pixels]],
    paths: Sequence[Path],
    quality: int | None = None,
    *,
    force: bool = False,
    tags: PhotoTags = _NO_TAGS,
) -> None:
    """Write six (index, pixels) pairs, in any order."""
    tags = tags.fitting(paths[0])
    how = Encoding(quality, exif=tags.exif, xmp=tags.plain_xmp)
    write_together(faces, paths, [how] * 6, force)


def write_together(
    images: Iterable[tuple[int, Pixels]],
    paths: Sequence[Path],
    encodings: Sequence[Encoding],
    force: bool,
) -> None:
    """Write (index, pixels) pairs in any order. One is encoded while the next is made.

    The pixels must not change after they are handed over.
    """
    with replacing(*paths, force=force) as drafts, ThreadPoolExecutor(_ENCODERS) as pool:
        _start_threads(pool)
        encoding: deque[Future[None]] = deque()
        indices = []
        for index, pixels in images:
            check_fits(paths[index], pixels.shape[1], pixels.shape[0])
            encoding.append(pool.submit(encode, pixels, drafts[index], encodings[index]))
            indices.append(index)
            del pixels  # so that the image is freed as soon as it is encoded
            if len(encoding) >= _ENCODERS:
                encoding.popleft().result()
        for job in encoding:
            job.result()
        if sorted(indices) != list(range(len(paths))):
            raise ValueError(f"expected each of {len(paths)} images once, and got {indices}")


def write_packed(
    images: Sequence[Pixels],
    path: Path,
    layout: SkyLayout,
    quality: int | None = None,
    *,
    in_usual_order: bool = True,
    force: bool = False,
    tags: PhotoTags = _NO_TAGS,
) -> None:
    """Write a layout's images as one file: a panorama, or six faces in a grid."""
    image_height, image_width, _ = images[0].shape
    width, height = layout.packed_size(image_width, image_height)
    check_fits(path, width, height)
    tags = tags.fitting(path)
    share_of_turn = layout.gpano_share_of_turn
    xmp = tags.panorama_xmp(width, height, share_of_turn) if share_of_turn else tags.plain_xmp
    how = Encoding(
        quality,
        description=layout.note if in_usual_order else "",
        exif=tags.exif,
        xmp=xmp,
        # Chroma subsampling would bleed colour between cells, which shows as seams on the cube.
        sharp_colour=layout.image_count > 1 or layout.has_breaks,
    )
    with replacing(path, force=force) as (draft,):
        encode(layout.pack(images), draft, how)


def write_image(
    pixels: Pixels, path: Path, quality: int | None = None, *, force: bool = False
) -> None:
    check_fits(path, pixels.shape[1], pixels.shape[0])
    with replacing(path, force=force) as (draft,):
        encode(pixels, draft, Encoding(quality, sharp_colour=True))


def write_texture(
    levels: Sequence[Sequence[Pixels]],
    path: Path,
    *,
    for_engine: bool = False,
    compress: str | None = None,
    prefilter: str | None = None,
    force: bool = False,
) -> None:
    """Write a cube map's mip levels, largest first: six faces each, uint8 sRGB or float16."""
    writer = TEXTURE_WRITERS.get(path.suffix.lower())
    if writer is None:
        raise SkyError(f"{path}: a texture's name must end in {' or '.join(TEXTURE_WRITERS)}")
    size, dtype = len(levels[0][0]), levels[0][0].dtype
    if dtype not in (np.uint8, np.float16) or len(levels) > size.bit_length():
        raise ValueError(f"cannot write {len(levels)} levels of {dtype} from a size of {size}")
    for level, faces in enumerate(levels):
        shape = (size >> level, size >> level, levels[0][0].shape[2])
        if [(face.shape, face.dtype) for face in faces] != [(shape, dtype)] * 6:
            raise ValueError(f"level {level} must be six {dtype} faces of shape {shape}")
    software = software_with_note(prefilter)
    with replacing(path, force=force) as (draft,), draft.open("wb") as file:
        if compress:
            writer.write_blocks(compressed(levels, COMPRESSIONS[compress]), file, software)
        else:
            (writer.write_for_engines if for_engine else writer.write)(levels, file, software)


def _start_threads(pool: ThreadPoolExecutor) -> None:
    """Start all of the pool's threads before giving them real work.

    If Ctrl-C arrives while a thread is starting, the pool does not wait for that thread. It could
    then write its temporary file after the clean-up, and leave it behind.
    """
    all_started = threading.Event()
    try:
        for _ in range(_ENCODERS):
            pool.submit(all_started.wait)
    finally:
        all_started.set()
