"""Compressed cube maps, as Pillow, OpenImageIO and the GPU itself read them."""

import struct

import numpy as np
import OpenImageIO as oiio
import pytest
import wgpu
from PIL import Image
from reference import decode, encode, formula_faces, psnr

from wgpu_skybox import SkyError, convert, load_sky, render, to_array
from wgpu_skybox.cli import main

FACES, HDR_FACES = formula_faces(64), formula_faces(64, np.float16) * np.float16(6)
GPU_FORMATS = {146: "bc7-rgba-unorm-srgb", 143: "bc6h-rgb-ufloat", 158: "astc-4x4-unorm-srgb"}
COPY = """
@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var<storage, read_write> texels: array<vec4f>;
@compute @workgroup_size(1)
fn copy(@builtin(global_invocation_id) at: vec3u) {
    texels[at.y * textureDimensions(source).x + at.x] = textureLoad(source, at.xy, 0);
}"""


def ktx2_levels(path):
    """Its Vulkan format, and the bytes of each level's six faces."""
    data = path.read_bytes()
    vulkan, type_size, *_, faces, count, scheme = struct.unpack_from("<9I", data, 12)
    spans = [struct.unpack_from("<3Q", data, 80 + 24 * level) for level in range(count)]
    assert (type_size, faces, scheme) == (1, 6, 0) and not any(start % 16 for start, *_ in spans)
    return vulkan, [np.frombuffer(data, np.uint8, n, at).reshape(6, -1) for at, n, _ in spans]


def unpacked_by(device, blocks, texture_format):
    size = 4 * round((len(blocks) / 16) ** 0.5)
    texture = device.create_texture(
        size=(size, size, 1), format=texture_format, usage="TEXTURE_BINDING|COPY_DST"
    )
    device.queue.write_texture(
        {"texture": texture}, blocks, {"bytes_per_row": 4 * size}, texture.size
    )
    texels = device.create_buffer(size=16 * size * size, usage="STORAGE|COPY_SRC")
    module = device.create_shader_module(code=COPY)
    pipeline = device.create_compute_pipeline(layout="auto", compute={"module": module})
    entries = [
        {"binding": i, "resource": it} for i, it in enumerate([texture.create_view(), texels])
    ]
    encoder = device.create_command_encoder()
    compute = encoder.begin_compute_pass()
    compute.set_pipeline(pipeline)
    compute.set_bind_group(
        0, device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries)
    )
    compute.dispatch_workgroups(size, size)
    compute.end()
    device.queue.submit([encoder.finish()])
    return np.frombuffer(device.queue.read_buffer(texels), np.float32).reshape(size, size, 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("compress", "faces"),
    [("bc", FACES), ("bc", HDR_FACES), ("astc", FACES)],
    ids=["bc7", "bc6h", "astc"],
)
def test_the_gpu_samples_every_face_and_level(tmp_path, compress, faces):
    feature = f"texture-compression-{compress}"
    able = [each for each in wgpu.gpu.enumerate_adapters_sync() if feature in each.features]
    if not able:
        pytest.skip(f"no adapter has {feature}")
    convert(faces, tmp_path / "a.ktx2", compress=compress)
    vulkan, levels = ktx2_levels(tmp_path / "a.ktx2")
    device = able[0].request_device_sync(required_features=[feature])
    light, white = (decode(faces), 1) if faces is FACES else (faces.astype(float), 6)
    assert len(levels) == 7
    for level, least_db in ((0, 42), (2, 33), (6, 42)):
        size = 64 >> level
        expected = light.reshape(6, size, 2**level, size, 2**level, 3).mean(axis=(2, 4))
        seen = [unpacked_by(device, face, GPU_FORMATS[vulkan]) for face in levels[level]]
        assert (
            psnr(encode(np.array(seen)[:, :size, :size, :3] / white), encode(expected / white))
            > least_db
        )


def test_pillow_and_openimageio_read_the_dds(tmp_path):
    convert(FACES, tmp_path / "a.dds", compress="bc")
    with Image.open(tmp_path / "a.dds") as image:
        assert psnr(np.array(image)[..., :3], FACES[0]) > 42
    for faces, white in ((FACES / 255, 1), (HDR_FACES, 6)):
        convert(HDR_FACES if white > 1 else FACES, tmp_path / "a.dds", compress="bc")
        read = oiio.ImageBuf(str(tmp_path / "a.dds")).get_pixels()[..., :3].reshape(6, 64, 64, 3)
        assert psnr(255 * read / white, 255 * faces.astype(float) / white) > 40


@pytest.mark.slow(except_for="ktx2")
@pytest.mark.parametrize(
    ("name", "compress"), [("a.dds", "bc"), ("a.ktx2", "bc"), ("a.ktx2", "astc")]
)
@pytest.mark.parametrize(("faces", "share"), [(FACES, 4), (HDR_FACES, 8)], ids=["sdr", "hdr"])
def test_it_is_a_byte_a_texel_and_opens_again(tmp_path, name, compress, faces, share):
    plain, small = tmp_path / f"plain{name}", tmp_path / name
    convert(faces, plain)
    convert(faces, small, compress=compress)
    # The header does not shrink, and the two smallest levels each take a whole block.
    assert small.stat().st_size < plain.stat().st_size / share + 500
    view = {"scene": "panorama", "size": (64, 48), "yaw": 45, "pitch": 30, "exposure": -1}
    assert psnr(render(small, **view), render(plain, **view)) > 40


@pytest.mark.slow
@pytest.mark.parametrize("compress", ["bc", "astc"])
@pytest.mark.parametrize("sky", ["default", "sunset"])
def test_views_of_our_own_skies_are_as_good(tmp_path, sky, compress):
    convert(sky, tmp_path / "plain.ktx2", face_size=256)
    convert(sky, tmp_path / "small.ktx2", face_size=256, compress=compress)
    skies = [load_sky(tmp_path / name) for name in ("plain.ktx2", "small.ktx2")]
    for yaw, pitch in ((0, 0), (-110, 10), (130, -40)):
        view = {"scene": "panorama", "size": (320, 180), "yaw": yaw, "pitch": pitch}
        assert psnr(*(render(each, **view) for each in skies)) > 38


@pytest.mark.parametrize("compress", ["bc", "astc"])
def test_alpha_is_kept(tmp_path, compress):
    faces = np.concatenate([FACES, FACES[..., 1:2]], axis=-1)
    convert(faces, tmp_path / "a.ktx2", compress=compress)
    assert psnr(to_array(tmp_path / "a.ktx2", alpha=True), faces) > 40


def test_what_bc6h_cannot_hold_is_announced(tmp_path):
    faces = np.concatenate([HDR_FACES, HDR_FACES[..., 1:2] / 6], axis=-1).astype(np.float32)
    faces[2, 8:16, 8:16, :3] = 1e6
    with pytest.warns(UserWarning, match="BC6H cannot hold the sky's alpha|65504|edge") as caught:
        convert(faces, tmp_path / "a.dds", compress="bc")
    assert all(
        word in " ".join(str(each.message) for each in caught) for word in ("alpha", "65504")
    )
    assert to_array(tmp_path / "a.dds").max() == pytest.approx(65504, rel=0.01)


def test_prefiltered_light_can_be_compressed(tmp_path):
    convert(HDR_FACES, tmp_path / "a.ktx2", prefilter="diffuse", compress="bc")
    convert(HDR_FACES, tmp_path / "b.ktx2", prefilter="diffuse")
    np.testing.assert_allclose(
        to_array(tmp_path / "a.ktx2"), to_array(tmp_path / "b.ktx2"), rtol=0.05
    )


def test_faces_are_made_to_fit_the_blocks(tmp_path):
    convert(formula_faces(50), tmp_path / "a.dds", compress="bc")
    assert psnr(to_array(tmp_path / "a.dds"), formula_faces(52)) > 40


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.dds", {"compress": "bc", "face_size": 50}, "face_size=52"),
        ("a.dds", {"compress": "astc"}, r"write a \.ktx2 file"),
        ("a.png", {"compress": "bc"}, r"\.dds or \.ktx2"),
    ],
)
def test_what_cannot_be_compressed_is_refused(tmp_path, name, options, message):
    with pytest.raises(SkyError, match=message):
        convert(FACES, tmp_path / name, **options)


@pytest.mark.slow
def test_a_batch_for_an_engine_is_compressed_and_gets_each_sun(tmp_path, capsys):
    words = [
        "sunset",
        "debug",
        "-o",
        str(tmp_path),
        "--engine=bevy",
        "--compress=bc",
        "--face-size=16",
    ]
    assert main(["convert", *words]) == 0
    assert [ktx2_levels(path)[0] for path in sorted(tmp_path.iterdir())] == [146, 143]
    printed = capsys.readouterr().out
    assert "sunset.ktx2" in printed and "debug.ktx2" in printed and "DirectionalLight" in printed
