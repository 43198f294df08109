"""Every layout and naming, laid out here by hand from the conventions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from reference import formula_faces, formula_panorama, formula_view, psnr

import wgpu_skybox
from wgpu_skybox.base.errors import SkyError, SkyWarning
from wgpu_skybox.reading.load import load_sky, open_sky

FACES = formula_faces(32)


def clockwise(face):
    return face.swapaxes(0, 1)[:, ::-1]


def anticlockwise(face):
    return face.swapaxes(0, 1)[::-1]


def half(face):
    return face[::-1, ::-1]


def single_images(faces):
    px, nx, py, ny, pz, nz = faces
    _ = np.zeros_like(px)
    grids = {
        "cross": [[_, py, _, _], [nx, pz, px, nz], [_, ny, _, _]],
        "cross, third column": [[_, _, py, _], [nz, nx, pz, px], [_, _, ny, _]],
        "vertical-cross": [[_, py, _], [nx, pz, px], [_, ny, _], [_, half(nz), _]],
        "vertical-cross, upright": [[_, py, _], [nx, pz, px], [_, ny, _], [_, nz, _]],
        "strip": [[px, nx, py, ny, pz, nz]],
        "strip, tall": [[px], [nx], [py], [ny], [pz], [nz]],
        "strip, py360convert": [[pz, px, nz, nx, py, ny]],
        "strip, early py360convert": [[pz, px[:, ::-1], nz[:, ::-1], nx, py[::-1], ny]],
        "strip, Photo Sphere Viewer": [[nx, pz, px, nz, py, ny]],
        "strip, OpenEXR": [[nx], [px], [half(py)], [half(ny)], [pz], [nz]],
        "3x2": [[px, nx, py], [ny, pz, nz]],
        "3x2, video": [[nx, pz, px], [anticlockwise(ny), clockwise(nz), anticlockwise(py)]],
        "3x2, OptiFine": [[ny, py, nz], [nx, pz, px]],
        "2x3": [[px, nx], [py, ny], [pz, nz]],
        "strip, padded": [[px, nx, py, ny, pz, nz, _, _]],
        "strip, tall and padded": [[pz], [px], [nz], [nx], [py], [ny], [_], [_]],
    }
    return {name: np.vstack([np.hstack(row) for row in rows]) for name, rows in grids.items()}


def face_sets(faces):
    px, nx, py, ny, pz, nz = faces
    words, quake = "right left top bottom front back", "rt lf up dn ft bk"
    return {
        "axes": ("px nx py ny pz nz", faces),
        "words": (words, faces),
        "Unity": (words, [nx, px, py, ny, pz, nz]),
        "front is -Z": (words, [nx, px, half(py), half(ny), pz, nz]),
        "Quake": (quake, [nx, px, anticlockwise(py), clockwise(ny), pz, nz]),
        "Irrlicht": (quake, [px, nx, anticlockwise(py), clockwise(ny), pz, nz]),
        "numbers": ("0 1 2 3 4 5", faces),
        "Pannellum": ("0 1 2 3 4 5", [pz, px, nz, nx, py, ny]),
    }


IMAGES, SETS = single_images(FACES), face_sets(FACES)


@pytest.mark.parametrize("variant", IMAGES)
def test_a_single_image_gives_its_exact_faces(save, variant):
    sky = open_sky(save("sky.png", IMAGES[variant]))
    assert sky.layout == variant.split(",")[0]
    np.testing.assert_array_equal(sky.pixels.faces, FACES)
    assert len(sky.warnings) == ("video" in variant)


@pytest.mark.parametrize("variant", IMAGES)
def test_hdr_layouts_are_found_whatever_their_units(variant):
    faces = formula_faces(16, np.float32) * np.float32(1e-3)
    np.testing.assert_array_equal(open_sky(single_images(faces)[variant]).pixels.faces, faces)


@pytest.mark.parametrize("variant", SETS)
def test_edges_tell_the_convention_of_a_set(save_faces, variant):
    names, stored = SETS[variant]
    sky = open_sky(save_faces(stored, names)[0].parent)
    np.testing.assert_array_equal(sky.pixels.faces, FACES)
    assert sky.warnings == ()


def test_a_plain_floor_does_not_hide_the_convention(save_faces):
    names, stored = SETS["Irrlicht"]
    stored = [*stored[:3], np.zeros((4, 4, 3), np.uint8), *stored[4:]]
    sky = open_sky(save_faces(stored, names)[0])
    np.testing.assert_array_equal(np.delete(sky.pixels.faces, 3, 0), np.delete(FACES, 3, 0))
    assert "dn.png: is 4x4, and was resized to 32x32" in sky.warnings[0]
    assert "-Y (dn.png) fits none of its neighbours" in sky.warnings[1]


@pytest.mark.parametrize(
    ("variant", "suffix", "least_db"),
    [(variant, "png", 36) for variant in (*IMAGES, *SETS, "equirect")]
    + [
        (variant, suffix, 33 if suffix in ("jpg", "hdr") else 36)
        for variant in ("equirect", "cross", "strip, OpenEXR", "Quake")
        for suffix in ("jpg", "hdr", "exr", "tif")
    ],
)
def test_every_variant_renders_as_the_formula(save, save_faces, adapter, variant, suffix, least_db):
    dtype = {"hdr": np.float32, "exr": np.float16, "tif": np.uint16}.get(suffix, np.uint8)
    options = {"quality": 95} if suffix == "jpg" else {}
    faces = formula_faces(64, dtype)
    if variant in SETS:
        names, stored = face_sets(faces)[variant]
        path = save_faces(stored, names, "{}." + suffix, **options)[0]
    else:
        images = single_images(faces) | {"equirect": formula_panorama(256, dtype)}
        path = save(f"sky.{suffix}", images[variant], **options)
    sky = open_sky(path)
    for yaw, pitch in [(45, 35), (225, -35)]:  # opposite corners, so all six faces
        view = {"size": (64, 64), "yaw": yaw, "pitch": pitch, "fov": 110}
        frame = wgpu_skybox.render(sky, scene="panorama", tonemap="none", adapter=adapter, **view)
        assert psnr(frame, formula_view(**view)) >= least_db


@given(st.permutations(range(6)))
def test_any_order_can_be_given(order):
    names = [("px", "-X", "top", "negy", "front", "NZ")[face] for face in order]
    strip = np.hstack(FACES[list(order)])
    np.testing.assert_array_equal(load_sky(strip, face_order=",".join(names)).pixels.faces, FACES)


def test_an_entry_carries_the_turn_that_its_picture_needs():
    px, nx, py, ny, pz, nz = FACES
    stored = [anticlockwise(py), half(px), clockwise(nx), clockwise(ny), pz[:, ::-1], nz[::-1]]
    sky = load_sky(np.hstack(stored), face_order="py:90,px:180,nx:270,ny:-90,pz:flip,nz:flip:180")
    np.testing.assert_array_equal(sky.pixels.faces, FACES)


@pytest.mark.parametrize(
    ("names", "pattern"),
    [
        ("posx negx posy negy posz negz", "{}.png"),
        ("pos-x neg-x pos-y neg-y pos-z neg-z", "{}.PNG"),
        ("+x -x +y -y +z -z", "sky{}.png"),
        ("X+ X- Y+ Y- Z+ Z-", "sky-{}.png"),
        ("xpos xneg ypos yneg zpos zneg", "box{}.png"),
        ("PositiveX NegativeX PositiveY NegativeY PositiveZ NegativeZ", "Sky.{}.png"),
        ("px nx py ny pz nz", "sky1_{}_1024px.png"),
        ("Right Left Up Down Front Back", "BrightBackyard{}.png"),
        ("right left top bottom front back", "{}_uptown.png"),
        ("rt lf up dn ft bk", "desert{}.tga"),
        ("r l u d f b", "pano_{}.png"),
        ("east west up down north south", "{}.bmp"),
        ("01 02 03 04 05 06", "sky2k_{}.png"),
        ("2_Left+X 3_Right-X 4_Up+Y 5_Down-Y 0_Front+Z 1_Back-Z", "Night_Cam_{}.png"),
        ("px.png nx.bmp py.tga ny.tif pz.png nz.png", "{}"),
    ],
)
def test_face_names(save_faces, save, names, pattern):
    paths = save_faces(FACES, names, pattern)
    folder = paths[0].parent
    for stray in ("Thumbs.db", "readme.txt", f"._{paths[0].name}", f"{paths[0].name}.meta"):
        (folder / stray).write_text("not an image")
    save("sky/preview.png", FACES[0])
    for source in (folder, paths[3]):
        sky = load_sky(source)
        np.testing.assert_array_equal(sky.pixels.faces, FACES)
        assert sky.files == tuple(paths)


@pytest.mark.parametrize("other", ["b_{}.png", "a_{}.bmp"])
def test_two_sets_need_a_face_to_choose_by(save_faces, other):
    save_faces(255 - FACES, pattern=other)
    paths = save_faces(FACES, pattern="a_{}.png")
    with pytest.raises(SkyError, match=r"2 sets.*give one face"):
        load_sky(paths[0].parent)
    np.testing.assert_array_equal(load_sky(paths[4]).pixels.faces, FACES)


@pytest.mark.parametrize(
    ("names", "missing"),
    [
        ("posx negx posy negy posz negz", r"\+Y \(posy.png\)"),
        ("right left top bottom front back", "'top'"),
        ("0 1 2 3 4 5", "'2'"),
    ],
)
def test_a_missing_face_is_named(save_faces, names, missing):
    paths = save_faces(FACES, names)
    paths[2].unlink()
    for source in (paths[0], paths[0].parent):
        with pytest.raises(SkyError, match=f"missing face {missing}"):
            load_sky(source)


def test_numbered_panoramas_are_no_set(save_faces):
    paths = save_faces([formula_panorama(32)] * 6, "0 1 2 3 4 5")
    assert load_sky(paths[2]).layout == "equirect"
    with pytest.raises(SkyError, match="must be square"):
        load_sky(paths[0].parent)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({2: clockwise(FACES[2])}, "+Y (py.png) looks turned 90° clockwise"),
        ({5: half(FACES[5])}, "-Z (nz.png) looks turned 180°"),
        ({0: FACES[0][:, ::-1]}, "+X (px.png) looks mirrored left to right"),
        ({3: FACES[3][::-1]}, "-Y (ny.png) looks mirrored top to bottom"),
        ({0: FACES[1], 1: FACES[0]}, "+X (px.png) and -X (nx.png) look swapped"),
        (
            {2: half(FACES[2]), 4: anticlockwise(FACES[4])},
            "+Y (py.png) looks turned 180°; +Z (pz.png) looks turned 90° anticlockwise",
        ),
    ],
)
def test_the_faces_at_fault_are_named_and_mended(save_faces, change, verdict):
    stored = [change.get(index, face) for index, face in enumerate(FACES)]
    folder = save_faces(stored)[0].parent
    with pytest.warns(SkyWarning) as caught:
        sky = load_sky(folder)
    assert [str(each.message).split("; mended")[0] for each in caught] == [f"{folder}: {verdict}"]
    np.testing.assert_array_equal(sky.pixels.faces, FACES)

    with pytest.warns(SkyWarning) as caught:
        sky = load_sky(folder, face_order="px,nx,py,ny,pz,nz")
    assert [str(warning.message).split("meet: ")[1] for warning in caught] == [verdict]
    np.testing.assert_array_equal(sky.pixels.faces, stored)


def test_a_cross_may_have_anything_in_its_spare_cells():
    cross = IMAGES["cross"].copy()
    spare = (cross == 0).all(axis=-1)
    cross[spare] = np.random.default_rng(1).integers(0, 256, (spare.sum(), 3))
    np.testing.assert_array_equal(load_sky(cross).pixels.faces, FACES)


def test_a_cross_resized_to_an_odd_size():
    image = Image.fromarray(single_images(formula_faces(64))["cross"]).resize((203, 152))
    with pytest.warns(SkyWarning, match="resized to 50x50"):
        assert psnr(load_sky(image).pixels.faces, formula_faces(50)) > 33


@pytest.mark.parametrize(
    "size", [(160, 120), (120, 160), (180, 120), (120, 180), (160, 90), (120, 120)]
)
@pytest.mark.parametrize("kind", ["view", "noise", "ball on white"])
def test_an_ordinary_photo_is_refused(save, size, kind):
    photo = formula_view(size, yaw=20, pitch=10)
    if kind == "noise":
        photo = np.random.default_rng(2).integers(0, 256, photo.shape, np.uint8)
    if kind == "ball on white":
        y, x = np.indices(photo.shape[:2])
        photo[np.hypot(x - size[0] / 2, y - size[1] / 2) > 25] = 255
    with pytest.raises(SkyError, match=r"photo\.png: .*layout="):
        load_sky(save("photo.png", photo))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"layout": "dice"}, "give one of equirect"),
        ({"layout": "cross"}, "is not the 4:3 of a cross"),
        ({"layout": "faces"}, "needs six files"),
        ({"face_order": "px,px,py,ny,pz,nz"}, "each of the six faces once"),
        ({"face_order": "px,nx,py:45,ny,pz,nz"}, "py:45 has no such turn"),
        ({"face_order": "px,nx,py,ny,pz,nz"}, "is for strips"),
    ],
)
def test_overrides_that_cannot_apply(options, complaint):
    with pytest.raises(SkyError, match=complaint):
        load_sky(formula_panorama(64), **options)
