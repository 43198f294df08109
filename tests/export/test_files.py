"""What is written reads back the same, and appears whole or not at all."""

import signal
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from reference import formula_faces, formula_panorama, psnr

from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.export import files
from wgpu_skybox.layouts.equirect import EQUIRECT
from wgpu_skybox.layouts.table import LAYOUTS
from wgpu_skybox.reading.load import load_sky, open_sky

FACES = formula_faces(32)
LOSSLESS = [".png", ".tif", ".webp", ".exr"]


def face_paths(folder, suffix):
    return [folder / (name + suffix) for name in ("px", "nx", "py", "ny", "pz", "nz")]


def write_as(layout, faces, folder, suffix):
    if layout == "faces":
        files.write_faces(reversed(list(enumerate(faces))), face_paths(folder / "out", suffix))
        return folder / "out"
    files.write_packed(tuple(faces), folder / f"out{suffix}", LAYOUTS[layout])
    return folder / f"out{suffix}"


layouts = st.sampled_from(["faces", "cross", "vertical-cross", "strip", "3x2", "2x3"])
depths = st.sampled_from([np.uint8, np.uint16, np.float16, np.float32])
seeds = st.integers(0, 2**32)


@given(layouts, st.sampled_from(LOSSLESS), depths, st.integers(1, 20), seeds)
def test_any_faces_read_back_exactly(layout, suffix, source_dtype, size, seed):
    dtype = files.stored_dtype(suffix, source_dtype)
    white = 100 if dtype.kind == "f" else np.iinfo(dtype).max
    faces = (np.random.default_rng(seed).random((6, size, size, 3)) * white).astype(dtype)
    with tempfile.TemporaryDirectory() as folder:
        sky = open_sky(write_as(layout, faces, Path(folder), suffix))
    assert (sky.layout, sky.pixels.dtype) == (layout, dtype)
    np.testing.assert_array_equal(sky.pixels.faces, faces)


@pytest.mark.slow
@given(
    layouts,
    st.sampled_from([".png", ".bmp", ".tga", ".hdr"]),
    st.lists(st.sampled_from([0, 1, 2, 128, 255]), min_size=6, max_size=6),
    st.integers(1, 40),
)
def test_flat_colours_read_back_even_from_formats_that_hold_no_note(layout, suffix, greys, size):
    faces = np.empty((6, size, size, 3), files.stored_dtype(suffix, np.uint8))
    faces.T[:] = greys
    with tempfile.TemporaryDirectory() as folder:
        sky = load_sky(write_as(layout, faces, Path(folder), suffix))
    np.testing.assert_array_equal(sky.pixels.faces, faces)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".exr"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_our_own_strip_is_never_reordered(tmp_path, suffix, dtype):
    faces = formula_faces(16, files.stored_dtype(suffix, dtype))[[4, 0, 5, 1, 2, 3]]
    sky = open_sky(write_as("strip", faces, tmp_path, suffix))
    np.testing.assert_array_equal(sky.pixels.faces, faces)


@pytest.mark.parametrize(
    ("suffix", "expected"),
    [
        (".JPG", "u1 u1 u1 u1"),
        ("png", "u1 u2 u1 u1"),
        (".tiff", "u1 u2 f4 f4"),
        (".hdr", "f4 f4 f4 f4"),
        (".exr", "f2 f4 f2 f4"),
        (".ktx2", "u1 f2 f2 f2"),
    ],
)
def test_stored_depths(suffix, expected):
    stored = [files.stored_dtype(suffix, source) for source in ("u1", "u2", "f2", "f4")]
    assert stored == expected.split()


@pytest.mark.parametrize("suffix", [".png", ".jpg"])
@pytest.mark.parametrize("view", [np.s_[:, :, :3], np.s_[2:, 3:-4, :3], np.s_[::-1, :, 2::-1]])
def test_views_of_rgba_are_written_as_they_look(tmp_path, suffix, view):
    rgba = np.dstack([formula_panorama(64), np.zeros((32, 64), np.uint8)])
    files.write_image(rgba[view], tmp_path / f"view{suffix}")
    files.write_image(rgba[view].copy(), tmp_path / f"copy{suffix}")
    assert (tmp_path / f"view{suffix}").read_bytes() == (tmp_path / f"copy{suffix}").read_bytes()


@pytest.mark.parametrize("suffix", [".jpg", ".avif"])
def test_a_lossy_panorama_carries_gpano_tags(tmp_path, suffix):
    files.write_packed([formula_panorama(256)], path := tmp_path / f"a{suffix}", EQUIRECT)
    with Image.open(path) as image:
        assert b'GPano:FullPanoWidthPixels="256"' in image.info["xmp"]
        assert psnr(image, formula_panorama(256)) > 40
    assert load_sky(path).pixels.is_whole_and_level


def test_formats_that_cannot_hold_it(tmp_path):
    with pytest.raises(SkyError, match=r"\.xyz: cannot write"):
        files.stored_dtype(".xyz", np.uint8)
    with pytest.raises(SkyError, match="past the 16383 pixels"):
        files.write_image(np.zeros((1, 20000, 3), np.uint8), tmp_path / "a.webp")
    assert not any(tmp_path.iterdir())


def test_an_interruption_spoils_nothing(tmp_path):
    def interrupted():
        yield from enumerate(255 - FACES[:4])
        raise KeyboardInterrupt

    folder = write_as("faces", FACES, tmp_path, ".png")
    with pytest.raises(KeyboardInterrupt):
        files.write_faces(interrupted(), face_paths(folder, ".png"))
    assert len(list(folder.iterdir())) == 6
    np.testing.assert_array_equal(load_sky(folder).pixels.faces, FACES)


@pytest.mark.posix
@pytest.mark.parametrize("room", [0.5, 0.999])
@pytest.mark.parametrize("layout", ["faces", "cross"])
@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [(suffix, np.uint8) for suffix in (".jpg", ".png", ".tif", ".bmp", ".tga", ".webp")]
    + [(".png", np.uint16), (".tif", np.uint16), (".exr", np.float16), (".hdr", np.float32)],
)
def test_a_full_disk_leaves_nothing(tmp_path, layout, suffix, dtype, room):
    resource = pytest.importorskip("resource")
    faces = formula_faces(32, dtype)
    write_as(layout, faces, tmp_path / "roomy", suffix)
    needed = max(path.stat().st_size for path in tmp_path.rglob(f"*{suffix}"))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(needed * room), limits[1]))
    try:
        with pytest.raises(OSError, match="not written"):
            write_as(layout, faces, tmp_path / "full", suffix)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert not (tmp_path / "full").exists()
