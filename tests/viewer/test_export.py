"""Export…: the command for the sky on show, running it, and cancelling it."""

import shlex

import numpy as np
import pytest
from clips import write_clip
from desktop import FIND_CONTROLS, until
from PIL import Image
from reference import formula_panorama, psnr

from wgpu_skybox import convert, load_sky
from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.options.repairs import Repairs
from wgpu_skybox.viewer.exporting.command import Wishes, command_for, suggested_out
from wgpu_skybox.viewer.exporting.running import Running
from wgpu_skybox.viewer.session import Session


@pytest.fixture
def photo(tmp_path):
    path = tmp_path / "it's $my [1] phøto.png"
    Image.fromarray(formula_panorama(256)).save(path)
    return path


def session_of(sky, **options):
    return Session(load_sky(sky), ShowOptions.parse(**options))


def finished(running):
    until(lambda: running.is_done, "the export")
    return running


@pytest.mark.posix
def test_the_command_keeps_the_skys_changes_and_quotes_names(photo, monkeypatch):
    monkeypatch.chdir(photo.parent)
    session = session_of(photo, sky_rotation=30, exposure=1, yaw=10, grid=True)
    wishes = Wishes(to="cross", size=64, repair=Repairs(holes=True, nadir_deg=20), out="-a; b.png")
    words = shlex.split(command_for(session, wishes).line)
    assert words[1:4] == ["convert", str(photo), str(photo.with_name("-a; b.png"))]
    kept = {"--sky-rotation=30", "--exposure=1"}
    assert {*words[4:]} == kept | {"--to=cross", "--face-size=64", "--repair=holes,nadir:20"}


def test_the_suggested_name_is_unused_and_beside_the_photo(photo):
    session, taken = session_of(photo), photo.with_stem(f"{photo.stem}_equirect")
    assert suggested_out(session, Wishes()) == str(taken)
    taken.touch()
    assert suggested_out(session, Wishes()) == str(taken.with_stem(f"{taken.stem}-2"))
    assert suggested_out(session, Wishes(to=None, engine="godot")).endswith("phøto_godot")


def test_a_moving_sky_gives_the_moment_on_show_or_a_whole_video(tmp_path):
    session = session_of(write_clip(tmp_path / "clip.mp4"), time=0.5)
    assert "--time=0.5" in command_for(session, Wishes(out="a.png")).words
    assert command_for(session, Wishes(out="a.mp4")).words[2:] == ("--to=equirect",)
    day = session_of("atmosphere", scene="day", time=101 / 6)  # noon, 27° from the zenith
    assert "--sun=45,63" in command_for(day, Wishes(out="a.exr")).words


def test_what_cannot_be_written_is_refused_before_it_starts(photo):
    with pytest.raises(SkyError, match="one image"):
        command_for(session_of(photo), Wishes(to="cross", out="folder"))
    with pytest.raises(SkyError, match="has no file"):
        command_for(session_of(formula_panorama(64)), Wishes(out="a.png"))


@pytest.mark.slow
def test_an_engines_code_comes_back_and_so_does_an_error(photo, tmp_path):
    wishes = Wishes(to=None, engine="three", out=str(tmp_path / "out"))
    running = finished(Running(command_for(session_of(photo), wishes).words))
    assert running.has_written
    assert "THREE" in running.loading_code
    running = finished(Running(command_for(session_of(photo), Wishes(out=str(photo))).words))
    assert "is also the input" in running.failure


@pytest.mark.slow
def test_progress_is_reported_and_cancelling_leaves_nothing(photo, tmp_path):
    wishes = Wishes(to="faces", size=8192, out=str(tmp_path / "faces"))
    running = Running(command_for(session_of(photo), wishes).words)
    assert 0 < until(lambda: running.fraction, "progress") < 1
    running.cancel()
    assert (finished(running).has_written, running.failure) == (False, "")
    assert list(tmp_path.iterdir()) == [photo]


@pytest.mark.slow
def test_a_photo_is_opened_levelled_and_exported_as_convert_would(launch, tmp_path):
    photo = tmp_path / "photo.png"
    Image.fromarray(formula_panorama(256)).save(photo)
    window = launch("--size=720x640", program=FIND_CONTROLS).wait_for_picture()
    window.click("Open…")
    window.type_into("path", photo.name)
    until(lambda: window.title.startswith(photo.name), "the photo")
    window.click("Sky")
    for label, across in (("Sky rotation", 0.7), ("Exposure", 0.45), ("Pose roll", 0.75)):
        window.drag(window.control(label), window.control(label, across))
    until(lambda: "pose" in window.options(), "the levelling")
    view = {name: window.options()[name] for name in ("pose", "sky-rotation", "exposure")}
    window.click("Export…")
    window.type_into("Width", "128")
    window.click("Nadir")
    window.click("Export")
    window.control("Done")

    view["sky_rotation"] = view.pop("sky-rotation")
    convert(photo, tmp_path / "expected.png", width=128, repair="nadir:15", **view)
    exported = np.asarray(Image.open(tmp_path / "photo_equirect.png"))
    assert np.array_equal(exported, Image.open(tmp_path / "expected.png"))
    assert psnr(exported, formula_panorama(128)) < 25
