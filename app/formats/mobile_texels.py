"""The block formats of phones' GPUs: ETC by texture2ddecoder, and ASTC by Arm's own codec."""

import numpy as np

from ..arrays import Pixels
from ..base.packages import require

Shape = tuple[int, int]  # height, width

# Width and height, in the order in which OpenGL, Vulkan and Direct3D all number them.
ASTC_BLOCKS = (
    (4, 4), (5, 4), (5, 5), (6, 5), (6, 6), (8, 5), (8, 6),
    (8, 8), (10, 5), (10, 6), (10, 8), (10, 10), (12, 10), (12, 12),
)  # fmt: skip


def decode_etc(variant: str, data: bytes, shape: Shape) -> Pixels:
    texture2ddecoder = require("texture2ddecoder", "reading an ETC texture")
    height, width = shape
    bgra = getattr(texture2ddecoder, f"decode_{variant}")(data, width, height)
    return np.frombuffer(bgra, np.uint8).reshape(height, width, 4)[..., [2, 1, 0, 3]]


def decode_astc(block: tuple[int, int], is_hdr: bool, data: bytes, shape: Shape) -> Pixels:
    astc = require("astc_encoder", "reading an ASTC texture")
    profile = astc.ASTCProfile.HDR if is_hdr else astc.ASTCProfile.LDR_SRGB
    image = astc.ASTCImage(astc.ASTCType.F16 if is_hdr else astc.ASTCType.U8, *shape[::-1])
    context = astc.ASTCContext(astc.ASTCConfig(profile, *block))
    # The default swizzle is RGBA. Avoid `from_str`, which upper-cases its argument in place.
    context.decompress(data, image, astc.ASTCSwizzle())
    return np.frombuffer(image.data or b"", np.float16 if is_hdr else np.uint8).reshape(*shape, 4)
