"""Adding tags to a finished file, in place, where its encoder cannot write them."""

import struct
import zlib
from pathlib import Path

from PIL import Image
from PIL.ExifTags import Base

_PNG_HEADER_BYTES = 33


def _png_chunks(exif: Image.Exif, xmp: bytes) -> list[tuple[bytes, bytes]]:
    chunks = [(b"eXIf", exif.tobytes().removeprefix(b"Exif\0\0"))]
    if xmp:
        chunks.append((b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + xmp))
    return chunks


def add_to_png(path: Path, exif: Image.Exif, xmp: bytes) -> None:
    """Insert EXIF and XMP before the pixels, where all readers look. Replace any old EXIF."""
    added = b"".join(
        struct.pack(">I4s", len(data), kind) + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in _png_chunks(exif, xmp)
    )
    place, replaced = _PNG_HEADER_BYTES, 0
    with path.open("rb") as file:
        file.seek(place)
        while (chunk := struct.unpack(">I4s", file.read(8)))[1] != b"IDAT":
            if chunk[1] == b"eXIf":
                place, replaced = file.tell() - 8, chunk[0] + 12
            file.seek(chunk[0] + 4, 1)
    splice(path, place, added, replaced)


def add_to_jpeg(path: Path, exif: Image.Exif, xmp: bytes) -> None:
    """Replace the application segments that follow the JFIF header with these tags."""
    payloads = [exif.tobytes()]
    if xmp:
        payloads.append(b"http://ns.adobe.com/xap/1.0/\0" + xmp)
    added = b"".join(struct.pack(">2H", 0xFFE1, len(each) + 2) + each for each in payloads)
    start = end = 2
    with path.open("rb") as file:
        file.seek(end)
        while 0xFFE0 <= (segment := struct.unpack(">2H", file.read(4)))[0] <= 0xFFEF:
            end = file.seek(end + 2 + segment[1])
            start = end if segment[0] == 0xFFE0 else start
    splice(path, start, added, end - start)


def add_to_tiff(path: Path, exif: Image.Exif, xmp: bytes) -> None:
    """Append a directory that has the old entries and the new, and point the header at it."""
    with path.open("r+b") as file:
        order = "<" if file.read(2) == b"II" else ">"
        version, start = struct.unpack(f"{order}HI", file.read(6))
        end = file.seek(0, 2) + 1 & ~1
        if version != 42 or end > 2**32 - 2**24:  # skip BigTIFF, and files near the 4 GB limit
            return

        def entries(place: int) -> dict[int, bytes]:
            file.seek(place)
            (count,) = struct.unpack(f"{order}H", file.read(2))
            found = [file.read(12) for _ in range(count)]
            return {struct.unpack_from(f"{order}H", entry)[0]: entry for entry in found}

        added = Image.Exif()
        added.endian = order
        added.update(exif)
        if xmp:
            added[Base.XMLPacket] = xmp
        file.seek(end)
        file.write(added.tobytes(end)[14:])  # skip the Exif prefix and the TIFF header
        merged = entries(start) | entries(end)
        start = file.seek(file.seek(0, 2) + 1 & ~1)
        file.write(struct.pack(f"{order}H", len(merged)))
        file.write(b"".join(merged[tag] for tag in sorted(merged)) + bytes(4))
        file.seek(4)
        file.write(struct.pack(f"{order}I", start))


def splice(path: Path, place: int, data: bytes, replaced: int = 0) -> None:
    """Replace `replaced` bytes at offset `place` with `data`.

    The rest of the file is moved a piece at a time, as it may be gigabytes long.
    """
    piece_bytes, length, growth = 1 << 24, path.stat().st_size, len(data) - replaced
    starts = range(place + replaced, length, piece_bytes)
    with path.open("r+b") as file:
        for start in reversed(starts) if growth > 0 else starts:
            file.seek(start)
            piece = file.read(min(piece_bytes, length - start))
            file.seek(start + growth)
            file.write(piece)
        file.seek(place)
        file.write(data)
        file.truncate(length + growth)
