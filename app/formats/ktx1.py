"""KTX 1 files: OpenGL's formats, in either byte order, with rows padded to four bytes."""

from functools import partial

import numpy as np

from .picture import Picture
from .texels import BY_GL, BY_NAME, TexelFormat
from .texture_file import TextureFile, faces_and_layers, name_among

_HEADER_BYTES = 64
_BYTE_ORDERS = {b"\x01\x02\x03\x04": "<", b"\x04\x03\x02\x01": ">"}
# glFormat and glType describe the bytes in the file; glInternalFormat is only for the GPU.
_CHANNELS = {0x1907: "RGB", 0x1908: "RGBA", 0x80E0: "BGR", 0x80E1: "BGRA"}
_DEPTHS = {0x1401: "8", 0x8367: "8", 0x1403: "16", 0x140B: "16F", 0x8D61: "16F", 0x1406: "32F"}
_PACKED = {0x8C3B: "R11G11B10F", 0x8C3E: "RGB9E5", 0x8368: "RGB10A2"}
_UNREAD = {
    range(0x93C0, 0x93EA): "ASTC with 3D blocks",
    range(0x9270, 0x9274): "EAC",
    range(0x8C00, 0x8C04): "PVRTC",
    range(0x8DBB, 0x8DBF): "BC4 or BC5",
}


def read(file: TextureFile) -> list[Picture]:
    order = _BYTE_ORDERS.get(file.read(12, 4))
    if order is None:
        raise file.damaged("its byte order mark is unknown")
    gl_type, _, gl_format, internal_format, _, *sizes = file.unpack(f"{order}12I", 16)
    width, height, depth, layer_count, face_count, level_count, key_bytes = sizes
    shape, level_count = (height, width), max(level_count, 1)
    texels = _texel_format(file, gl_type, gl_format, internal_format)
    face_count, layer_count = faces_and_layers(shape, face_count, layer_count)
    file.check_shape(shape, depth, face_count, level_count)

    def padded_bytes(level: int) -> int:
        if texels.block_shape != (1, 1):
            return texels.image_bytes(shape, level)
        row_bytes = texels.image_bytes((1, width), level)
        return max(height >> level, 1) * (row_bytes + -row_bytes % 4)

    # Each level starts with its own size, which writers fill in differently; it is not needed.
    start = _HEADER_BYTES + key_bytes
    all_levels = sum(4 + face_count * padded_bytes(level) for level in range(level_count))
    file.require(start + all_levels)
    layer_count = min(layer_count, (file.path.stat().st_size - start - 4 * level_count)
                      // (all_levels - 4 * level_count))  # fmt: skip
    keys = file.read(_HEADER_BYTES, key_bytes)
    # A cube's faces always run top down. A plain image may say that it runs bottom up.
    bottom_up = face_count == 1 and b"KTXorientation\0S=r,T=u" in keys

    def image(face: int) -> bytes:
        data = file.read(start + 4 + face * padded_bytes(0), padded_bytes(0))
        if texels.block_shape != (1, 1):
            return data
        words = np.frombuffer(data, f"{order}u{texels.word_bytes}").reshape(height, -1)
        row_words = width * texels.block_bytes // texels.word_bytes
        return words[:, :row_words].astype(f"<u{texels.word_bytes}", copy=False).tobytes()

    images = [partial(image, face) for face in range(face_count)]
    pictures = file.pictures(
        "ktx", texels, shape, images, level_count=level_count, layer_count=layer_count
    )
    return [picture.upright(4 if bottom_up else 1) for picture in pictures]


def _texel_format(file: TextureFile, gl_type: int, gl_format: int, internal: int) -> TexelFormat:
    if (gl_type, gl_format) == (0x8368, 0x80E1):
        return BY_NAME["BGR10A2"]
    name = _PACKED.get(gl_type, _CHANNELS.get(gl_format, "?") + _DEPTHS.get(gl_type, "?"))
    # Filament's cmgen puts the internal format in all three fields.
    by_internal = gl_type in (0, internal) and BY_GL.get(internal)
    if texels := BY_NAME.get(name) or by_internal:
        return texels
    numbers = f"OpenGL format {internal:#06x} of type {gl_type:#06x}"
    raise file.unsupported(name_among(internal, _UNREAD, numbers))
