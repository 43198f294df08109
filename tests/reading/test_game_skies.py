"""Skies as games store them: with faces left out or cut short, and in strips with more cells."""

import numpy as np
import pytest
from PIL import Image
from reference import decode, encode, face_directions, formula_faces, formula_panorama, psnr

from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.listing import is_folder_of_faces, skies_in
from wgpu_skybox.reading.load import open_sky

FACES = formula_faces(32)
PX, NX, PY, NY, PZ, NZ = FACES
WALLS = [0, 1, 4, 5]
QUAKE = {"rt": NX, "lf": PX, "up": np.rot90(PY), "dn": np.rot90(NY, -1), "ft": PZ, "bk": NZ}
MINECRAFT = {f"panorama_{i}": face for i, face in enumerate([PZ, PX, NZ, NX, PY, NY])}
AXES = dict(zip(["px", "nx", "py", "ny", "pz", "nz"], FACES, strict=True))


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


@pytest.fixture
def save_set(save_faces):
    def save_set(faces, pattern="{}.png", without=None):
        faces = {name: face for name, face in faces.items() if name != without}
        return save_faces(faces.values(), " ".join(faces), pattern)

    return save_set


def test_minecrafts_names_settle_its_order_where_edges_cannot(save_set, save):
    colours = [np.full((4, 4, 3), 40 * face, np.uint8) for face in range(6)]
    paths = save_set({f"panorama_{i}": colours[face] for i, face in enumerate([4, 0, 5, 1, 2, 3])})
    save("sky/panorama_overlay.png", PX)
    np.testing.assert_array_equal(opened(paths[0].parent).pixels.faces, colours)


@pytest.mark.parametrize(
    ("faces", "floor"), [(QUAKE, "dn"), (AXES, "ny"), (MINECRAFT, "panorama_5")]
)
def test_five_faces_get_a_plain_floor(save_set, faces, floor):
    paths = save_set(faces, without=floor)
    colour = encode(decode(FACES[WALLS, -1]).mean(axis=(0, 1)))
    for source in (paths[0].parent, paths[3]):
        sky = opened(source)
        np.testing.assert_array_equal(np.delete(sky.pixels.faces, 3, 0), np.delete(FACES, 3, 0))
        np.testing.assert_allclose(sky.pixels.faces[3], np.full((32, 32, 3), colour), atol=1)
        (warning,) = sky.warnings
        assert "plain floor" in warning
    assert is_folder_of_faces(paths[0].parent)


def test_five_faces_are_mended_too(save_set):
    paths = save_set(AXES | {"px": PY, "py": np.rot90(PX)}, without="ny")
    faces = opened(paths[0]).pixels.faces
    np.testing.assert_array_equal(np.delete(faces, 3, 0), np.delete(FACES, 3, 0))


def test_five_numbers_do_not_say_which_face_is_missing(save_faces):
    paths = save_faces(np.delete(FACES, 3, 0), "0 1 2 4 5")
    with pytest.raises(SkyError, match="missing face '3'"):
        opened(paths[0])


@pytest.mark.parametrize("without", [None, "dn"])
def test_half_height_sides_fill_the_upper_half(save_set, without):
    halves = {name: QUAKE[name][:16] for name in ("rt", "lf", "ft", "bk")}
    paths = save_set(QUAKE | halves | {"dn": NY[:4, :4]}, "sky{}.tga", without)
    for source in (paths[0].parent, paths[0], paths[2]):
        sky = opened(source)
        faces = np.array(sky.pixels.faces)
        np.testing.assert_array_equal(faces[WALLS], FACES[WALLS][:, np.arange(32).clip(max=15)])
        np.testing.assert_array_equal(faces[2], PY)
        assert len(sky.warnings) == 1 + bool(without)
        assert "horizon=0.5" in sky.warnings[0]
    assert len(skies_in(paths[0].parent)) == 1

    stretched = opened(paths[0], horizon=0.5).pixels.faces[4]
    assert psnr(stretched, PZ[:16].repeat(2, axis=0)) > 36
    with pytest.raises(SkyError, match="give one of those"):
        opened(paths[0], horizon=0.7)


def test_squeezed_sides_that_meet_the_floor_are_stretched(save_set):
    squeezed = {name: QUAKE[name][::2] for name in ("rt", "lf", "ft", "bk")}
    sky = opened(save_set(QUAKE | squeezed)[0])
    assert psnr(sky.pixels.faces, FACES) > 36
    assert "stretched" in sky.warnings[0]


def test_panoramas_named_like_faces_stay_panoramas(save_set):
    paths = save_set(dict.fromkeys(QUAKE, formula_panorama(64)))
    assert opened(paths[0]).layout == "equirect"


@pytest.mark.parametrize("stack", [np.hstack, np.vstack])
def test_a_stereo_strip_gives_its_first_eye(stack):
    strip = stack([*FACES, *np.roll(FACES, 1, axis=2)])
    for options in ({}, {"stereo": "side-by-side"}):
        sky = opened(strip, **options)
        np.testing.assert_array_equal(sky.pixels.faces, FACES)
        assert "stereo" in sky.warnings[0]


@pytest.mark.parametrize("rows", [48, 32])
def test_a_band_in_the_shape_of_a_longer_strip_is_a_panorama(rows):
    assert opened(formula_panorama(384)[96 - rows // 2 :][:rows]).layout == "equirect"


def test_optifines_folder_settles_its_order_where_edges_cannot(save, tmp_path):
    px, nx, py, ny, pz, nz = faces = np.random.default_rng(0).integers(0, 40, FACES.shape, np.uint8)
    (tmp_path / "optifine/sky").mkdir(parents=True)
    grid = np.vstack([np.hstack([ny, py, nz]), np.hstack([nx, pz, px])])
    sky = opened(save("optifine/sky/world0/stars.png", grid))
    np.testing.assert_array_equal(sky.pixels.faces, faces)


# name: a part of the one warning that is expected
CASES = {
    "optifine_3x2_plain_ground.png": "",
    "godot_2x3.png": "",
    "strip_padded_8x1.png": "",
    "strip_stereo_12x1.png": "first six",
    "panda_numbered": "px,nx,ny,py,pz,nz",
    "cesium_bottom_up": "px,nx,ny,py,pz,nz",
    "top_turned": "px,nx,py:270,ny,pz,nz",
    "cross_top_turned.png": "px,nx,py:90,ny,pz,nz",
    "minecraft_vignette": "",
    "five_faces": "plain floor",
    "source_half_height": "half height",
    "download.zip": "",
}


@pytest.mark.parametrize("name", CASES)
def test_each_case_shows_its_true_sky(shared, name):
    truth = np.asarray(Image.open(shared / "cases/games/truth.png").convert("RGB"))
    x, y, z = np.moveaxis(face_directions(64), -1, 0)
    column, row = 128 + np.arctan2(x, -z) * 128 / np.pi, np.arccos(y) * 128 / np.pi
    expected = truth[row.astype(int), column.astype(int) % 256]
    lowest = {"five_faces": -0.57, "source_half_height": 0, "optifine_3x2_plain_ground.png": 0.05}
    held = y > lowest.get(name, -2)

    sky = opened(shared / "cases/games" / name)
    faces = np.array(sky.pixels.faces, float)
    if name == "minecraft_vignette":
        faces *= expected.mean(axis=(1, 2, 3), keepdims=True) / faces.mean((1, 2, 3), keepdims=True)
    assert psnr(faces[held], expected[held]) > 33
    assert [CASES[name] in text for text in sky.warnings] == ([True] if CASES[name] else [])


def test_a_real_optifine_sky_with_a_plain_top_and_floor(shared):
    sky = opened(shared / "samples/field/optifine_cloudbox.png")
    assert "OptiFine" in sky.reason
    assert sky.warnings == ()
