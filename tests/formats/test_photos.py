"""HEIC, Ultra HDR, and colour spaces that are named by number."""

import io
import struct
import sys

import numpy as np
import pillow_heif
import pytest
import wgpu
from PIL import Image, ImageCms, PngImagePlugin
from reference import decode, encode, formula_faces, formula_panorama, formula_view, psnr

from wgpu_skybox import SkyboxPass, SkyError, convert, load_sky, render, to_array
from wgpu_skybox.base.errors import SkyWarning

pytestmark = pytest.mark.filterwarnings("error::wgpu_skybox.base.errors.SkyWarning")

PANORAMA = formula_panorama(256)
BT2020_FROM_SRGB = np.array(  # ITU-R BT.2087
    [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]
)


def pixels_in(path):
    return to_array(path, to="equirect")


def packet(attributes, children=""):
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" '
        f'xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" {attributes}>{children}'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    ).encode()


def exif_with(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif.tobytes()


def heic(path, pixels, **options):
    mode = "RGB" if pixels.dtype == np.uint8 else "RGB;16"
    file = pillow_heif.from_bytes(mode, pixels.shape[1::-1], pixels.tobytes())
    file.save(path, quality=90, **options)
    return path


def pq(light):
    power = (light * 203 / 10_000) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375


def sixteen_bits(signal):
    return np.rint(signal * 65535).astype(np.uint16)


def test_the_formula_sky_comes_back_from_heic(tmp_path, adapter):
    path = heic(tmp_path / "sky.heic", PANORAMA)
    view = render(path, scene="panorama", yaw=40, size=(96, 64), adapter=adapter)
    assert psnr(view, formula_view((96, 64), yaw=40)) >= 33
    convert(path, tmp_path / "faces", adapter=adapter)
    assert psnr(load_sky(tmp_path / "faces").pixels.faces, formula_faces(64)) >= 33


def test_heic_is_turned_once_and_its_tags_are_read(tmp_path):
    tags = {"exif": exif_with({274: 6, 271: "Acme"}), "xmp": packet('GPano:PosePitchDegrees="7"')}
    sky = load_sky(heic(tmp_path / "sky.heic", np.rot90(PANORAMA), **tags))
    assert (sky.metadata["camera"], sky.pose_deg) == ("Acme", (7, 0))
    assert psnr(np.concatenate(list(sky.pixels.strips())), PANORAMA) >= 33


def test_heic_keeps_ten_bits(tmp_path):
    ramp = np.broadcast_to(sixteen_bits(np.linspace(0, 1, 1024))[:, None], (512, 1024, 3))
    pixels = pixels_in(heic(tmp_path / "sky.heic", ramp))
    assert (pixels.dtype, pixels.max()) == (np.uint16, 65535)
    assert len(np.unique(pixels[..., 1])) > 512
    assert psnr(pixels, ramp, peak=65535) > 50


def test_heic_is_converted_from_its_profile(tmp_path):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = icc.replace(b"rXYZ", b"____").replace(b"bXYZ", b"rXYZ").replace(b"____", b"bXYZ")
    path = heic(tmp_path / "sky.heic", PANORAMA[..., ::-1], icc_profile=swapped)
    assert psnr(pixels_in(path), PANORAMA) >= 33


def test_heic_in_pq_is_hdr(tmp_path):
    light = 4 * formula_panorama(256, np.float32)
    stored = sixteen_bits(pq(light @ BT2020_FROM_SRGB.T))
    path = heic(tmp_path / "sky.heic", stored, color_primaries=9, transfer_characteristics=16)
    assert psnr(pixels_in(path), light, peak=4) >= 33


def test_heic_names_its_decoder_if_that_is_missing(tmp_path, monkeypatch):
    path = heic(tmp_path / "sky.heic", PANORAMA)
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(SkyError, match="pip install pillow-heif"):
        load_sky(path)


def test_a_cut_or_huge_heic_is_refused(tmp_path):
    path = heic(tmp_path / "sky.heic", PANORAMA)
    with pytest.raises(SkyError, match="too large"):
        load_sky(path, max_pixels=1000)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(SkyError, match="cut off"):
        load_sky(path)


def png(path, pixels, kind, data):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(kind, data)
    Image.fromarray(pixels).save(path, pnginfo=chunks)
    return path


@pytest.mark.parametrize(
    ("chunk", "stored", "light"),
    [
        ((b"cICP", bytes([9, 16, 0, 1])), 148, 1.0),  # 58% is BT.2408's white
        ((b"cICP", bytes([9, 16, 0, 1])), 255, 10_000 / 203),
        ((b"cICP", bytes([9, 16, 0, 0])), 235, 10_000 / 203),
        ((b"cICP", bytes([9, 18, 0, 1])), 191, 1.0),  # and so is 75%
        ((b"cICP", bytes([9, 18, 0, 1])), 255, 1000 / 203),
        ((b"cICP", bytes([1, 8, 0, 1])), 51, 0.2),
        ((b"gAMA", struct.pack(">I", 100_000)), 51, 0.2),
        ((b"gAMA", struct.pack(">I", 45455)), 128, 0.2158),
        ((b"cICP", bytes([1, 13, 0, 1])), 128, 0.2158),
    ],
)
def test_a_png_is_decoded_as_it_is_tagged(tmp_path, chunk, stored, light):
    path = png(tmp_path / "sky.png", np.full((8, 16, 3), stored, np.uint8), *chunk)
    np.testing.assert_allclose(decode(pixels_in(path)), light, rtol=0.01)


def test_a_png_is_converted_from_its_primaries(tmp_path):
    stored = encode(decode(PANORAMA) @ BT2020_FROM_SRGB.T)
    path = png(tmp_path / "sky.png", stored, b"cICP", bytes([9, 13, 0, 1]))
    assert psnr(pixels_in(path), PANORAMA) > 48


def test_an_unknown_colour_space_is_warned_of(tmp_path):
    with pytest.warns(SkyWarning, match="transfer 17"):
        load_sky(png(tmp_path / "sky.png", PANORAMA, b"cICP", bytes([1, 17, 0, 1])))


def jpeg(pixels, **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), "JPEG", quality=100, **options)
    return file.getvalue()


TOP_HALF = np.repeat(np.uint8([255, 0]), 16)[:, None].repeat(64, axis=1)
NO_OFFSETS = 'hdrgm:OffsetSDR="0" hdrgm:OffsetHDR="0"'


def ultra_hdr(path, base=PANORAMA, gain=TOP_HALF, stops=3, tags=None, **options):
    """Returns the base picture, as a viewer that knows nothing of gain maps shows it."""
    tags = tags or packet(f'hdrgm:GainMapMax="{stops}" {NO_OFFSETS}')
    path.write_bytes(
        jpeg(base, xmp=packet('hdrgm:Version="1.0"'), **options) + jpeg(gain, xmp=tags)
    )
    return np.asarray(Image.open(path))


@pytest.mark.parametrize("scene", ["tutorial", "panorama"])
def test_ultra_hdr_looks_as_its_author_saw_it(tmp_path, adapter, scene):
    base = ultra_hdr(path := tmp_path / "sky.jpg")
    options = {"scene": scene, "size": (64, 48), "adapter": adapter}
    np.testing.assert_array_equal(render(path, **options), render(base, **options))
    tilted = options | {"pose": (20, 5), "exposure": "auto", "grid": True}
    np.testing.assert_array_equal(render(path, **tilted), render(base, **tilted))


def test_ultra_hdr_shows_its_highlights_when_darkened(tmp_path, adapter):
    base = ultra_hdr(path := tmp_path / "sky.jpg")
    options = {"scene": "panorama", "pitch": 60, "size": (48, 48), "adapter": adapter}
    assert psnr(render(path, exposure=-3, **options), render(base, **options)) > 45


@pytest.mark.slow
def test_ultra_hdr_lights_with_its_whole_range(tmp_path, adapter):
    grey = np.full((64, 128, 3), 64, np.uint8)
    ultra_hdr(path := tmp_path / "sky.jpg", grey, np.full((8, 16), 255, np.uint8))
    options = {"model": "sphere", "material": "metal", "roughness": 0.8, "color": "white"}
    frame = decode(render(path, size=(48, 48), adapter=adapter, **options))
    np.testing.assert_allclose(frame[0, 0], decode(grey)[0, 0], rtol=0.02)
    np.testing.assert_allclose(frame[24, 24], 8 * decode(grey)[0, 0], rtol=0.1)


@pytest.mark.parametrize(
    ("color_format", "dtype", "gain"), [("rgba8unorm", "u1", 1), ("rgba16float", "f2", 8)]
)
def test_ultra_hdr_in_another_programs_pass(tmp_path, device, color_format, dtype, gain):
    grey = np.full((64, 128, 3), 128, np.uint8)
    ultra_hdr(path := tmp_path / "sky.jpg", grey, np.full((8, 16), 255, np.uint8))
    usage = wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.COPY_SRC
    target = device.create_texture(size=(64, 1, 1), format=color_format, usage=usage)
    sky_pass = SkyboxPass(device, path, color_format)
    encoder = device.create_command_encoder()
    attachment = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
    render_pass = encoder.begin_render_pass(color_attachments=[attachment])
    projection = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -0.1], [0, 0, -1, 0]]
    sky_pass.draw(render_pass, np.eye(4), projection)
    render_pass.end()
    device.queue.submit([encoder.finish()])
    data = device.queue.read_texture({"texture": target}, {"bytes_per_row": 512}, (64, 1, 1))
    light = decode(np.frombuffer(data, dtype)[:3])
    np.testing.assert_allclose(light, gain * decode(grey)[0, 0], rtol=0.02)


@pytest.mark.parametrize(("width", "stops"), [(256, 12), (256, 20), (8200, 2)])
def test_ultra_hdr_converts_to_its_base_or_to_its_light(tmp_path, width, stops):
    stored = np.asarray(Image.fromarray(PANORAMA).resize((width, width // 2), 0))
    base = ultra_hdr(path := tmp_path / "sky.jpg", stored, stops=stops)
    sky = load_sky(path)
    assert sky.hdr and "Ultra HDR" in sky.metadata["gain_map"]
    np.testing.assert_allclose(next(sky.pixels.strips())[:8], decode(base[:8]) * 2**stops, 2e-3)
    if width < 8192:
        convert(path, tmp_path / "a.png")
        np.testing.assert_array_equal(Image.open(tmp_path / "a.png"), base)
        convert(path, tmp_path / "a.exr")
        light = pixels_in(tmp_path / "a.exr")
        np.testing.assert_allclose(light[:48], decode(base[:48]) * 2**stops, rtol=2e-3)
        np.testing.assert_allclose(light[80:], decode(base[80:]), rtol=2e-3)


def test_a_gain_map_turns_with_its_photo_and_is_cut_up_with_it(tmp_path):
    path = tmp_path / "sky.jpg"
    base = ultra_hdr(path, np.rot90(PANORAMA), np.rot90(TOP_HALF), exif=exif_with({274: 6}))
    np.testing.assert_allclose(pixels_in(path)[:48], decode(np.rot90(base, -1)[:48]) * 8, 2e-3)
    base = ultra_hdr(path, np.vstack(formula_faces(32)))
    gains = to_array(path) / decode(base.reshape(6, 32, 32, 3))
    np.testing.assert_allclose(gains[:, 16, 16, 0], [8, 8, 8, 1, 1, 1], rtol=2e-3)


@pytest.mark.parametrize("form", ["xmp", "iso", "iso with a common denominator"])
def test_every_parameter_of_a_gain_map_counts(tmp_path, form):
    most, gain = (1, 2, 3), np.full((8, 16, 3), 64, np.uint8)
    path = tmp_path / "sky.jpg"
    if form == "xmp":
        items = "".join(f"<rdf:li>{stops}</rdf:li>" for stops in most)
        children = f"<hdrgm:GainMapMax><rdf:Seq>{items}</rdf:Seq></hdrgm:GainMapMax>"
        tags = packet('hdrgm:GainMapMin="-1" hdrgm:Gamma="2" hdrgm:OffsetSDR="0.25"', children)
        ultra_hdr(path, gain=gain, tags=tags)
    else:
        fractions = [0, 1, 3, 1, *(n for m in most for n in (-1, 1, m, 1, 2, 1, 1, 4, 1, 64))]

        def segment(data):
            data = b"urn:iso:std:iso:ts:21496:-1\0\0\0\0\0" + data
            return b"\xff\xe2" + struct.pack(">H", len(data) + 2) + data

        parameters = segment(b"\xc0" + struct.pack(">34i", *fractions))
        if form != "iso":
            tops = [64 * top // bottom for top, bottom in np.reshape(fractions, (-1, 2))]
            parameters = segment(b"\xc8" + struct.pack(">18i", 64, *tops))
        path.write_bytes(jpeg(PANORAMA, extra=segment(b"")) + jpeg(gain, extra=parameters))
    stops = -1 + (np.array(most) + 1) * (64 / 255) ** 0.5
    expected = (decode(np.asarray(Image.open(path))) + 0.25) * 2**stops - 1 / 64
    np.testing.assert_allclose(pixels_in(path), expected, rtol=2e-3)


@pytest.mark.parametrize("fault", ["missing", "cut", "absurd"])
def test_a_photo_opens_without_its_broken_gain_map(tmp_path, fault):
    base = ultra_hdr(path := tmp_path / "sky.jpg", stops="nan" if fault == "absurd" else 2)
    data = path.read_bytes()
    path.write_bytes(data[: {"missing": data.rindex(b"\xff\xd8\xff"), "cut": -20}.get(fault)])
    with pytest.warns(SkyWarning, match="gain map was ignored"):
        np.testing.assert_array_equal(pixels_in(path), base)
