import gc
import inspect
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image
from reference import (
    decode,
    encode,
    formula_faces,
    formula_panorama,
    formula_view,
    psnr,
    sky_formula,
)

from wgpu_skybox import SkyError, convert, load_sky, to_array
from wgpu_skybox.export import reshape
from wgpu_skybox.export.writers import array
from wgpu_skybox.gpu.device import get_device


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float16, np.float32])
def test_a_panorama_gives_faces_at_its_own_depth(adapter, dtype):
    faces = to_array(formula_panorama(256, dtype), face_size=32, adapter=adapter)
    assert (faces.shape, faces.dtype, faces.flags.c_contiguous) == ((6, 32, 32, 3), dtype, True)
    assert psnr(encode(decode(faces)), formula_faces(32)) > 45


def test_hdr_is_turned_and_exposed_but_keeps_its_range(adapter):
    source = formula_faces(64, np.float32)
    image = to_array(source, to="equirect", width=128, sky_rotation=90, exposure=5, adapter=adapter)
    expected = np.roll(formula_panorama(128, float, lambda d: 32 * sky_formula(d)), 32, axis=1)
    assert psnr(image, expected, peak=32) > 45
    assert image.flags.c_contiguous


@pytest.mark.parametrize("layout", ["cross", "vertical-cross", "strip", "3x2", "equirect"])
def test_one_image_is_what_convert_writes(tmp_path, sky, layout):
    convert(sky, tmp_path / "a.png", to=layout)
    assert np.array_equal(to_array(sky, to=layout), Image.open(tmp_path / "a.png"))


@pytest.mark.parametrize(
    ("pixels", "layout"), [(formula_faces(16), "faces"), (formula_panorama(64), "equirect")]
)
def test_the_same_layout_gives_an_exact_copy(pixels, layout):
    sky = load_sky(pixels.copy())
    to_array(sky, to=layout)[:] = 0
    assert np.array_equal(to_array(sky, to=layout), pixels)


def test_a_size_that_cannot_be_meant_is_refused(sky):
    with pytest.raises(SkyError, match="`width` is for a panorama"):
        to_array(sky, width=64)
    with pytest.raises(SkyError, match="give a smaller `face_size`"):
        to_array(formula_faces(8, np.float32), to="cross", face_size=32768)


def test_it_reads_a_sky_with_every_keyword_of_load_sky():
    reading = inspect.signature(load_sky).parameters.keys() - {"source"}
    assert reading <= inspect.signature(to_array).parameters.keys()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float16, np.float32])
def test_views_match_the_formula_at_the_skys_own_depth(adapter, dtype):
    angles = [(30, 10), (-170, -40), (0, 90)]
    source = formula_panorama(256, dtype)
    views = to_array(source, views=angles, fov=70, size=(48, 32), adapter=adapter)
    assert (views.shape, views.dtype, views.flags.c_contiguous) == ((3, 32, 48, 3), dtype, True)
    for view, (yaw, pitch) in zip(views, angles, strict=True):
        assert psnr(encode(decode(view)), formula_view((48, 32), yaw=yaw, pitch=pitch, fov=70)) > 45


def test_a_count_of_views_goes_round_the_horizon_and_keeps_the_detail():
    views = to_array(formula_faces(32), views=3, alpha=True)
    assert views.shape == (3, 41, 41, 4)  # 128 texels around, so a focal length of 128 / 2π
    assert (views[..., 3] == 255).all()
    for view, yaw in zip(views, (0, 120, 240), strict=True):
        assert psnr(view[..., :3], formula_view((41, 41), yaw=yaw, fov=90)) > 45


def test_views_are_what_convert_writes(tmp_path):
    source, options = formula_panorama(128), {"views": 2, "size": (20, 12), "sky_rotation": 25}
    convert(source, tmp_path, **options)
    written = [Image.open(tmp_path / f"view_{index}/sky.png") for index in range(2)]
    assert np.array_equal(to_array(source, **options), written)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"views": 2, "to": "faces"}, "`to` does not apply to `views`"),
        ({"views": 2, "width": 8}, "`width` does not apply to `views`"),
        ({"fov": 60}, "`fov` is for `views`"),
        ({"views": 1000, "size": (16000, 16000)}, "1000 views .* give a smaller `size`"),
    ],
)
def test_views_refuse_options_that_cannot_be_meant(options, message):
    with pytest.raises(SkyError, match=message):
        to_array(formula_faces(8), **options)


def test_a_loop_makes_its_textures_once_while_the_view_pans(adapter, monkeypatch):
    def look(yaw, pitch):
        (view,) = to_array(source.copy(), views=[(yaw, pitch)], size=(40, 30), adapter=adapter)
        assert psnr(view, formula_view((40, 30), yaw=yaw, pitch=pitch, fov=90)) > 45

    source = formula_panorama(256)
    look(0, 20)
    for name in ("create_texture", "create_buffer", "create_bind_group", "create_render_pipeline"):
        monkeypatch.setattr(type(get_device(adapter)), name, None)
    for yaw in (0, 100, -60):
        look(yaw, 20)


@pytest.mark.parametrize("make", [formula_faces, formula_panorama])
@pytest.mark.parametrize("is_loaded", [False, True])
def test_an_array_that_is_changed_in_place_is_read_again(make, is_loaded):
    pixels = make(32)
    source = load_sky(pixels) if is_loaded else pixels
    first = to_array(source, views=1, size=(16, 16))
    kept = first.copy()
    pixels[:] = (10, 100, 200)
    assert (to_array(source, views=1, size=(16, 16)) == (10, 100, 200)).all()
    assert np.array_equal(first, kept)


def test_what_is_kept_is_bounded_and_holds_no_array(monkeypatch):
    monkeypatch.setattr(array, "_KEPT", kept := reshape.KeptResamplers(most=4))
    monkeypatch.setattr(reshape, "_KEPT_BYTES", 300_000)
    pixels = formula_panorama(128)
    for size in (20, 21, 22, 23, 24, 100, 101):
        to_array(pixels, face_size=size)
        assert 0 < kept.byte_count <= 300_000
    before = kept.byte_count
    to_array(pixels, face_size=200)  # too large to keep
    assert kept.byte_count == before
    reference = weakref.ref(pixels)
    del pixels
    gc.collect()
    assert reference() is None


def test_threads_get_their_own_results(adapter):
    def colours_seen(grey):
        source = np.full((32, 64, 3), grey, np.uint8)
        return np.unique(to_array(source, views=2, size=(16, 16), adapter=adapter)).tolist()

    greys = range(10, 250, 20)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(colours_seen, greys)) == [[grey] for grey in greys]
