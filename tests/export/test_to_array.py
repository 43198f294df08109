import inspect

import numpy as np
import pytest
from PIL import Image
from reference import decode, encode, formula_faces, formula_panorama, psnr, sky_formula

from wgpu_skybox import SkyError, convert, load_sky, to_array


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
