"""Formats, depths, colour spaces and damage."""

import struct
import subprocess
import sys
import zlib

import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import Image, ImageCms, ImageOps
from reference import decode, encode, formula_faces, formula_panorama, psnr

from wgpu_skybox.base.errors import SetupError, SkyError, SkyWarning
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import load_sky, open_sky

PANORAMA = formula_panorama(128)
DEEP = formula_panorama(128, np.uint16)
LINEAR = formula_panorama(128, np.float32)


def read(source, **options):
    return np.concatenate(list(open_sky(source, ReadingOptions.parse(**options)).pixels.strips()))


@pytest.mark.parametrize(
    ("suffix", "pixels", "least_db"),
    [(suffix, PANORAMA, np.inf) for suffix in ("png", "tif", "tga", "bmp")]
    + [(suffix, PANORAMA, 33) for suffix in ("jpg", "webp", "avif")]
    + [("png", DEEP, np.inf), ("tif", DEEP, np.inf), ("tif", LINEAR, np.inf), ("hdr", LINEAR, 45)]
    + [("exr", LINEAR, np.inf), ("exr", LINEAR.astype(np.float16), np.inf)],
)
class TestEveryFormat:
    @pytest.mark.parametrize("new_name", ["sky.jpg", "sky.tga", "himmel für 空"])
    def test_it_is_known_by_content(self, save, suffix, pixels, least_db, new_name):
        path = save(f"a.{suffix}", pixels)
        path = path.rename(path.with_name(new_name))
        assert (load_sky(path).file_format, read(path).dtype) == (suffix, pixels.dtype)
        assert psnr(decode(read(path)), decode(pixels), peak=1) >= least_db

    @pytest.mark.parametrize("kept", [0.01, 0.5, 0.9])
    def test_a_cut_off_file_is_refused_quietly(self, save, capfd, suffix, pixels, least_db, kept):
        path = save(f"a.{suffix}", pixels)
        data = path.read_bytes()
        path.write_bytes(data[: int(len(data) * kept)])
        with pytest.raises(SkyError, match=rf"a\.{suffix}: .*; "):
            load_sky(path)
        assert capfd.readouterr() == ("", "")


def test_half_a_jpeg_is_refused_even_with_its_end_marker(save):
    path = save("a.jpg", formula_panorama(256))
    path.write_bytes(path.read_bytes()[:-800] + b"\xff\xd9")
    with pytest.raises(SkyError, match="cut off or damaged"):
        load_sky(path)


def test_a_harmless_jpeg_quirk_is_accepted_but_hides_nothing(save):
    path = save("a.jpg", formula_panorama(256))
    expected = read(path)
    quirky = path.read_bytes().replace(b"\xff\xda", b"\0\0\0\xff\xda") + b"a phone's trailer"
    path.write_bytes(quirky)
    np.testing.assert_array_equal(read(path), expected)
    path.write_bytes(quirky[:-800])
    with pytest.raises(SkyError, match="cut off or damaged"):
        load_sky(path)


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_claiming(width, height):
    header = png_chunk(b"IHDR", struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0))
    rows = png_chunk(b"IDAT", zlib.compress(bytes(385 * 20)))
    return b"\x89PNG\r\n\x1a\n" + header + rows + png_chunk(b"IEND", b"")


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"", "is empty"),
        (b"just some words" * 9, "not an image"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "cut off"),
        (png_claiming(128, 64), "cut off or damaged"),
        (png_claiming(40000, 20000), "cut off or damaged"),
        (png_claiming(100000, 50000), "too large.*max_pixels="),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 25000 +X 50000\n", "too large.*max_pixels="),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 500000 +X 1000000\n", "too large"),
    ],
    ids=range(9),
)
def test_bad_files(tmp_path, data, complaint):
    (tmp_path / "sky.jpg").write_bytes(data)
    with pytest.raises(SkyError, match=rf"sky\.jpg: .*{complaint}"):
        load_sky(tmp_path / "sky.jpg")


def test_the_pixel_limit_is_exact(save):
    path = save("a.png", PANORAMA)
    assert load_sky(path, max_pixels=128 * 64).pixels.width == 128
    with pytest.raises(SkyError, match="max_pixels=8192"):
        load_sky(path, max_pixels=128 * 64 - 1)


def test_sources_that_are_no_sky(tmp_path):
    for source, complaint in [
        ("defualt", "no such file.*default"),
        (tmp_path, "holds no images"),
        (None, "is no sky"),
        (np.zeros(5), "is no image"),
        (np.zeros((0, 0, 3)), "has no pixels"),
        (np.zeros((4, 8, 3), int), "which value is white"),
    ]:
        with pytest.raises(SkyError, match=complaint):
            load_sky(source)


@pytest.mark.parametrize("suffix", ["png", "tif", "tga"])
@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGBA"])
def test_grey_palette_and_alpha(tmp_path, suffix, mode):
    image = Image.fromarray(PANORAMA).convert(mode)
    expected = np.asarray(image.convert("RGB"))
    if "A" in mode:
        image.putalpha(77)
    image.save(tmp_path / f"a.{suffix}")
    np.testing.assert_array_equal(read(tmp_path / f"a.{suffix}"), expected)
    np.testing.assert_array_equal(read(image), expected)


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_cmyk(tmp_path, suffix):
    Image.fromarray(PANORAMA).convert("CMYK").save(tmp_path / f"a.{suffix}")
    assert psnr(read(tmp_path / f"a.{suffix}"), PANORAMA) > 38


def test_deep_grey(save):
    np.testing.assert_array_equal(read(save("a.png", DEEP[..., :1])), DEEP[..., [0, 0, 0]])


@pytest.mark.parametrize("suffix", ["png", "tif", "jpg", "webp", "avif"])
@pytest.mark.parametrize("orientation", range(9))
def test_exif_orientation(save, suffix, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    stored = PANORAMA.swapaxes(0, 1) if orientation >= 5 else PANORAMA
    path = save(f"a.{suffix}", stored, exif=exif.tobytes(), speed=10)
    with Image.open(path) as image:
        assert psnr(read(path), ImageOps.exif_transpose(image)) > 50


def test_exif_after_the_pixels_of_a_png(save):
    exif = Image.Exif()
    exif[274] = 3
    path = save("a.png", PANORAMA[::-1, ::-1])
    data = path.read_bytes()
    path.write_bytes(data[:-12] + png_chunk(b"eXIf", exif.tobytes()[6:]) + data[-12:])
    np.testing.assert_array_equal(read(path), PANORAMA)


def srgb_profile():
    return ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def display_p3_profile():
    """sRGB's profile with Display P3's colorants; the two share their curve and white."""
    icc = bytearray(srgb_profile())
    colorants = {
        b"rXYZ": (0.51512, 0.24120, -0.00105),
        b"gXYZ": (0.29198, 0.69225, 0.04189),
        b"bXYZ": (0.15710, 0.06657, 0.78407),
    }
    for tag, xyz in colorants.items():
        (start,) = struct.unpack_from(">I", icc, icc.index(tag) + 4)
        struct.pack_into(">3i", icc, start + 8, *(round(value * 65536) for value in xyz))
    return bytes(icc)


P3_FROM_SRGB = np.array([[0.82246, 0.17754, 0], [0.03319, 0.96681, 0], [0.01708, 0.0724, 0.91052]])


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.uint8, 0.01), (np.uint16, 0.0005)])
def test_display_p3(save, dtype, tolerance):
    icc, stored = display_p3_profile(), encode(LINEAR @ P3_FROM_SRGB.T, dtype)
    deep_options = {"ICCProfile": (f"uint8[{len(icc)}]", np.frombuffer(icc, np.uint8))}
    path = save("a.tif", stored, **({"icc_profile": icc} if dtype == np.uint8 else deep_options))
    assert read(path).dtype == dtype
    np.testing.assert_allclose(decode(read(path)), LINEAR, atol=tolerance)


@pytest.mark.parametrize(("icc", "warned"), [(srgb_profile(), 0), (b"rubbish" * 40, 1)], ids="ab")
def test_profiles_that_change_nothing(save, icc, warned):
    path = save("a.png", PANORAMA, icc_profile=icc)
    np.testing.assert_array_equal(read(path), PANORAMA)
    assert len(open_sky(path).warnings) == warned


def test_exr_chromaticities(save):
    p3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)
    stored = (LINEAR @ P3_FROM_SRGB.T).astype(np.float32)
    path = save("a.exr", stored, chromaticities=("float[8]", p3))
    np.testing.assert_allclose(read(path), LINEAR, atol=1e-4)


def test_exr_layers_tiles_and_overscan(tmp_path):
    stored = np.pad(np.dstack([1 - LINEAR, LINEAR]), ((3, 3), (5, 5), (0, 0)))
    buffer = oiio.ImageBuf(stored)
    buffer.specmod().channelnames = [f"{a}.{c}" for a in ("Albedo", "Combined") for c in "RGB"]
    buffer.set_origin(-5, -3)
    buffer.set_full(0, 128, 0, 64, 0, 1)
    buffer.set_write_tiles(48, 48)
    assert buffer.write(str(tmp_path / "a.exr"))
    np.testing.assert_array_equal(read(tmp_path / "a.exr"), LINEAR)


@pytest.mark.parametrize("signature", [b"RADIANCE", b"RGBE"])
@pytest.mark.parametrize(("rows", "step"), [(b"-Y", 1), (b"+Y", -1)])
def test_radiance_without_run_lengths(tmp_path, signature, rows, step):
    mantissas = 128 + PANORAMA // 2
    texels = np.dstack([mantissas, np.full((64, 128), 131, np.uint8)])[::step]
    header = b"#?%s\nFORMAT=32-bit_rle_rgbe\n\n%s 64 +X 128\n" % (signature, rows)
    (tmp_path / "a.hdr").write_bytes(header + texels.tobytes())
    np.testing.assert_array_equal(read(tmp_path / "a.hdr"), mantissas / 32)


def test_floats_are_cleaned_and_the_callers_array_is_left_alone():
    array = np.ones((4, 8, 3))
    array[0, :5, 0] = np.nan, np.inf, -np.inf, -1, 1e300
    with pytest.warns(SkyWarning, match="NaN"):
        (pixels,) = load_sky(array).pixels.strips()
    assert pixels[0, :6, 0].tolist() == [0, 65504, 0, 0, 65504, 1]
    assert np.isnan(array[0, 0, 0])


def test_faces_of_mixed_depth_take_the_deepest(save_faces):
    faces = list(formula_faces(16))
    faces[2] = formula_faces(16, np.uint16)[2]
    cube = load_sky(save_faces(faces)[0]).pixels
    np.testing.assert_array_equal(cube.faces[2], faces[2])
    np.testing.assert_array_equal(cube.faces[0], faces[0].astype(np.uint16) * 257)


def test_without_openimageio(save, monkeypatch):
    deep, linear = save("deep.png", DEEP), save("a.exr", LINEAR)
    monkeypatch.setitem(sys.modules, "OpenImageIO", None)
    np.testing.assert_array_equal(read(save("a.png", PANORAMA)), PANORAMA)
    assert "cut to 8" in open_sky(deep).warnings[0]
    with pytest.raises(SetupError, match="pip install openimageio"):
        load_sky(linear)


def test_the_default_sky_needs_no_heavy_library():
    code = (
        "import sys, PIL.Image; theirs = set(sys.modules);"  # Pillow 11 imports defusedxml itself
        "from wgpu_skybox.reading.load import load_sky; load_sky('default');"
        "print({'OpenImageIO', 'zstandard', 'defusedxml.ElementTree'} & set(sys.modules) - theirs)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
