import sys
import tempfile
import zipfile

import numpy as np
import pytest
from reference import formula_faces, formula_panorama

import wgpu_skybox
from wgpu_skybox import SkyError, load_sky
from wgpu_skybox.reading import archives
from wgpu_skybox.reading.listing import skies_in

FACES = formula_faces(16)


@pytest.fixture
def pack(tmp_path):
    def pack(entries, name="download.zip"):
        (tmp_path / "packs").mkdir(exist_ok=True)
        with zipfile.ZipFile(tmp_path / "packs" / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for entry, data in entries.items():
                archive.writestr(entry, data)
        return tmp_path / "packs" / name

    return pack


def entries(paths, folder=""):
    return {folder + path.name: path.read_bytes() for path in paths}


@pytest.mark.parametrize("folder", ["", "pack/env/", "pack\\env\\", "../", "/"])
def test_faces_are_found_among_whatever_else_is_packed(pack, save_faces, monkeypatch, folder):
    paths = save_faces(FACES)
    clutter = {"readme.txt": "", "preview.jpg": "not read", "__MACOSX/._px.png": "", "empty/": ""}
    frames = {f"fire/{frame}.png": "not read" for frame in range(6)}
    archive = pack(entries(paths, folder) | clutter | frames, "sky.pk3")
    monkeypatch.setattr(tempfile, "tempdir", str(archive / "nowhere"))
    sky = load_sky(archive)
    np.testing.assert_array_equal(sky.pixels.faces, FACES)
    assert (sky.name, sky.files) == (str(archive), (archive,))
    assert list(archive.parent.iterdir()) == [archive]


@pytest.mark.parametrize("platform", [sys.platform, "another"])
@pytest.mark.parametrize(
    ("suffix", "dtype"), [("tga", "u1"), ("png", "u2"), ("hdr", "f4"), ("exr", "f2")]
)
def test_a_packed_picture_reads_as_the_loose_one(pack, save, monkeypatch, suffix, dtype, platform):
    path = save(f"sky.{suffix}", formula_panorama(64, dtype))
    archive = pack(entries([path]))
    expected = np.concatenate(list(load_sky(path).pixels.strips()))
    monkeypatch.setattr(sys, "platform", platform)
    np.testing.assert_array_equal(np.concatenate(list(load_sky(archive).pixels.strips())), expected)


@pytest.mark.parametrize("suffix", ["dds", "ktx2"])
def test_a_packed_texture(pack, tmp_path, suffix):
    wgpu_skybox.convert(FACES, path := tmp_path / f"sky.{suffix}")
    np.testing.assert_array_equal(load_sky(pack(entries([path]))).pixels.faces, FACES)


@pytest.mark.parametrize("name", ["level.heic", "gain_map.jpg"])
def test_a_packed_photo(pack, shared, name):
    path = shared / "cases/photos" / name
    packed, loose = (next(load_sky(each).pixels.strips()) for each in (pack(entries([path])), path))
    np.testing.assert_allclose(packed, loose, atol=0.02)


def test_one_of_several_skies_is_chosen_by_a_path_into_the_zip(pack, save_faces):
    day, night = entries(save_faces(FACES), "day/"), entries(save_faces(FACES // 2), "night/")
    archive = pack(day | night)
    with pytest.raises(SkyError, match=r"2 sets of faces \(day.px.png, night.px.png\)"):
        load_sky(archive)
    np.testing.assert_array_equal(load_sky(archive / "day").pixels.faces, FACES)
    np.testing.assert_array_equal(load_sky(archive / "night/ny.png").pixels.faces, FACES // 2)
    with pytest.raises(SkyError, match="dusk: holds no images"):
        load_sky(archive / "dusk")


def test_a_folder_lists_the_zips_that_hold_a_cube(pack, save_faces):
    pack({"notes.txt": ""}, "other.zip")
    archive = pack(entries(save_faces(FACES)))
    assert skies_in(archive.parent) == [archive]


def test_the_limits_hold(pack, save_faces, monkeypatch):
    archive = pack(entries(save_faces(FACES)))
    with pytest.raises(SkyError, match="too large: 6 faces of 16x16"):
        load_sky(archive, max_pixels=1000)
    with pytest.raises(SkyError, match="unpacks to 20,000,000 bytes"):
        load_sky(pack({"sky.tga": bytes(20_000_000)}, "big.zip"), max_pixels=1000)
    monkeypatch.setattr(archives, "MAX_ENTRIES", 5)
    with pytest.raises(SkyError, match="has 6 entries, past the limit of 5"):
        load_sky(archive)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda data: data[:-100], "download.zip: the file is cut off"),
        (lambda data: data[:80] + bytes(20) + data[100:], "px.png: the file is cut off or damaged"),
        (lambda data: data.replace(b"\x14\0\0\0\x08\0", b"\x14\0\x01\0\x08\0"), "needs a password"),
        (lambda data: data.replace(b"\x14\0\0\0\x08\0", b"\x14\0\0\0\x09\0"), "its compression"),
        (lambda data: data.replace(b"px.png", b"px.txt"), r"missing face \+X"),
    ],
)
def test_a_zip_that_cannot_be_used_says_why(pack, save_faces, spoil, complaint):
    archive = pack(entries(save_faces(FACES)))
    archive.write_bytes(spoil(archive.read_bytes()))
    with pytest.raises(SkyError, match=complaint):
        load_sky(archive)
