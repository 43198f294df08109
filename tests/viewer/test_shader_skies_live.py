"""A shader sky in the viewer: saving it, mistakes in it, its sun, and drafts while it changes."""

import os
import shlex

import numpy as np
import pytest
from desktop import FIND_CONTROLS, VIEWER_SIZE, settled, until
from PIL import Image
from reference import view_rays

from wgpu_skybox import load_sky
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.viewer.playback import drafts
from wgpu_skybox.viewer.session import Session

PLAIN = {"scene": "panorama", "tonemap": "none"}
SUNNY = "vec3f(0.5 + 0.5 * dot(direction, sky.to_sun), sky.haze, 0)"


@pytest.fixture(autouse=True)
def small_cube_maps(monkeypatch):
    """A full one takes seconds on a software adapter, and these skies are smooth."""
    monkeypatch.setattr(drafts, "FULL_DETAIL", 256)
    monkeypatch.setattr(drafts, "HALFWAY_DETAIL", 128)


def save(path, color):
    version_ns = path.stat().st_mtime_ns + 10**9 if path.exists() else 0
    path.write_text(f"// Mine.\nfn sky_color(direction: vec3f) -> vec3f {{\nreturn {color};\n}}\n")
    os.utime(path, ns=(version_ns, version_ns))  # some file systems count whole seconds
    return path


def after_saving(viewer, path, color):
    viewer.notice_saved_shaders()
    save(path, color)
    viewer.notice_saved_shaders()
    return settled(viewer)


def linear(frame):
    value = frame / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


@pytest.mark.slow
def test_saving_changes_the_sky_and_a_mistake_keeps_the_last_good_one(watch, tmp_path):
    path = save(tmp_path / "mine.wgsl", "vec3f(1, 0, 0)")
    viewer = watch(path, **PLAIN)
    assert (settled(viewer) == (255, 0, 0)).all()
    assert (after_saving(viewer, path, "vec3f(0, 1, 0)") == (0, 255, 0)).all()
    assert (after_saving(viewer, path, "vec3f(0, 0, blue)") == (0, 255, 0)).all()
    assert viewer.notices.shader_error.startswith(f"{path}:3: ")
    assert (after_saving(viewer, path, "vec3f(0, 0, 1)") == (0, 0, 255)).all()
    assert viewer.notices.shader_error == ""


@pytest.mark.slow
def test_a_dropped_shader_with_a_mistake_opens_once_it_is_mended(watch, tmp_path):
    viewer, path = watch("debug", **PLAIN), save(tmp_path / "mine.wgsl", "red")
    before = settled(viewer)
    viewer.actions.open([str(path)])
    assert np.array_equal(settled(viewer), before)
    assert viewer.opener.refusal.reason.startswith(f"{path}:3: ")
    assert (after_saving(viewer, path, "vec3f(1, 0, 0)") == (255, 0, 0)).all()


def test_a_folder_does_not_offer_its_shaders(watch, tmp_path):
    save(tmp_path / "a.wgsl", "vec3f(1)")
    Image.new("RGB", (64, 32)).save(tmp_path / "b.png")
    viewer = watch("debug")
    viewer.actions.open([str(tmp_path)])
    settled(viewer)
    assert viewer.playlist.files == [str(tmp_path / "b.png")]
    assert viewer.playlist.skies[-2:] == ["atmosphere", "space"]


@pytest.mark.slow
def test_the_sun_follows_the_pointer_in_a_turned_and_tilted_sky(watch, tmp_path):
    path = save(tmp_path / "mine.wgsl", SUNNY)
    viewer = watch(path, **PLAIN, sky_rotation=40)
    viewer.actions.level((10, 20))
    settled(viewer)
    viewer.actions.face_sun()
    yaw, pitch = viewer.session.scene.yaw, viewer.session.scene.pitch
    for kind, x, y in (("down", 48, 32), ("move", 80.5, 10.5), ("up", 80.5, 10.5)):
        event = {"event_type": f"pointer_{kind}", "x": x, "y": y, "button": 1, "modifiers": ()}
        viewer.canvas.submit_event(event)
        viewer.canvas._events.flush()
    rays = view_rays(VIEWER_SIZE, yaw=yaw, pitch=pitch)
    expected = 0.5 + 0.5 * rays @ rays[10, 80]
    assert linear(settled(viewer))[..., 0] == pytest.approx(expected, abs=0.01)
    assert viewer.session.settings == ["sun", "haze"]
    assert "--sun=" in viewer.session.command_line()


@pytest.mark.slow
def test_a_changing_sky_is_drafted_and_a_screenshot_is_not(watch, tmp_path, monkeypatch):
    viewer = watch(save(tmp_path / "mine.wgsl", SUNNY), **PLAIN)
    settled(viewer)
    monkeypatch.setattr(viewer.picture._drafts, "detail", 128)
    viewer.actions.change(haze=1)

    def shown():
        viewer.canvas.draw()
        formula = viewer.picture.screen.shown.scene.sky.formula
        return formula.haze == 1 and formula

    assert until(shown, "the draft").detail == 128
    details = []
    viewer.picture.capture(lambda _: details.append(viewer.picture.screen.shown.scene.sky.formula))
    settled(viewer)
    assert [each.detail for each in (*details, shown())] == [256, 256]


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"material": "metal"}], ids=["mirror", "rough"])
def test_reflections_follow_a_sky_that_plays(watch, tmp_path, options):
    path = save(tmp_path / "mine.wgsl", "select(vec3f(1, 0, 0), vec3f(0, 1, 0), sky.time > 9999)")
    viewer = watch(path, tonemap="none", model="sphere", **options)
    assert settled(viewer)[32, 48].argmax() == 0
    viewer.session.clock.seek(10000)
    viewer.actions.toggle_pause()
    until(lambda: viewer.canvas.draw()[32, 48, :3].argmax() == 1, "the reflection")


@pytest.mark.parametrize(("time_used", "detail"), [(1.5, 224), (0.9, 256), (0.3, 320)])
def test_detail_follows_the_time_that_a_draft_took(time_used, detail):
    assert drafts.next_detail(256, time_used) == detail
    assert (drafts.next_detail(128, 9), drafts.next_detail(2048, 0)) == (128, 2048)


def test_the_day_scene_sets_a_photo_aside_and_gives_it_back():
    photo = load_sky("debug", pose=(5, 5))
    session = Session(photo, ShowOptions.parse(pose=(5, 5), time=7))

    def flags():
        return {word.partition("=")[0] for word in shlex.split(session.command_line())}

    session.change(scene="day")
    session.change(haze=0.9)
    assert (session.scene.sky.formula.haze, session.clock.time_s) == (0.9, 0)
    assert session.settings == ["haze", "clouds", "seed"]
    assert flags() & {"--haze", "--pose"} == {"--haze"}
    session.change(scene="tutorial")
    assert session.scene.sky is photo
    assert flags() & {"--haze", "--pose"} == {"--pose"}


@pytest.mark.slow
def test_the_window_has_the_sliders_and_notices_a_save(launch, tmp_path):
    path = save(tmp_path / "mine.wgsl", "vec3f(sky.haze, 0, 0)")
    window = launch(path, "--tonemap=none", "--size=480x300", program=FIND_CONTROLS)
    window.wait_for_picture().drag(window.control("Haze"), (400, 10))
    until(lambda: (window.picture()[150, 400] == (255, 0, 0)).all(), "the haze")
    save(path, "vec3f(0, sky.haze, 0)")
    until(lambda: (window.picture()[150, 400] == (0, 255, 0)).all(), "the saved sky")
    assert window.errors == []
