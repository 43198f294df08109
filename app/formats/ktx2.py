"""KTX2 files: Vulkan's formats, an index of mip levels, and optional compression of each."""

import io
import struct
import zlib
from functools import partial

from ..base.memory import check_memory
from ..base.packages import require
from . import basis
from .picture import Picture
from .texels import BY_VULKAN
from .texture_file import TextureFile, faces_and_layers, name_among

SIGNATURE = b"\xabKTX 20\xbb\r\n\x1a\n"
# Format, word size, width, height, depth, layers, faces, levels, compression; then the offset
# and length of the format descriptor, the key-value data and the compression's own data.
HEADER = struct.Struct("<12s9I4I2Q")
LEVEL = struct.Struct("<3Q")  # offset, length, length once it is decompressed
PLAIN, BASIS_LZ, ZSTD, ZLIB = range(4)
_UNREAD = {
    range(139, 141): "BC4",
    range(141, 143): "BC5",
    range(153, 157): "EAC",
    range(1000054000, 1000054008): "PVRTC",
}


def read(file: TextureFile) -> list[Picture]:
    fields = file.unpack(HEADER.format, 0)
    vulkan, _, width, height, depth, layer_count, face_count, level_count, scheme = fields[1:10]
    shape, level_count = (height, width), max(level_count, 1)
    if vulkan == 0:  # VK_FORMAT_UNDEFINED, which Basis Universal uses
        return _upright(basis.read(file, "ktx2"), file.read(*fields[12:14]))
    if vulkan not in BY_VULKAN:
        raise file.unsupported(name_among(vulkan, _UNREAD, f"Vulkan format {vulkan}"))
    if scheme not in (PLAIN, ZSTD, ZLIB):
        raise file.unsupported("BasisLZ" if scheme == BASIS_LZ else f"supercompression {scheme}")
    face_count, layer_count = faces_and_layers(shape, face_count, layer_count)
    file.check_shape(shape, depth, face_count, level_count)

    texels = BY_VULKAN[vulkan]
    index = list(LEVEL.iter_unpack(file.read(HEADER.size, level_count * LEVEL.size)))
    file.require(max(start + length for start, length, _ in index))
    start, length, whole_length = index[0]
    face_bytes = texels.image_bytes(shape)
    if (length if scheme == PLAIN else whole_length) != layer_count * face_count * face_bytes:
        raise file.damaged(f"its largest level has the wrong length for {width}x{height}")

    if scheme == PLAIN:
        images = [partial(file.read, start + i * face_bytes, face_bytes) for i in range(face_count)]
    else:
        what = f"{file.path}: unpacking {face_count} images of {width}x{height}"
        check_memory(what, face_count * (face_bytes + 3 * width * height), "export it smaller")
        packed = file.read(start, length)
        faces = _decompress(file, packed, scheme, face_bytes, face_count, layer_count == 1)
        images = [partial(bytes, face) for face in faces]
    pictures = file.pictures(
        "ktx2", texels, shape, images, level_count=level_count, layer_count=layer_count
    )
    return _upright(pictures, file.read(*fields[12:14]))


def _upright(pictures: list[Picture], keys: bytes) -> list[Picture]:
    bottom_up = len(pictures) == 1 and b"KTXorientation\0ru" in keys
    return [picture.upright(4 if bottom_up else 1) for picture in pictures]


def _decompress(
    file: TextureFile, packed: bytes, scheme: int, face_bytes: int, count: int, is_all: bool
) -> list[bytes]:
    """Decompress only the first `count` faces, however much more the stream holds.

    If `is_all` is set, they should be the whole stream, and any further data is an error.
    """
    zstandard = require("zstandard", f"{file.path}: a compressed KTX2 file")
    stream = zstandard.ZstdDecompressor().stream_reader(packed, read_across_frames=True)
    inflater = zlib.decompressobj()

    def take(wanted: int) -> bytes:
        nonlocal packed
        if scheme == ZLIB:
            data, packed = inflater.decompress(packed, wanted), inflater.unconsumed_tail
            return data
        # Read in pieces, so that a false size in the header cannot cause a huge allocation.
        face = io.BytesIO()
        while face.tell() < wanted and (piece := stream.read(min(wanted - face.tell(), 1 << 20))):
            face.write(piece)
        return face.getvalue()

    try:
        faces = [take(face_bytes) for _ in range(count)]
        if len(faces[-1]) < face_bytes or (is_all and take(1)):
            raise file.damaged("its largest level does not unpack to the size in its header")
    except (zstandard.ZstdError, zlib.error) as error:
        raise file.damaged(error) from error
    return faces
