"""DDS, KTX 1 and KTX2. The files that are read here are put together from the specifications."""

import io
import struct
import tempfile
import tracemalloc
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
import zstandard
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from reference import formula_faces, formula_panorama, psnr

import wgpu_skybox
from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.export.files import write_texture
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import load_sky, open_sky

FACES = formula_faces(5)  # an odd size shows mistakes in padding
HALVES, SINGLES = formula_faces(5, np.float16), formula_faces(5, np.float32)


def rgba(faces):
    return np.concatenate([faces, np.ones_like(faces[..., :1])], axis=-1)


def dds(data, size, *, dxgi=None, fourcc=b"", bits=0, masks=(0, 0, 0), faces=0xFE00):
    fourcc = b"DX10" if dxgi else fourcc
    pixel_format = struct.pack("<2I4s5I", 32, 4 if fourcc else 64, fourcc, bits, *masks, 0)
    start = b"DDS " + struct.pack("<7I44x", 124, 0x1007, size, size, 0, 0, 0)
    extension = struct.pack("<5I", dxgi, 3, 4, 1, 0) if dxgi else b""
    return start + pixel_format + struct.pack("<5I", 0x1008, faces, 0, 0, 0) + extension + data


def ktx1(data, size, gl_type, gl_format, internal, order="<"):
    fields = (0x04030201, gl_type, 1, gl_format, internal, gl_format, size, size, 0, 0, 6, 1, 8)
    header = b"\xabKTX 11\xbb\r\n\x1a\n" + struct.pack(f"{order}13I", *fields)
    return header + struct.pack(f"{order}I4sI", 4, b"a\0b\0", len(data) // 6) + data


def ktx2(data, size, vulkan, scheme=0, unpacked_length=None, height=None):
    packed = {2: zstandard.compress, 3: zlib.compress}.get(scheme, bytes)(data)
    fields = (vulkan, 1, size, height or size, 0, 0, 1 if height else 6, 1, scheme)
    index = struct.pack("<3Q", 104, len(packed), unpacked_length or len(data))
    return b"\xabKTX 20\xbb\r\n\x1a\n" + struct.pack("<9I32x", *fields) + index + packed


def opened(data, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sky").write_bytes(data)
        return open_sky(Path(folder, "sky"), ReadingOptions.parse(**options))


def padded_rows(faces):
    rows = np.frombuffer(faces.tobytes(), np.uint8).reshape(30, -1)
    return np.pad(rows, ((0, 0), (0, -rows.shape[1] % 4))).tobytes()


def repeated(word):
    return struct.pack("<I", word) * 150


BGR = FACES[..., ::-1]
BGR_MASKS = (0xFF0000, 0xFF00, 0xFF)
RGB9E5 = repeated(256 | 128 << 9 | 3 << 18 | 17 << 27)  # mantissas × 2^(17 − 24)
R11G11B10 = repeated((15 << 6 | 32) | (17 << 6) << 11 | (14 << 5 | 8) << 22)
# Blocks of one colour. BC6H mode 11 holds two 10-bit endpoints; BC7 mode 6 two of 7 + 1 bits.
BC1 = struct.pack("<2HI", 0xF81F, 0, 0)
BC6H = (3 | 495 << 5 | 528 << 15 | 0 << 25).to_bytes(16, "little")
BC7 = (64 | 100 << 7 | 50 << 21 | 25 << 35).to_bytes(16, "little")
BC6H_COLOUR = np.array([(e * 64 + 32) * 31 // 64 for e in (495, 528)] + [0], "u2").view("f2")

READABLE = {
    "DDS RGBA8": (dds(rgba(FACES).tobytes(), 5, dxgi=28), FACES),
    "DDS BGRA8": (dds(rgba(BGR).tobytes(), 5, dxgi=87), FACES),
    "DDS 24-bit masks": (dds(BGR.tobytes(), 5, bits=24, masks=BGR_MASKS), FACES),
    "DDS 32-bit masks": (dds(rgba(FACES).tobytes(), 5, bits=32, masks=BGR_MASKS[::-1]), FACES),
    "DDS 565": (dds(b"\x10\xf8" * 150, 5, bits=16, masks=(0xF800, 0x7E0, 0x1F)), (255, 0, 132)),
    "DDS legacy half": (dds(rgba(HALVES).tobytes(), 5, fourcc=b"q"), HALVES),
    "DDS legacy float": (dds(rgba(SINGLES).tobytes(), 5, fourcc=b"t"), SINGLES),
    "DDS RGB32F": (dds(SINGLES.tobytes(), 5, dxgi=6), SINGLES),
    "DDS RGB9E5": (dds(RGB9E5, 5, dxgi=67), (2, 1, 3 / 128)),
    "DDS R11G11B10": (dds(R11G11B10, 5, dxgi=26), (1.5, 4, 0.625)),
    "DDS BC1": (dds(BC1 * 24, 5, fourcc=b"DXT1"), (255, 0, 255)),
    "DDS BC3": (dds((bytes(8) + BC1) * 24, 5, fourcc=b"DXT5"), (255, 0, 255)),
    "DDS BC6H": (dds(BC6H * 24, 5, dxgi=95), BC6H_COLOUR),
    "DDS BC7": (dds(BC7 * 24, 5, dxgi=98), (200, 100, 50)),
    "KTX RGB8": (ktx1(padded_rows(FACES), 5, 0x1401, 0x1907, 0x8051), FACES),
    "KTX BGRA8": (ktx1(rgba(BGR).tobytes(), 5, 0x1401, 0x80E1, 0x8058), FACES),
    "KTX big-endian": (
        ktx1(padded_rows(HALVES.astype(">f2")), 5, 0x140B, 0x1907, 0x881B, ">"),
        HALVES,
    ),
    "KTX floats for a half texture": (ktx1(SINGLES.tobytes(), 5, 0x1406, 0x1907, 0x881B), SINGLES),
    "KTX R11G11B10": (ktx1(R11G11B10, 5, 0x8C3B, 0x1907, 0x8C3A), (1.5, 4, 0.625)),
    "KTX BC1": (ktx1(BC1 * 24, 5, 0, 0, 0x83F0), (255, 0, 255)),
    "KTX ETC2": (ktx1(b"\xcc\x66\x11\0\0\0\0\0" * 24, 5, 0, 0, 0x9274), (0xCE, 0x68, 0x13)),
    "DDS RGB10A2": (dds(repeated(1023 | 341 << 10), 5, dxgi=24), (65535, 21845, 0)),
    "KTX2 BGR8": (ktx2(BGR.tobytes(), 5, 36), FACES),
    "KTX2 zstd": (ktx2(rgba(HALVES).tobytes(), 5, 97, scheme=2), HALVES),
    "KTX2 zlib": (ktx2(rgba(SINGLES).tobytes(), 5, 109, scheme=3), SINGLES),
    "KTX2 BC6H": (ktx2(BC6H * 24, 5, 143), BC6H_COLOUR),
}


@pytest.mark.parametrize("name", READABLE)
def test_texel_formats(name):
    data, expected = READABLE[name]
    np.testing.assert_array_equal(opened(data).pixels.faces, np.broadcast_to(expected, FACES.shape))


def test_blocks_from_another_encoder_land_in_their_places():
    def blocks(face):
        Image.fromarray(face).save(file := io.BytesIO(), "DDS", pixel_format="DXT1")
        return file.getvalue()[128:]

    faces = formula_faces(64)
    sky = opened(dds(b"".join(map(blocks, faces)), 64, fourcc=b"DXT1"))
    assert psnr(sky.pixels.faces, faces) > 33


def test_a_flat_texture_is_read_as_any_picture():
    panorama = formula_panorama(16)
    (pixels,) = opened(ktx2(panorama.tobytes(), 16, 29, height=8)).pixels.strips()
    np.testing.assert_array_equal(pixels, panorama)


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (ktx2(bytes(96), 4, 153), "its format, EAC,"),
        (ktx2(bytes(96), 4, 43, scheme=1), "its format, Basis"),
        (ktx1(bytes(96), 4, 0, 0, 0x8C00), "its format, PVRTC,"),
        (dds(bytes(96), 4, dxgi=83), "its format, BC5,"),
        (dds(bytes(96), 4, fourcc=b"ATI2"), "its format, ATI2,"),
        (dds(bytes(96), 4, fourcc=b"DXT1", faces=0x0E00), "holds 2 faces"),
        (dds(bytes(96), 100_000, dxgi=2), "too large"),
        (dds(bytes(96), 12_000, dxgi=2), "cut off"),
        (ktx2(bytes(30_000_000), 4, 43, 2, 384), "does not unpack to the size"),
        (ktx2(bytes(30_000_000), 4, 43, 3, 384), "does not unpack to the size"),
        (ktx2(bytes(96), 12_000, 109, 2, 96 * 12_000**2), "does not unpack to the size"),
    ],
    ids=range(11),
)
def test_refusals_take_no_memory(data, complaint):
    tracemalloc.start()
    try:
        with pytest.raises(SkyError, match=complaint):
            opened(data)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def mip_chain(dtype):
    return [tuple(formula_faces(size, dtype)) for size in (12, 6, 3, 1)]


@cache
def written(suffix, dtype):
    with tempfile.TemporaryDirectory() as folder:
        write_texture(mip_chain(dtype), path := Path(folder, f"sky{suffix}"))
        return path.read_bytes()


@pytest.mark.parametrize("suffix", [".dds", ".ktx2"])
@pytest.mark.parametrize("dtype", [np.uint8, np.float16])
def test_written_textures_read_back_exactly(tmp_path, suffix, dtype):
    write_texture(mip_chain(dtype), tmp_path / f"sky{suffix}")
    sky = load_sky(tmp_path / f"sky{suffix}")
    assert (sky.pixels.dtype, sky.metadata["mip_levels"]) == (dtype, 4)
    np.testing.assert_array_equal(sky.pixels.faces, formula_faces(12, dtype))


@pytest.mark.parametrize("suffix", [".dds", ".ktx2"])
@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.float16, 1)])
def test_a_panorama_converts_to_a_texture(tmp_path, adapter, suffix, dtype, white):
    wgpu_skybox.convert(formula_panorama(128, dtype), tmp_path / f"a{suffix}", adapter=adapter)
    sky = load_sky(tmp_path / f"a{suffix}")
    assert (sky.pixels.dtype, sky.metadata["mip_levels"]) == (dtype, 6)
    assert psnr(sky.pixels.faces, formula_faces(32, dtype), peak=white) >= 38


def test_openimageio_and_pillow_read_our_dds(tmp_path):
    levels = mip_chain(np.uint8)
    write_texture(levels, path := tmp_path / "sky.dds")
    file = oiio.ImageInput.open(str(path))  # it reads only the largest level of a cube
    np.testing.assert_array_equal(file.read_image(0, 0, 0, 3, "uint8"), np.vstack(levels[0]))
    with Image.open(path) as image:
        np.testing.assert_array_equal(image.convert("RGB"), levels[0][0])


def test_our_dds_holds_each_face_with_its_mips():
    data = written(".dds", np.float16)
    assert struct.unpack_from("<4I", data, 128) == (10, 3, 4, 1)  # RGBA16F, 2D, cube, one
    by_face = zip(*mip_chain(np.float16), strict=True)
    assert data[148:] == b"".join(rgba(mip).tobytes() for mips in by_face for mip in mips)


@pytest.mark.parametrize(
    ("dtype", "vulkan", "transfer", "channels", "limits"),
    [
        (np.uint8, 43, 2, (0, 1, 2, 0x1F), (0, 255)),
        (np.float16, 97, 1, (0xC0, 0xC1, 0xC2, 0xCF), (0xBF800000, 0x3F800000)),
    ],
)
def test_the_structure_of_our_ktx2(dtype, vulkan, transfer, channels, limits):
    data, word = written(".ktx2", dtype), np.dtype(dtype).itemsize
    assert struct.unpack_from("<11I", data, 12) == (vulkan, word, 12, 12, 0, 0, 6, 4, 0, 176, 92)
    descriptor = [92, 0, 88 << 16 | 2, transfer << 16 | 0x101, 0, 4 * word, 0]
    for index, channel in enumerate(channels):
        descriptor += [channel << 24 | (8 * word - 1) << 16 | 8 * word * index, 0, *limits]
    assert list(struct.unpack_from("<23I", data, 176)) == descriptor

    end = len(data)
    for level, faces in enumerate(mip_chain(dtype)):
        start, length, _ = struct.unpack_from("<3Q", data, 80 + 24 * level)
        assert (start + length, start % (4 * word)) == (end, 0)
        texels = np.frombuffer(data[start:end], dtype).reshape(6, len(faces[0]), -1, 4)
        np.testing.assert_array_equal(texels[..., :3], faces)
        end = start


own_files = st.builds(written, st.sampled_from([".dds", ".ktx2"]), st.sampled_from(["u1", "f2"]))
any_file = own_files | st.sampled_from(list(READABLE)).map(lambda name: READABLE[name][0])
words = st.integers(0, 200) | st.integers(0, 2**32 - 1) | st.sampled_from([2**31, 2**32 - 1, 9999])


@given(any_file, st.floats(0, 1, exclude_max=True))
def test_a_cut_file_is_refused(data, kept):
    with pytest.raises(SkyError):
        opened(data[: int(len(data) * kept)])


@pytest.mark.slow
@settings(max_examples=200)
@given(any_file, st.lists(st.tuples(st.integers(1, 45), words), min_size=1, max_size=3))
def test_a_corrupt_file_gives_a_clean_sky_or_an_error_in_little_memory(data, changes):
    corrupt = bytearray(data)
    for index, word in changes:
        struct.pack_into("<I", corrupt, 4 * index, word)
    tracemalloc.start()
    try:
        pixels = opened(corrupt).pixels
        for part in getattr(pixels, "faces", None) or pixels.strips():
            assert part.min() >= 0 and np.isfinite(part).all()
    except SkyError as error:
        assert "sky: " in str(error)
    finally:
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak_bytes < 5_000_000
