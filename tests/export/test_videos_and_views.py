"""A video converted, recorded or cut into views keeps every frame once, and its sound."""

import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pytest
from cameras import photograph
from clips import chirp, formula_of, panorama_of, read_clip, read_sound, view_of, write_clip
from PIL import ExifTags, Image
from reference import camera_axes, encode, formula_panorama, formula_view, psnr

from wgpu_skybox import SkyError, convert, load_sky, render, to_array
from wgpu_skybox.cli import main

UNEVEN_MS = [0, 30, 500, 510, 520, 900, 1000]


@pytest.fixture
def clip(tmp_path):
    return write_clip(tmp_path / "clip.mp4", sound="aac")


def run(*words):
    assert main([str(word) for word in words]) == 0


def picture(path):
    with Image.open(path) as image:
        return np.array(image)


def assert_sound_is_from(path, start_s, length_s):
    sound, expected = read_sound(path), chirp(start_s + length_s)[round(start_s * 48000) :]
    assert abs(len(sound) - len(expected)) < 0.05 * 48000
    middle = expected[2400:-2400]
    likeness = np.correlate(sound[: len(middle) + 4000], middle) / (middle @ middle)
    late_ms = (likeness.argmax() - 2400) / 48
    assert likeness.max() > 0.9 and abs(late_ms) <= 1  # Matroska keeps times to a millisecond


def test_a_conversion_turns_every_frame_and_copies_the_sound(clip, tmp_path, adapter, recwarn):
    convert(
        clip, out := tmp_path / "a.mp4", sky_rotation=46, width=200, quality=100, adapter=adapter
    )
    times_s, frames = read_clip(out)
    assert times_s == pytest.approx(np.arange(12) / 10) and not recwarn.list
    assert (
        min(psnr(frame, panorama_of(number - 2, 200)) for number, frame in enumerate(frames)) > 38
    )
    np.testing.assert_array_equal(read_sound(out), read_sound(clip))
    assert load_sky(out).reason == "its spherical metadata says so"
    convert(clip, out, width=64)  # it is known as ours, so no backup is kept
    assert sorted(os.listdir(tmp_path)) == ["a.mp4", "clip.mp4"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "numbers"),
    [
        ("--time 0.3 --duration 0.5", range(3, 8)),
        ("--duration 0.4", range(4)),
        ("--time 0.7", range(7, 12)),
        ("--time 0.7 --duration 60", range(7, 12)),
    ],
)
def test_a_part_of_a_video_has_its_frames_and_its_sound(clip, tmp_path, words, numbers):
    run("convert", clip, out := tmp_path / "a.mp4", "--quality=100", "--width=200", *words.split())
    times_s, frames = read_clip(out)
    assert times_s == pytest.approx(np.arange(len(numbers)) / 10)
    for number, frame in zip(numbers, frames, strict=True):
        assert psnr(frame, panorama_of(number, 200)) > 38
    assert_sound_is_from(out, numbers[0] / 10, len(numbers) / 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ({"time": 0.3, "duration": 0.3}, [3, 4, 5]),
        ({"time": 0.35, "duration": 0.2}, [3, 4, 5]),
        ({"time": 0.1, "duration": 0.6, "every": 0.2}, [1, 3, 5]),
        ({"duration": 0.2, "every": 0.03}, [0, 1]),
        ({"time": 1, "duration": 9, "every": 0.1}, [10, 11]),
    ],
)
def test_a_duration_leaves_out_the_frame_at_its_end(clip, tmp_path, options, numbers):
    convert(clip, out := tmp_path / "out", to="equirect", format="png", width=200, **options)
    assert sorted(os.listdir(out)) == [f"clip_{number:06d}.png" for number in numbers]
    for number in numbers:
        assert psnr(picture(out / f"clip_{number:06d}.png"), panorama_of(number, 200)) > 38


@pytest.mark.slow
def test_a_duration_ends_a_shader(tmp_path):
    (shader := tmp_path / "a.wgsl").write_text(
        "fn sky_color(direction: vec3f) -> vec3f { return vec3f(sky.time / 4); }"
    )
    options = {"to": "equirect", "width": 32, "time": 1, "tonemap": "none"}
    with pytest.raises(SkyError, match="never ends; give `duration`"):
        convert(shader, tmp_path / "a.mp4", **options)
    convert(shader, tmp_path / "a.mp4", duration=0.2, **options)
    assert read_clip(tmp_path / "a.mp4")[0] == pytest.approx(np.arange(6) / 30)
    convert(shader, out := tmp_path / "out", duration=1, every=0.5, format="png", **options)
    assert sorted(os.listdir(out)) == ["a_000002.png", "a_000003.png"]
    for number in (2, 3):
        expected = encode(np.full((16, 32, 3), number * 0.5 / 4))
        assert psnr(picture(out / f"a_{number:06d}.png"), expected) > 45


@pytest.mark.slow
def test_a_duration_that_cannot_apply_is_explained(clip, tmp_path):
    with pytest.raises(SkyError, match="`duration` makes many pictures"):
        convert(clip, tmp_path / "a.png", duration=1)
    with pytest.raises(SkyError, match="give an earlier `time`"):
        convert(clip, tmp_path / "a.mp4", time=5, duration=1)
    with pytest.warns(UserWarning, match="`duration` does nothing here"):
        convert(formula_panorama(64), tmp_path / "still", duration=1)


@pytest.mark.parametrize("layout", ["eac", "fisheye", "octahedral", "3x2", "cross"])
def test_another_layout_opens_again_with_no_option(tmp_path, recwarn, layout):
    convert(write_clip(tmp_path / "clip.mp4", 3), tmp_path / "a.mp4", to=layout, quality=100)
    expected = [] if layout == "3x2" else [True]
    assert ["has no tag" in str(each.message) for each in recwarn] == expected
    sky = load_sky(tmp_path / "a.mp4")
    assert (sky.layout, sky.warnings) == (layout, ())
    frame = render(sky, scene="panorama", time=0.2, size=(96, 64))
    assert psnr(frame, view_of(2)) > 38
    if layout == "octahedral":
        written = read_clip(tmp_path / "a.mp4")[1][2]
        assert psnr(written, photograph(layout, len(written), formula=formula_of(2))[0]) > 36


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "projection"),
    [({}, "equirectangular"), ({"to": "3x2"}, "cubemap"), ({"output_span": 180}, "tiled equi")],
)
def test_ffprobe_reads_the_metadata(clip, tmp_path, options, projection):
    convert(clip, tmp_path / "a.mp4", **options)
    command = ["ffprobe", "-v", "warning", "-show_streams", "-of", "json", tmp_path / "a.mp4"]
    result = subprocess.run(command, capture_output=True, check=True)
    video, sound = json.loads(result.stdout)["streams"]
    assert video["side_data_list"][0]["projection"].startswith(projection) and not result.stderr
    assert (video["nb_frames"], video["duration"], sound["codec_name"]) == ("12", "1.200000", "aac")


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "libopus"), ("a.mov", "pcm_s16le")])
def test_sound_in_other_codecs_is_kept(tmp_path, name, codec):
    convert(write_clip(tmp_path / name, sound=codec), tmp_path / "b.mp4", width=64)
    assert_sound_is_from(tmp_path / "b.mp4", 0, 1.2)


@pytest.mark.parametrize(
    "command", [("convert", "IN", "OUT"), ("IN", "--size=96x64", "--record", "OUT")]
)
def test_uneven_frame_times_are_kept(tmp_path, command):
    files = {
        "IN": write_clip(tmp_path / "a.mp4", 7, starts_ms=UNEVEN_MS),
        "OUT": tmp_path / "b.mp4",
    }
    run(*(files.get(word, word) for word in command))
    times_s, frames = read_clip(tmp_path / "b.mp4")
    assert times_s == pytest.approx(np.divide(UNEVEN_MS, 1000))
    truth = panorama_of if "convert" in command else view_of
    assert min(psnr(frame, truth(number)) for number, frame in enumerate(frames)) > 33


@pytest.mark.slow(except_for="duration")
@pytest.mark.parametrize(
    ("words", "numbers", "start_s"),
    [
        ("", range(12), 0),
        ("--time 0.3 --duration 0.5", range(3, 8), 0.3),
        ("--time 0.6 --fps 20", np.arange(12, 24) // 2, 0.6),
        ("--fps 5 --scene skybox", range(0, 12, 2), 0),
    ],
)
def test_a_recording_has_each_frame_and_the_sound(
    clip, tmp_path, monkeypatch, words, numbers, start_s
):
    monkeypatch.setattr("wgpu_skybox.formats.video.writer._DEFAULT_QUALITY", 100)
    run(clip, "--record", tmp_path / "a.mp4", "--size=96x64", "--yaw=30", *words.split())
    _, frames = read_clip(tmp_path / "a.mp4")
    for frame, number in zip(frames, numbers, strict=True):
        assert psnr(frame, view_of(number, yaw=30)) > 38
    assert_sound_is_from(tmp_path / "a.mp4", start_s, 0.5 if "duration" in words else 1.2 - start_s)


def test_reflections_in_a_recording_are_of_each_frame(tmp_path, adapter, monkeypatch):
    monkeypatch.setattr("wgpu_skybox.formats.video.writer._DEFAULT_QUALITY", 100)
    view = {"model": "sphere", "material": "paint", "size": "96x64", "adapter": adapter}
    words = [f"--{name}={value}" for name, value in view.items()]
    run("--sky", write_clip(tmp_path / "a.mp4", 3), "--record", tmp_path / "b.mp4", *words)
    for number, frame in enumerate(read_clip(tmp_path / "b.mp4")[1]):
        assert psnr(frame, render(panorama_of(number), time=number / 10, **view)) > 30


def test_an_animation_says_that_it_has_no_sound(clip, tmp_path, capsys):
    run(clip, "--record", tmp_path / "a.webp", "--size=32x16")
    assert "sound" in capsys.readouterr().err
    with Image.open(tmp_path / "a.webp") as image:
        assert image.n_frames == 12


def test_time_picks_the_frame_of_a_still(clip, tmp_path, capsys):
    run("convert", clip, tmp_path / "a.png", "--time", 0.55)
    run("convert", clip, tmp_path / "faces", "--time", 0.55)
    run(clip, "--screenshot", tmp_path / "b.png", "--time", 0.55, "--size=96x64")
    assert psnr(picture(tmp_path / "a.png"), panorama_of(5)) > 42
    assert psnr(to_array(tmp_path / "faces", to="equirect"), panorama_of(5)) > 36
    assert psnr(picture(tmp_path / "b.png"), view_of(5)) > 42 and not capsys.readouterr().err
    run("convert", clip, tmp_path / "a.png")
    assert "only its first frame" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("every", "numbers"), [(None, range(12)), (0.5, [0, 5, 10]), (0.04, range(12))]
)
def test_frames_become_pictures(clip, tmp_path, every, numbers):
    convert(clip, tmp_path / "out", to="equirect", format="png", every=every)
    assert sorted(os.listdir(tmp_path / "out")) == [f"clip_{each:06d}.png" for each in numbers]
    for number in numbers:
        assert psnr(picture(tmp_path / f"out/clip_{number:06d}.png"), panorama_of(number)) > 42


@pytest.mark.slow(except_for="12")
@pytest.mark.parametrize("key_every", [3, 12, 250])
def test_views_of_a_video(tmp_path, adapter, key_every):
    path = write_clip(tmp_path / "clip.mp4", 50, key_every=key_every)
    options = {"fov": 70, "size": (96, 64), "format": "png", "adapter": adapter}
    convert(path, tmp_path / "out", views=3, every=1.7, **options)
    for view in range(3):
        names = sorted((tmp_path / f"out/view_{view}").iterdir())
        assert [each.name for each in names] == [f"clip_0000{n:02d}.png" for n in (0, 17, 34)]
        for name, number in zip(names, (0, 17, 34), strict=True):
            assert psnr(picture(name), view_of(number, yaw=120 * view, fov=70)) > 42


def test_views_of_photos_and_their_cameras(save, tmp_path):
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLength: 1.3}
    photos = [save(f"{name}.png", formula_panorama(512), exif=exif) for name in "ab"]
    words = ["--views", "-90:0,45:-60,0:90", "--size=120x80", "--fov=60"]
    run("convert", *photos, "-o", tmp_path / "out", *words)
    views = json.loads((tmp_path / "out/views.json").read_text())["views"]
    assert [(each["yaw_deg"], each["pitch_deg"]) for each in views] == [
        (-90, 0),
        (45, -60),
        (0, 90),
    ]
    for view in views:
        yaw, pitch, path = view["yaw_deg"], view["pitch_deg"], tmp_path / "out" / view["folder"]
        assert psnr(picture(path / "b.png"), formula_view((120, 80), yaw=yaw, pitch=pitch)) > 45
        right, up, forward = camera_axes(yaw, pitch)
        np.testing.assert_allclose(np.transpose(view["rotation"]), [right, up, -forward], atol=1e-6)
        assert (view["width"], view["focal_length_px"]) == (120, pytest.approx(40 * 3**0.5))
    with Image.open(path / "a.png") as image:
        lens = image.getexif().get_ifd(ExifTags.IFD.Exif)
    px_per_mm = lens[ExifTags.Base.FocalPlaneXResolution] / 10
    assert float(lens[ExifTags.Base.FocalLength] * px_per_mm) == pytest.approx(40 * 3**0.5, 1e-5)
    assert ExifTags.Base.FocalLengthIn35mmFilm not in lens
    run("convert", *photos, "-o", tmp_path / "out", *words)
    assert not [*tmp_path.rglob("*.bak")]


@pytest.mark.skipif(not shutil.which("colmap"), reason="needs COLMAP")
@pytest.mark.slow
@pytest.mark.parametrize("size", [(96, 96), (160, 90), (90, 160)])
def test_colmap_reads_the_exact_focal_length(save, tmp_path, size):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Make: "Canon", ExifTags.Base.Model: "Canon EOS 7D"})
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLengthIn35mmFilm: 7}
    photo = save("a.jpg", formula_panorama(256), exif=exif)
    convert(photo, tmp_path / "out", views=1, fov=70, size=size)
    command = ["colmap", "feature_extractor", "--database_path", tmp_path / "a.db"]
    command += ["--image_path", tmp_path / "out", "--SiftExtraction.use_gpu", "0"]
    subprocess.run(command, capture_output=True, check=True)
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        [(parameters,)] = database.execute("select params from cameras")
    assert np.frombuffer(parameters)[0] == pytest.approx(size[1] / 2 / np.tan(np.radians(35)), 1e-5)


def files_in(folder):
    paths = (each for each in folder.rglob("*") if each.is_file())
    return {each.relative_to(folder).as_posix(): each.read_bytes() for each in paths}


def test_views_from_other_cameras_are_moved_aside(save, tmp_path):
    first, second = (save(f"{name}.png", formula_panorama(64)) for name in "ab")
    convert(first, out := tmp_path / "out", views=3)
    before = files_in(out)
    (out / "notes.txt").write_text("mine")
    with pytest.warns(UserWarning, match=r"other cameras, which are moved to .*out\.bak"):
        convert(second, out, views=2)
    assert files_in(tmp_path / "out.bak") == before
    assert sorted(files_in(out)) == ["notes.txt", "view_0/b.png", "view_1/b.png", "views.json"]
    convert(first, out, views=2)  # the same cameras add to the set
    with pytest.warns(UserWarning, match=r"out\.2\.bak"):
        convert(first, out, views=2, fov=50)
    assert len(files_in(tmp_path / "out.2.bak")) == 5


def test_earlier_views_stay_if_the_new_ones_fail(save, tmp_path, monkeypatch):
    convert(photo := save("a.png", formula_panorama(64)), out := tmp_path / "out", views=3)
    before = files_in(out)

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("wgpu_skybox.export.files.encode", full)
    with pytest.raises(OSError, match="No space"):
        convert(photo, out, views=2)
    assert files_in(out) == before and sorted(os.listdir(tmp_path)) == ["a.png", "out"]


def test_a_frame_is_uploaded_once_for_all_its_views(tmp_path, monkeypatch):
    from wgpu_skybox.bake import sources

    upload, texels = sources.upload, []

    def counted(device, texture, pixels, origin):
        texels.append(pixels.size // 3)
        upload(device, texture, pixels, origin)

    monkeypatch.setattr(sources, "upload", counted)
    convert(formula_panorama(512), tmp_path, views=8, size=(64, 64))
    assert 0.4 < sum(texels) / (512 * 256) < 1.05


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.webm", {}, "only as MP4"),
        ("a.mp4", {"to": "faces"}, "one picture"),
        ("a.mp4", {"every": 1}, "is for pictures"),
        ("a.png", {"views": 4}, "give a folder"),
        ("out", {"views": 4, "width": 10}, "does not apply"),
        ("out", {"fov": 50}, "is for `views`"),
        ("out", {"views": "1:2:3"}, "yaws and pitches"),
        ("clip.mp4", {}, "is also the input"),
    ],
)
def test_a_wrong_call_is_refused_and_writes_nothing(clip, tmp_path, name, options, message):
    with pytest.raises(SkyError, match=message):
        convert(clip, tmp_path / name, **options)
    assert os.listdir(tmp_path) == ["clip.mp4"]


def test_a_still_does_not_become_a_video(tmp_path):
    with pytest.raises(SkyError, match="record"):
        convert("debug", tmp_path / "a.mp4")


def test_an_interrupted_run_replaces_nothing(clip, tmp_path, monkeypatch):
    from wgpu_skybox.export.reshape import Reshaper

    images, calls = Reshaper.images, []

    def interrupted(*arguments):
        calls.append(1)
        if len(calls) == 7:
            raise KeyboardInterrupt
        return images(*arguments)

    (tmp_path / "a.mp4").write_bytes(b"mine")
    monkeypatch.setattr(Reshaper, "images", interrupted)
    assert main(["convert", str(clip), str(tmp_path / "a.mp4")]) == 130
    assert (tmp_path / "a.mp4").read_bytes() == b"mine" and len(os.listdir(tmp_path)) == 2


def test_a_full_disk_is_not_blamed_on_the_source(clip, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("wgpu_skybox.formats.video.writer._encode", full)
    with pytest.raises(OSError, match=r"a\.mp4: not written \(No space"):
        convert(clip, tmp_path / "a.mp4")


def test_a_video_among_photos_is_converted_only_if_named(clip, save, tmp_path):
    save("photo.png", formula_panorama(64))
    run("convert", tmp_path, "-o", tmp_path / "out", "--to=cross")
    assert os.listdir(tmp_path / "out") == ["photo.png"]
    second = shutil.copy(clip, tmp_path / "second.mov")
    run("convert", clip, second, "-o", tmp_path / "films", "--format=mp4", "--width=64")
    assert sorted(os.listdir(tmp_path / "films")) == ["clip.mp4", "second.mp4"]


def test_a_photo_does_not_replace_a_frame_of_the_same_name(clip, save, tmp_path, capsys):
    photo = save("clip_000000.png", panorama_of(5))
    words = ["-o", str(tmp_path / "out"), "--to=equirect", "--format=png", "--every=1"]
    assert main(["convert", str(clip), str(photo), *words]) == 2
    assert "another result is called clip_000000" in capsys.readouterr().err
    assert psnr(picture(tmp_path / "out/clip_000000.png"), panorama_of(0)) > 42
