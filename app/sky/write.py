"""From pixels to files. Each output appears whole or not at all."""

import threading
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Pixels
from ..base.errors import SkyError
from ..directions import FACE_NAMES
from . import layouts
from .formats import dds, ktx2_writer
from .formats.encode import FORMATS, encode
from .marks import replacing
from .photo_tags import PhotoTags

_TEXTURE_WRITERS = {".dds": dds.write, ".ktx2": ktx2_writer.write}
_ENGINE_WRITERS = {".dds": dds.write_for_browsers, ".ktx2": ktx2_writer.write_compact}
TEXTURE_SUFFIXES = tuple(_TEXTURE_WRITERS)

_NO_TAGS = PhotoTags()
_ENCODERS = 2  # threads, and so the faces that are held besides the one being made


def stored_dtype(suffix: str, source_dtype: DTypeLike) -> np.dtype[Any]:
    """The depth in which a format holds such a source: its own, or the nearest there is."""
    suffix, source = _dotted(suffix), np.dtype(source_dtype)
    if suffix in TEXTURE_SUFFIXES:
        return np.dtype(np.uint8 if source == np.uint8 else np.float16)
    if suffix not in FORMATS:
        known = " ".join((*FORMATS, *TEXTURE_SUFFIXES))
        raise SkyError(f"{suffix}: cannot write this format; use one of {known}")
    if suffix == ".exr" and source == np.uint8:
        return np.dtype(np.float16)
    depths = FORMATS[suffix].depths
    return source if source.name in depths else np.dtype(depths[0])


def check_fits(path: Path, width: int, height: int) -> None:
    """Raise unless an image of this size can be written there. Call it before long work."""
    image_format = FORMATS.get(path.suffix.lower())
    if image_format is None:
        raise SkyError(f"{path}: the suffix names no image format; use one of {' '.join(FORMATS)}")
    if max(width, height) > image_format.max_side:
        raise SkyError(
            f"{path}: {width}x{height} is past the {image_format.max_side} pixels a side that "
            f"{image_format.name} holds; choose a smaller size, or PNG or TIFF"
        )
    if width * height > image_format.max_pixels:
        raise SkyError(
            f"{path}: {width}x{height} is past the {image_format.max_pixels:,} pixels that "
            f"{image_format.name} holds; choose a smaller size, or PNG or TIFF"
        )


def write_faces(
    faces: Iterable[tuple[int, Pixels]],
    folder: Path,
    suffix: str,
    quality: int | None = None,
    *,
    stems: Sequence[str] = FACE_NAMES,
    force: bool = False,
    tags: PhotoTags = _NO_TAGS,
) -> None:
    """Write (index, pixels) pairs in any order. One is encoded while the next is made.

    The pixels of a face must not change after it is handed over.
    """
    paths = [folder / f"{stem}{_dotted(suffix)}" for stem in stems]
    check_fits(paths[0], 1, 1)
    tags = tags.fitting(paths[0])
    tagged = partial(encode, exif=tags.exif, xmp=tags.cube_xmp)
    with replacing(*paths, force=force) as drafts, ThreadPoolExecutor(_ENCODERS) as pool:
        _start_threads(pool)
        encoding: deque[Future[None]] = deque()
        indices = []
        for index, pixels in faces:
            check_fits(paths[index], len(pixels), len(pixels))
            encoding.append(pool.submit(tagged, pixels, drafts[index], quality))
            indices.append(index)
            del pixels  # or it outlives its encoding
            if len(encoding) >= _ENCODERS:
                encoding.popleft().result()
        for job in encoding:
            job.result()
        if sorted(indices) != list(range(6)):
            raise ValueError(f"expected each of six faces once, and got {indices}")


def write_cube_image(
    faces: Sequence[Pixels],
    path: Path,
    layout: str,
    quality: int | None = None,
    *,
    in_usual_order: bool = True,
    force: bool = False,
    tags: PhotoTags = _NO_TAGS,
) -> None:
    columns, rows = layouts.GRIDS[layout][0]
    check_fits(path, columns * len(faces[0]), rows * len(faces[0]))
    tags = tags.fitting(path)
    with replacing(path, force=force) as (draft,):
        note = layouts.description_of(layout) if in_usual_order else ""
        # Halved colour would bleed from each cell into the next, and show as lines on the cube.
        encode(
            layouts.assemble(faces, layout),
            draft,
            quality,
            description=note,
            exif=tags.exif,
            xmp=tags.cube_xmp,
            sharp_colour=True,
        )


def write_panorama(
    pixels: Pixels,
    path: Path,
    quality: int | None = None,
    *,
    force: bool = False,
    tags: PhotoTags = _NO_TAGS,
) -> None:
    height, width = pixels.shape[:2]
    check_fits(path, width, height)
    tags = tags.fitting(path)
    with replacing(path, force=force) as (draft,):
        encode(pixels, draft, quality, exif=tags.exif, xmp=tags.panorama_xmp(width, height))


def write_image(
    pixels: Pixels, path: Path, quality: int | None = None, *, force: bool = False
) -> None:
    check_fits(path, pixels.shape[1], pixels.shape[0])
    with replacing(path, force=force) as (draft,):
        encode(pixels, draft, quality, sharp_colour=True)


def write_texture(
    levels: Sequence[Sequence[Pixels]], path: Path, *, for_engine: bool = False, force: bool = False
) -> None:
    """Write a cube map's mip levels, largest first: six faces each, uint8 sRGB or float16."""
    writer = (_ENGINE_WRITERS if for_engine else _TEXTURE_WRITERS).get(path.suffix.lower())
    if writer is None:
        raise SkyError(f"{path}: a texture's name must end in {' or '.join(TEXTURE_SUFFIXES)}")
    size, dtype = len(levels[0][0]), levels[0][0].dtype
    if dtype not in (np.uint8, np.float16) or len(levels) > size.bit_length():
        raise ValueError(f"cannot write {len(levels)} levels of {dtype} from a size of {size}")
    for level, faces in enumerate(levels):
        shape = (size >> level, size >> level, 3)
        if [(face.shape, face.dtype) for face in faces] != [(shape, dtype)] * 6:
            raise ValueError(f"level {level} must be six {dtype} faces of shape {shape}")
    with replacing(path, force=force) as (draft,), draft.open("wb") as file:
        writer(levels, file)


def _start_threads(pool: ThreadPoolExecutor) -> None:
    """If Ctrl-C comes as a thread starts, the pool never waits for it, and it leaves a draft."""
    all_started = threading.Event()
    try:
        for _ in range(_ENCODERS):
            pool.submit(all_started.wait)
    finally:
        all_started.set()


def _dotted(suffix: str) -> str:
    return "." + suffix.lower().removeprefix(".")
