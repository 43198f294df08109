"""Between panoramas and cube maps."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import (
    CUBE_TABLE,
    encode,
    face_directions,
    formula_faces,
    formula_panorama,
    formula_view,
    panorama_directions,
    psnr,
    sky_formula,
    unit,
)

from wgpu_skybox import directions, load_sky, render
from wgpu_skybox.bake import sky_textures, sources
from wgpu_skybox.bake.resample import Adjustments, Resampler
from wgpu_skybox.bake.tiles import Shape
from wgpu_skybox.base.errors import SkyError, SkyWarning
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.layouts.perspective import Perspective
from wgpu_skybox.scene.camera import orbit_pose
from wgpu_skybox.sky.model import Cube, Panorama

vectors = st.tuples(*[st.floats(-1, 1)] * 3).filter(lambda v: np.linalg.norm(v) > 0.01)


def resampled(device, source, shape, dtype=np.uint8, **options):
    images = dict(Resampler(device, source, shape, dtype, **options).images())
    return np.stack([images[index] for index in range(len(images))])


def in_strips(pixels, rows=37):
    strips = [pixels[y : y + rows] for y in range(0, len(pixels), rows)]
    return replace(Panorama.from_pixels(pixels), strips=lambda: iter(strips))


@given(vectors)
def test_a_direction_survives_uv_and_face(vector):
    direction = unit(np.array(vector))
    uv = directions.panorama_from_direction(direction)
    assert directions.direction_from_panorama(uv) == pytest.approx(direction, abs=1e-9)
    face, uv = directions.face_from_direction(direction)
    assert directions.direction_from_face(face, uv) == pytest.approx(direction, abs=1e-9)
    from_table = unit(np.array(CUBE_TABLE[face](*(2 * uv - 1), 1)) * (1, 1, -1))
    assert from_table == pytest.approx(direction, abs=1e-9)


@pytest.mark.opengl_workaround
@pytest.mark.parametrize(
    ("dtype", "peak", "least_db"),
    [(np.uint8, 255, 50), (np.float16, 1, 60), (np.uint16, 65535, 70), (np.float32, 1, 70)],
)
def test_each_way_matches_the_formula(device, dtype, peak, least_db):
    """The last two depths run the compute shader."""
    panorama, faces = formula_panorama(512, dtype), formula_faces(128, dtype)
    baked = resampled(device, in_strips(panorama), Shape.cube(128), dtype)
    assert psnr(baked, faces, peak) > least_db
    flat = resampled(device, Cube(tuple(faces)), Shape.panorama(512), dtype)
    assert psnr(flat[0], panorama, peak) > least_db


def test_the_wrap_the_poles_and_the_edges_are_no_worse_than_the_rest(device):
    """Enlarged 16 times, where any clamping would stand out."""

    def gentle(d):
        return 0.5 + 0.4 * d

    faces = resampled(
        device, in_strips(formula_panorama(32, np.float32, gentle)), Shape.cube(128), np.float32
    )
    assert np.abs(faces - gentle(face_directions(128))).max() < 0.005
    cube = Cube(tuple(formula_faces(16, np.float32, gentle)))
    flat = resampled(device, cube, Shape.panorama(1024), np.float32)
    assert np.abs(flat - gentle(panorama_directions(1024))).max() < 0.008


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("size", [100, 40])
def test_tiles_and_layers_leave_no_trace(device, monkeypatch, dtype, size):
    white = np.iinfo(dtype).max
    noise = np.random.default_rng(4).integers(white // 4, white // 2, (200, 400, 3), dtype=dtype)
    tilted = replace(in_strips(noise), pose_deg=(30, 10))
    whole = resampled(device, tilted, Shape.cube(size), dtype)
    monkeypatch.setattr(sources, "max_texture_size", lambda _: 72)
    monkeypatch.setattr(sources, "_SPARE_ROWS", 5)
    tiled = resampled(device, tilted, Shape.cube(size), dtype, tile_size=23)
    assert np.abs(tiled.astype(int) - whole).max() <= 1


@pytest.mark.slow
def test_a_panorama_wider_than_any_texture(device):
    directions = panorama_directions(17000, 64)
    faces = resampled(device, in_strips(encode(sky_formula(directions))), Shape.cube(32))
    assert psnr(faces, formula_faces(32)) > 44


@pytest.mark.parametrize("size", [90, 37, 9])
def test_shrinking_gives_no_moire(device, size):
    chequer = (np.indices((512, 1024)).sum(axis=0) % 2 * 255).astype(np.uint8)
    pixels = np.repeat(chequer[..., None], 3, axis=-1)
    faces = resampled(device, in_strips(pixels), Shape.cube(size))
    assert np.abs(faces.astype(int) - 188).max() <= 12
    assert faces.std() < 1.5


def test_a_cropped_picture_that_crosses_the_wrap(device):
    whole = formula_panorama(400)
    part = np.roll(whole, -300, axis=1)[50:170, :160]
    cropped = replace(in_strips(part), lens=Equirect(0.75, 0.25, 0.4, 0.6), fill_linear=(0, 0, 1))
    expected = np.full_like(whole, (0, 0, 255))
    expected[50:170, :160] = part
    flat = resampled(device, cropped, Shape.panorama(400))[0]
    assert np.abs(flat.astype(int) - np.roll(expected, 300, axis=1)).max() <= 2


def test_a_file_that_ends_early_gives_no_sky(device):
    def strips():
        yield np.zeros((60, 128, 3), np.uint8)
        raise SkyError("cut off")

    with pytest.raises(SkyError, match="cut off"):
        resampled(device, Panorama(128, 64, np.dtype(np.uint8), strips), Shape.cube(32))


@pytest.mark.parametrize("pixels", [formula_panorama(1024), formula_faces(256)], ids=np.shape)
def test_viewing_keeps_to_its_budget_and_says_so(adapter, device, monkeypatch, pixels):
    monkeypatch.setattr(sky_textures, "VIEWING_BUDGET_BYTES", 2**19)
    sky = load_sky(pixels)
    with pytest.warns(SkyWarning, match="faces 128 pixels wide"):
        frame = render(sky, scene="panorama", size=(120, 90), adapter=adapter)
    assert sky_textures.sky_textures(device, sky).cube.size == (128, 128, 6)
    assert psnr(frame, formula_view((120, 90))) > 45


@pytest.mark.parametrize("kind", ["panorama", "cube"])
def test_one_resampler_takes_other_sources_and_makes_no_more_textures(device, monkeypatch, kind):
    def source(pixels):
        return in_strips(pixels) if kind == "panorama" else Cube(tuple(pixels))

    pixels = formula_panorama(256) if kind == "panorama" else formula_faces(64)
    resampler = Resampler(device, source(255 - pixels), Shape.cube(48), np.uint8)
    list(resampler.images())

    monkeypatch.delattr(type(device), "create_texture")
    resampler.prepare(source(pixels))
    faces = dict(resampler.images())
    assert psnr(np.array([faces[index] for index in range(6)]), formula_faces(48)) > 40


def test_a_kept_source_is_read_once_for_any_number_of_views(device):
    passes = []
    pixels = formula_panorama(512)
    source = Panorama(512, 256, pixels.dtype, lambda: passes.append(1) or iter([pixels]))
    shape = Shape(Perspective(centre_texel_rad=2 / 64), 64, 64)
    resampler = Resampler(device, source, shape, np.uint8, keeps_source=True)
    for yaw, pitch in [(0, 0), (120, 80), (-60, -70)]:
        resampler.prepare(source, Adjustments(orbit_pose(yaw, pitch, 0, 0)[:3, :3]))
        ((_, view),) = resampler.images()
        assert psnr(view, formula_view((64, 64), yaw=yaw, pitch=pitch, fov=90)) > 40
    assert len(passes) == 1
