"""Every file format that is read or written. All lists of formats and suffixes come from here."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import basis, dds, decode, encode, ktx1, ktx2, ktx2_writer, pfm, software_field, vtf
from .format import Format, ImageWriter, TextureWriter
from .picture import Picture
from .texture_file import TextureFile


def _by_pillow(
    name: str, plugin: str, suffixes: str, signature: bytes, writer: ImageWriter
) -> Format:
    """Declare a format that Pillow opens, with its module `PIL.<plugin>ImagePlugin`."""
    read = partial(decode.read_image, suffixes.split()[0][1:], plugin)
    software = partial(software_field.in_tags, plugin)
    return Format(name, tuple(suffixes.split()), signature, read, writer, software)


def _texture(read: Callable[[TextureFile], list[Picture]]) -> Callable[[Path, int], list[Picture]]:
    return lambda path, max_pixels: read(TextureFile(path, max_pixels))


# TGA has no signature. This matches a header with a valid image type and bit depth.
_TGA = rb".(?:\0[\x02\x03\x0a\x0b]|\x01[\x01\x09]).{13}[\x01\x08\x0f\x10\x18\x20]"

# Order matters: a file is read as the first format whose signature it matches.
FORMATS = (
    _by_pillow(
        "JPEG", "Jpeg", ".jpg .jpeg", rb"\xff\xd8\xff",
        ImageWriter(encode.jpeg, max_side=65500, is_lossy=True, streams=True),
    ),
    _by_pillow(
        "PNG", "Png", ".png", rb"\x89PNG",
        ImageWriter(encode.png, ("uint8", "uint16"), alpha="straight", streams=True),
    ),
    _by_pillow(
        "WebP", "WebP", ".webp", rb"RIFF....WEBP",
        ImageWriter(encode.webp, max_side=16383, alpha="straight"),
    ),
    _by_pillow(
        "AVIF", "Avif", ".avif", rb"....ftyp(?:....){0,8}avi[fs]",
        # libavif opens no larger image.
        ImageWriter(encode.avif, max_side=32768, max_pixels=2**28, alpha="straight", is_lossy=True),
    ),
    Format("HEIC", (".heic", ".heif", ".hif"), rb"....ftyp(?:hei|hev|mif1|msf1)", decode.read_heic),
    _by_pillow(
        "TIFF", "Tiff", ".tif .tiff", rb"II[*+]\0|MM\0[*+]",
        ImageWriter(encode.tiff, ("float32", "uint8", "uint16"), alpha="straight", streams=True),
    ),
    _by_pillow(
        "TGA", "Tga", ".tga", _TGA, ImageWriter(encode.tga, max_side=65535, alpha="straight")
    ),
    _by_pillow(
        "BMP", "Bmp", ".bmp", rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
        ImageWriter(encode.bmp, max_pixels=1_430_000_000),  # its length field has 32 bits
    ),
    _by_pillow(
        "GIF", "Gif", ".gif", rb"GIF8[79]a", ImageWriter(encode.gif, max_side=65535, is_lossy=True)
    ),
    Format(
        "Radiance HDR", (".hdr",), rb"#\?", decode.read_radiance,
        ImageWriter(encode.radiance, ("float32",), is_lossy=True, streams=True),
        software_field.in_radiance, unwritten_suffixes=(".pic", ".rgbe"),
    ),
    Format(
        "OpenEXR", (".exr",), rb"v/1\x01", partial(decode.read_by_oiio, "exr"),
        ImageWriter(encode.exr, ("float32", "float16"), alpha="premultiplied", streams=True),
        software_field.in_attributes,
    ),
    Format(
        "DDS", (".dds",), rb"DDS ", _texture(dds.read),
        TextureWriter(dds.write, dds.write_for_browsers, dds.write_blocks, ("bc",)),
        software_field.in_dds,
    ),
    Format("KTX", (".ktx",), rb"\xabKTX 11", _texture(ktx1.read)),
    Format(
        "KTX2", (".ktx2",), rb"\xabKTX 20", _texture(ktx2.read),
        TextureWriter(ktx2_writer.write, ktx2_writer.write_compact, ktx2_writer.write_blocks,
                      ("bc", "astc")),
        software_field.in_ktx2,
    ),
    Format("PFM", (".pfm",), rb"P[Ff]\s", _texture(pfm.read)),
    Format("VTF", (".vtf",), rb"VTF\0", _texture(vtf.read)),
    Format("Basis", (".basis",), rb"sB..M\0", _texture(basis.read)),
)  # fmt: skip

BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes}
IMAGE_SUFFIXES = {*BY_SUFFIX, *(suffix for each in FORMATS for suffix in each.unwritten_suffixes)}
IMAGE_WRITERS = {s: f.writer for s, f in BY_SUFFIX.items() if isinstance(f.writer, ImageWriter)}
TEXTURE_WRITERS = {s: f.writer for s, f in BY_SUFFIX.items() if isinstance(f.writer, TextureWriter)}
WRITERS: dict[str, ImageWriter | TextureWriter] = {**IMAGE_WRITERS, **TEXTURE_WRITERS}
