"""Compressing a cube map into blocks of 4×4 texels, which a GPU samples without unpacking them.

BC7 and BC6H are encoded by Intel's ISPC Texture Compressor, and ASTC by Arm's own encoder.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..arrays import Pixels
from ..base.packages import require
from ..base.progress import progress
from .texels import BY_NAME, TexelFormat, rgba_bytes

BLOCK_SIZE = 4
_BAND_TEXELS = 2**16  # enough work for one thread, and little enough for Ctrl-C to be quick


@dataclass(frozen=True)
class Blocks:
    """A compressed cube map: each mip level's six faces, largest level first."""

    texels: TexelFormat
    size: int
    has_alpha: bool
    levels: list[list[bytes]]


@dataclass(frozen=True)
class Compression:
    encode: Callable[[Pixels], bytes]  # takes an image whose sides are whole blocks
    sdr: TexelFormat
    hdr: TexelFormat
    hdr_holds_alpha: bool


def _bc(pixels: Pixels) -> bytes:
    ispc = require("ispc_texcomp", "writing BC7 or BC6H")
    height, width, channels = pixels.shape
    data = rgba_bytes(pixels)
    surface = ispc.RGBASurface(data, width, height, len(data) // height)
    if pixels.dtype == np.uint8:
        settings = ispc.BC7EncSettings.from_profile("alpha_basic" if channels == 4 else "basic")
        return bytes(ispc.compress_blocks_bc7(surface, settings))
    return bytes(ispc.compress_blocks_bc6h(surface, ispc.BC6HEncSettings.from_profile("basic")))


def _astc(pixels: Pixels) -> bytes:
    astc = require("astc_encoder", "writing ASTC")
    height, width, _ = pixels.shape
    profile, depth = astc.ASTCProfile.LDR_SRGB, astc.ASTCType.U8
    if pixels.dtype != np.uint8:
        profile, depth = astc.ASTCProfile.HDR_RGB_LDR_A, astc.ASTCType.F16
    context = astc.ASTCContext(astc.ASTCConfig(profile, BLOCK_SIZE, BLOCK_SIZE))
    image = astc.ASTCImage(depth, width, height, data=rgba_bytes(pixels))
    return bytes(context.compress(image, astc.ASTCSwizzle()))


COMPRESSIONS = {
    "bc": Compression(_bc, BY_NAME["BC7"], BY_NAME["BC6H"], hdr_holds_alpha=False),
    "astc": Compression(_astc, BY_NAME["ASTC 4x4"], BY_NAME["ASTC 4x4 HDR"], hdr_holds_alpha=True),
}


def compressed(levels: Sequence[Sequence[Pixels]], how: Compression) -> Blocks:
    """Compress faces of uint8 sRGB or float16, on all cores."""
    first = levels[0][0]
    bands = [[_bands(face) for face in faces] for faces in levels]
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        jobs = [[[pool.submit(how.encode, b) for b in face] for face in faces] for faces in bands]
        every_job = [job for faces in jobs for face in faces for job in face]
        with progress(len(every_job), "compressing") as advance:
            for job in every_job:
                job.result()
                advance()
    finally:
        pool.shutdown(cancel_futures=True)
    data = [[b"".join(job.result() for job in face) for face in faces] for faces in jobs]
    texels = how.sdr if first.dtype == np.uint8 else how.hdr
    return Blocks(texels, len(first), first.shape[2] == 4, data)


def _bands(face: Pixels) -> list[Pixels]:
    """Cut a face into bands of whole blocks. Pad a small mip level by repeating its edge."""
    if extra := -len(face) % BLOCK_SIZE:
        face = np.pad(face, [(0, extra), (0, extra), (0, 0)], mode="edge")
    rows = BLOCK_SIZE * max(_BAND_TEXELS // len(face) // BLOCK_SIZE, 1)
    return [face[top : top + rows] for top in range(0, len(face), rows)]
