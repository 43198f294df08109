"""RGBM, PFM, VTF, Basis and the rest of what games ship, put together from their definitions."""

import struct
import sys

import astc_encoder as astc
import numpy as np
import pytest
from PIL import Image
from reference import formula_faces, formula_panorama, psnr

from wgpu_skybox import SkyError, convert, load_sky, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.reading.load import open_sky

pytestmark = pytest.mark.filterwarnings("error::wgpu_skybox.base.errors.SkyWarning")

LIGHT = 6 * formula_faces(32, np.float32)
PANORAMA = formula_panorama(64)


@pytest.fixture
def file(tmp_path):
    def file(data):
        (tmp_path / "sky").write_bytes(data)
        return tmp_path / "sky"

    return file


def with_alpha(pixels, alpha):
    return np.concatenate([pixels, np.broadcast_to(alpha, (*pixels.shape[:-1], 1))], axis=-1)


def ktx2(data, size, vulkan, descriptor=b""):
    fields = (vulkan, 1, size, size, 0, 0, 6, 1, 0, 104, len(descriptor))
    index = struct.pack("<3Q", 104 + len(descriptor), len(data), len(data))
    return b"\xabKTX 20\xbb\r\n\x1a\n" + struct.pack("<11I24x", *fields) + index + descriptor + data


def rgbm(light, scale, power):
    value = light ** (1 / power) / scale
    alpha = np.ceil(value.max(axis=-1, keepdims=True) * 255)
    return with_alpha(np.rint(value / alpha * 255**2), alpha).astype(np.uint8)


@pytest.mark.parametrize(("option", "formula"), [(8, (8, 2)), ("16,1", (16, 1))])
@pytest.mark.parametrize("container", ["png", "webp", "ktx2", "array"])
def test_rgbm_is_recognised_and_decoded(save_faces, file, container, option, formula):
    source = faces = rgbm(LIGHT, *formula)
    if container == "ktx2":
        source = file(ktx2(faces[..., [2, 1, 0, 3]].tobytes(), 32, 44))
    elif container != "array":
        source = save_faces(faces, pattern="{}." + container, lossless=True)[0]
    with pytest.warns(SkyWarning, match="RGBM.*rgbm=8") as caught:
        load_sky(source)
    assert len(caught) == 1
    assert psnr(to_array(source, rgbm=option), LIGHT, peak=6) > 50
    np.testing.assert_array_equal(to_array(source, rgbm=0), faces[..., :3])


@pytest.mark.parametrize(("flags", "order"), [(0xA1007, [0, 1, 2, 3]), (0x2100F, [2, 1, 0, 3])])
def test_playcanvas_writes_red_first_whatever_its_masks_say(file, flags, order):
    header = b"DDS " + struct.pack("<7I44x", 124, flags, 32, 32, 4096, 0, 1)
    header += struct.pack("<8I", 32, 0x41, 0, 32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    header += struct.pack("<5I", 0x401008, 0xFE00, 0, 0, 0)
    path = file(header + rgbm(LIGHT, 8, 2)[..., order].tobytes())
    assert psnr(to_array(path, rgbm=8), LIGHT, peak=6) > 50


def test_decoded_rgbm_keeps_its_range_as_faces(save_faces, tmp_path):
    convert(save_faces(rgbm(LIGHT, 8, 2))[0], tmp_path / "out", rgbm=8)
    assert psnr(to_array(tmp_path / "out"), LIGHT, peak=6) > 50


@pytest.mark.parametrize("kind", ["opaque", "fade", "white clouds", "blue haze"])
def test_ordinary_alpha_is_not_rgbm(kind):
    faces = formula_faces(32)
    colours = {"white clouds": 255, "blue haze": (200, 220, 250)}.get(kind, faces)
    alpha = np.uint8(255) if kind == "opaque" else faces[..., 1:2]
    sky = open_sky(with_alpha(np.broadcast_to(np.uint8(colours), faces.shape), alpha))
    assert ["see-through" in line for line in sky.warnings] == ([] if kind == "opaque" else [True])


@pytest.mark.parametrize(("opaque_rows", "is_layer"), [(0, False), (3, True), (16, False)])
def test_a_mostly_clear_layer_is_warned_of_but_not_an_unused_alpha(opaque_rows, is_layer, tmp_path):
    pixels = np.full((32, 64, 4), 200, np.uint8)
    pixels[..., 3] = 255 * (np.arange(32) >= 32 - opaque_rows)[:, None]
    Image.fromarray(pixels).quantize(4).save(tmp_path / "palette.png")
    for source in (pixels, tmp_path / "palette.png"):
        warnings = open_sky(source).warnings
        assert ["see-through" in line for line in warnings] == ([True] if is_layer else [])


@pytest.mark.parametrize(
    ("value", "cause"), [(8, "no 8-bit alpha"), ("8,0", "a range"), (-1, "a range")]
)
def test_rgbm_that_cannot_be(value, cause):
    with pytest.raises(SkyError, match=cause):
        load_sky(PANORAMA, rgbm=value)


@pytest.mark.parametrize(("scale", "dtype"), [(b"-1.0", "<f4"), (b"1", ">f4")])
@pytest.mark.parametrize("channels", [1, 3])
def test_pfm(file, scale, dtype, channels):
    light = 100 * formula_panorama(600, np.float32)[..., :channels]
    data = b"P%s\n600 300\n%s\n" % (b"F" if channels == 3 else b"f", scale)
    data += light[::-1].astype(dtype).tobytes()
    assert (to_array(file(data), to="equirect") == light).all()
    with pytest.raises(SkyError, match="cut off"):
        load_sky(file(data[:-1]))


def test_radiance_without_a_format_line(file):
    data = b"#?RADIANCE\n\n-Y 2 +X 4\n" + bytes([128, 64, 32, 130]) * 8
    np.testing.assert_allclose(to_array(file(data), to="equirect")[1, 3], (2, 1, 0.5), rtol=0.02)


def texels_of(sky):
    return np.unique(np.reshape(sky.pixels.faces, (-1, 3)), axis=0).tolist()


@pytest.mark.parametrize(("vulkan", "order"), [(64, 1), (58, -1)])
def test_ten_bit_texels(file, vulkan, order):
    sky = load_sky(file(ktx2(struct.pack("<I", 1023 | 341 << 10 | 3 << 30) * 96, 4, vulkan)))
    assert texels_of(sky) == [[65535, 21845, 0][::order]]


# Individual mode: four bits for each colour of both halves, and every texel 2 brighter.
ETC = bytes([0xCC, 0x66, 0x11, 0, 0, 0, 0, 0])


@pytest.mark.parametrize(("vulkan", "block"), [(147, ETC), (152, b"\xff" + bytes(7) + ETC)])
def test_etc2(file, vulkan, block):
    assert texels_of(load_sky(file(ktx2(block * 24, 5, vulkan)))) == [[0xCE, 0x68, 0x13]]


@pytest.mark.parametrize(
    ("vulkan", "block", "is_hdr"),
    [(158, (4, 4), False), (167, (8, 5), False), (1000066004, (6, 6), True)],
)
def test_astc(file, vulkan, block, is_hdr):
    faces = (6 * formula_faces(50, np.float16)) if is_hdr else formula_faces(50)
    profile, kind = (astc.ASTCProfile.LDR_SRGB, astc.ASTCType.U8)
    if is_hdr:
        profile, kind = astc.ASTCProfile.HDR, astc.ASTCType.F16
    context = astc.ASTCContext(astc.ASTCConfig(profile, *block))
    texels = with_alpha(faces, faces.dtype.type(1 if is_hdr else 255))
    images = (astc.ASTCImage(kind, 50, 50, data=face.tobytes()) for face in texels)
    data = b"".join(context.compress(each, astc.ASTCSwizzle()) for each in images)
    assert (
        psnr(open_sky(file(ktx2(data, 50, vulkan))).pixels.faces, faces, peak=6 if is_hdr else 255)
        > 35
    )


def uastc(colours):
    """One block of UASTC's mode 8, which is a plain colour, for each face."""
    blocks = (0x17 | int.from_bytes(bytes([*rgb, 255]), "little") << 5 for rgb in colours)
    descriptor = struct.pack("<2I2H8B8B", 44, 0, 2, 40, 166, 1, 2, 0, 3, 3, 0, 0, 16, *[0] * 7)
    descriptor += struct.pack("<H2B4x2I", 0, 127, 0, 0, 2**32 - 1)
    return ktx2(b"".join(block.to_bytes(16, "little") for block in blocks), 4, 0, descriptor)


COLOURS = [[40 * face, 200, 7] for face in range(6)]


def test_basis_universal(file):
    pytest.importorskip("opengl_basisu")
    assert to_array(file(uastc(COLOURS)))[:, 2, 1].tolist() == COLOURS


def test_basis_universal_names_its_extra(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "opengl_basisu", None)
    with pytest.raises(SkyError, match=r"Basis Universal, needs .* `pip install .opengl-basisu"):
        load_sky(file(uastc(COLOURS)))


def vtf(minor, number, pixels, flags=0):
    """With a thumbnail, and one smaller mip level, to be passed over."""
    start = {1: 64, 2: 80, 5: 96}[minor]
    fields = (7, minor, start, 64, 32, flags, 1, number, 2, 13, 8, 4, 1)
    header = b"VTF\0" + struct.pack("<3I2HIH26xiBi2BH", *fields)
    header += struct.pack("<3xI8x4sI4sI", 2, b"\1", start, b"\x30", start + 16)
    return header[:start] + bytes(16 + pixels.nbytes // 4) + pixels.tobytes()


HALVES = formula_panorama(64, np.float16)


@pytest.mark.parametrize("minor", [1, 2, 5])
@pytest.mark.parametrize(
    ("number", "stored", "expected"),
    [(3, PANORAMA[..., ::-1], PANORAMA), (24, with_alpha(HALVES, np.float16(1)), HALVES)],
)
def test_vtf(file, minor, number, stored, expected):
    data = vtf(minor, number, stored)
    np.testing.assert_array_equal(to_array(file(data), to="equirect"), expected)
    with pytest.raises(SkyError, match="cut off"):
        load_sky(file(data[:-1]))


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"PVR\x03", "PowerVR.*PVRTexTool"),
        (b"\x34" + bytes(43) + b"PVR!", "PowerVR.*PVRTexTool"),
        (b"\x86\x16\x87\x96\xf6\xd6\x96\x36{", r"Babylon.*\.hdr"),
        (b"\x13\xab\xa1\x5c\x04\x04\x01", "ASTC.*astcenc"),
        (b"GST2", "Godot.*own image"),
        (b"UnityFS\0", "Unity.*export"),
        (vtf(2, 3, PANORAMA, flags=0x4000), "VTF reflection cube.*export"),
        (vtf(2, 7, PANORAMA), "VTF format 7.*export"),
        (ktx2(bytes(96), 4, 1000054001), "PVRTC.*export"),
    ],
    ids=range(9),
)
def test_the_rest_is_refused_by_name_with_a_remedy(file, data, complaint):
    with pytest.raises(SkyError, match=complaint):
        load_sky(file(data + bytes(64)))
