"""A user's file is never lost, and our own output is replaced without a word."""

import io
import shutil
import struct
import warnings

import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import ExifTags, Image
from reference import formula_faces, formula_panorama

from wgpu_skybox import convert, load_sky
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main

PLAIN = [".jpg", ".png", ".webp", ".avif", ".tif", ".tga", ".bmp", ".gif"]
DEEP = [(".png", "u2"), (".tif", "u2"), (".tif", "f4"), (".exr", "f2"), (".hdr", "f4")]
IMAGES = [(suffix, "u1") for suffix in PLAIN] + DEEP
NOTE = "wgpu-skybox cube map: cross"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def save(path, dtype="u1", **tags):
    """An image that a library alone wrote. The tags have EXIF's names."""
    pixels = np.ascontiguousarray(formula_panorama(32, np.dtype(dtype).type))
    if dtype == "u1":
        exif = Image.Exif()
        exif.update({ExifTags.Base[name]: text for name, text in tags.items()})
        Image.fromarray(pixels).save(path, exif=exif.tobytes())
    else:
        image = oiio.ImageBuf(pixels)
        for name, text in tags.items():
            image.specmod().attribute(name, text)
        assert image.write(str(path))
    return path.read_bytes()


def write(path, width=64, dtype="u1", **options):
    with warnings.catch_warnings(action="error", category=SkyWarning):
        convert(formula_panorama(width, np.dtype(dtype).type), path, **options)


def assert_is_kept(path, dtype="u1"):
    before = path.read_bytes()
    with pytest.warns(SkyWarning, match=f"kept as {path.name}.bak"):
        convert(formula_panorama(64, np.dtype(dtype).type), path)
    assert path.with_name(f"{path.name}.bak").read_bytes() == before != path.read_bytes()


def test_converting_a_folder_of_two_photos_keeps_the_second(tmp_path, capsys):
    save(tmp_path / "a.jpg")
    photo = save(tmp_path / "b.jpg", Make="Canon")
    for _ in range(2):
        assert main(["convert", str(tmp_path / "a.jpg"), str(tmp_path / "b.jpg")]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "kept as b.jpg.bak" in line
    assert names(tmp_path) == ["a.jpg", "b.jpg", "b.jpg.bak"]
    assert (tmp_path / "b.jpg.bak").read_bytes() == photo


@pytest.mark.parametrize(("suffix", "dtype"), IMAGES)
def test_theirs_is_kept_and_ours_is_not(tmp_path, suffix, dtype):
    save(path := tmp_path / f"sky{suffix}", dtype)
    assert_is_kept(path, dtype)
    write(path, 48, dtype)
    assert names(tmp_path) == [path.name, f"{path.name}.bak"]
    assert load_sky(path).pixels.width == 48


@pytest.mark.parametrize("suffix", [".dds", ".ktx2"])
def test_textures_are_known_by_their_writer(tmp_path, suffix):
    write(path := tmp_path / f"sky{suffix}", 16)
    write(path, 32)
    assert names(tmp_path) == [path.name]
    path.write_bytes(path.read_bytes().replace(b"wgpu-skybox", b"other-maker"))
    assert_is_kept(path)


@pytest.mark.parametrize(
    ("suffix", "dtype"), [(s, "u1") for s in PLAIN[:5]] + [d for d in DEEP if d[0] != ".hdr"]
)
def test_the_first_releases_layout_note_is_a_mark_until_an_editor_saves(tmp_path, suffix, dtype):
    save(path := tmp_path / f"sky{suffix}", dtype, ImageDescription=NOTE)
    write(path, dtype=dtype)
    assert names(tmp_path) == [path.name]
    save(path, dtype, ImageDescription=NOTE, Software="GIMP 3.0")
    assert_is_kept(path, dtype)


@pytest.mark.parametrize(
    "tags",
    [
        {"ImageDescription": "for wgpu-skybox 0.1.0"},
        {"ImageDescription": f"{NOTE}, repainted"},
        {"Artist": "wgpu-skybox 0.1.0"},
        {"Software": "wgpu-skybox 0.1.0, then darktable"},
    ],
)
def test_a_mention_of_our_name_is_no_mark(tmp_path, tags):
    save(tmp_path / "photo.jpg", **tags)
    assert_is_kept(tmp_path / "photo.jpg")


@pytest.mark.parametrize("data", [b"", b"wgpu-skybox 0.1.0", b"\xff\xd8\xff\xe1", b"BM", b"v/1\1"])
def test_what_cannot_be_read_is_kept(tmp_path, data):
    (tmp_path / "photo.jpg").write_bytes(data)
    assert_is_kept(tmp_path / "photo.jpg")


def test_an_identical_file_needs_no_copy(tmp_path, monkeypatch):
    monkeypatch.setattr("wgpu_skybox.export.ownership.is_ours", lambda path: False)
    write(tmp_path / "sky.png")
    write(tmp_path / "sky.png")
    assert names(tmp_path) == ["sky.png"]


def test_no_backup_is_ever_replaced(tmp_path):
    path, kept = tmp_path / "sky.jpg", {}
    for name in ("sky.jpg.bak", "sky.jpg.2.bak", "sky.jpg.3.bak"):
        kept[name] = save(path, Artist=name)
        with pytest.warns(SkyWarning, match=name):
            convert(formula_panorama(64), path)
    assert {name: (tmp_path / name).read_bytes() for name in kept} == kept


def test_a_disk_without_hard_links_gets_a_copy(tmp_path, monkeypatch):
    def no_links(*_):
        raise PermissionError

    monkeypatch.setattr("os.link", no_links)
    save(tmp_path / "sky.jpg")
    assert_is_kept(tmp_path / "sky.jpg")


def test_force_keeps_no_copy(tmp_path):
    save(tmp_path / "sky.jpg")
    write(tmp_path / "sky.jpg", force=True)
    assert names(tmp_path) == ["sky.jpg"]


def test_a_marked_bmp_states_its_own_length(tmp_path):
    write(tmp_path / "sky.bmp")
    data = (tmp_path / "sky.bmp").read_bytes()
    assert struct.unpack_from("<I", data, 2) == (len(data),)
    assert np.array_equal(Image.open(io.BytesIO(data)), formula_panorama(64))


def test_marking_a_large_radiance_file_moves_no_pixel(tmp_path):
    noise = np.random.default_rng(0).integers(128, 256, (2048, 4096, 3), np.uint8) / np.float32(256)
    convert(noise, tmp_path / "sky.hdr")
    assert (tmp_path / "sky.hdr").stat().st_size > 1 << 24
    assert np.array_equal(oiio.ImageBuf(str(tmp_path / "sky.hdr")).get_pixels(), noise)


def test_a_folder_is_read_as_if_its_backups_were_not_there(tmp_path):
    old, new = formula_faces(8), formula_faces(16)
    for name, face in zip(["px", "nx", "py", "ny", "pz", "nz"], old, strict=True):
        Image.fromarray(face).save(tmp_path / f"{name}.png")
    with pytest.warns(SkyWarning, match="px.png.bak, nx.png.bak") as lines:
        convert(new, tmp_path)
    assert (len(lines), len(names(tmp_path))) == (1, 12)
    for given, faces in (("", new), ("py.png", new), ("py.png.bak", old)):
        assert np.array_equal(load_sky(tmp_path / given).pixels.faces, faces)


@pytest.mark.parametrize(
    ("flag", "name"),
    [("--screenshot", "a.png"), *(("--record", f"a.{s}") for s in ("gif", "webp", "mp4"))],
)
def test_screenshots_and_recordings(tmp_path, capsys, flag, name):
    if name.endswith(".mp4"):
        pytest.importorskip("av")

    def run(*more):
        timing = ["--duration", "1", "--fps", "2"] if flag == "--record" else []
        words = ["--sky", "debug", "--size", "32x32", flag, str(path), *timing, *more]
        assert main(words) == 0
        return capsys.readouterr().err

    (path := tmp_path / name).write_bytes(b"mine")
    assert f"kept as {name}.bak" in run()
    assert not run("--time", "3")
    path.write_bytes(b"mine too")
    assert not run("--force")
    assert names(tmp_path) == [name, f"{name}.bak"]
    assert (tmp_path / f"{name}.bak").read_bytes() == b"mine"


def test_a_video_that_ffmpeg_has_cut_is_the_users(tmp_path):
    av = pytest.importorskip("av")
    path, cut = tmp_path / "a.mp4", tmp_path / "cut.mp4"
    words = ["--sky=debug", "--size=32x32", "--duration=1", "--fps=2", f"--record={path}"]
    assert main(words) == 0
    with av.open(str(path)) as source, av.open(str(cut), "w") as output:
        output.metadata.update(source.metadata)
        stream = output.add_stream_from_template(source.streams.video[0])
        packet = next(source.demux())
        packet.stream = stream
        output.mux(packet)
    shutil.copy(cut, path)
    assert main(words) == 0
    assert (tmp_path / "a.mp4.bak").read_bytes() == cut.read_bytes()
