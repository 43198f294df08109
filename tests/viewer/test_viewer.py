"""A whole viewer on an offscreen canvas: opening files, work in steps, and tracing."""

import weakref

import numpy as np
import pytest
import trimesh
from desktop import until
from PIL import Image
from reference import formula_panorama, formula_view, psnr, sky_formula, view_rays
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import load_sky, render
from wgpu_skybox.bake.sky_textures import sky_textures
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.options.picture import PICTURE
from wgpu_skybox.viewer import jobs
from wgpu_skybox.viewer.actions import CANNOT_TRACE, HINT
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.probe import Probe
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

SIZE = (80, 60)


class User:
    def __init__(self, device, sky, **options):
        self.canvas = RenderCanvas(size=SIZE)
        self.session = Session(sky, ShowOptions.parse(size=SIZE, **options))
        self.session.clock.is_paused = True
        self.viewer = Viewer(Host(self.canvas), device, self.session)
        self.actions = self.viewer.actions
        self.signs = set()
        self.wait()

    def wait(self):
        """Return the picture, once nothing is left to do."""
        until(self._is_done_after_a_frame, "the work to end")
        return self.canvas.draw()[..., :3]

    def _is_done_after_a_frame(self):
        self.canvas.draw()
        self.signs.add(self.viewer.sign)
        is_finished = self.viewer.picture.work()
        self.signs.add(self.viewer.sign)
        return is_finished and not self.viewer.opener.is_busy

    def send(self, kind, **event):
        self.canvas.submit_event({"event_type": kind, "modifiers": (), **event})
        self.canvas._events.flush()

    def press(self, key):
        self.send("key_down", key=key)
        self.send("key_up", key=key)
        return self.wait()

    def drop(self, *paths):
        self.actions.open([str(path) for path in paths])
        return self.wait()

    @property
    def notices(self):
        return [notice.text for notice in self.viewer.notices.shown]


@pytest.fixture
def photo(tmp_path):
    Image.fromarray(formula_panorama(512)).save(tmp_path / "IMG_2.png")
    return tmp_path / "IMG_2.png"


@pytest.fixture
def grey():
    return load_sky(np.full((6, 2, 2, 3), 128, np.uint8))


def test_a_photo_dropped_on_the_first_scene_is_shown_as_a_panorama(device, grey, photo):
    user = User(device, grey)
    old_textures = weakref.ref(sky_textures(device, grey).cube)
    assert psnr(user.drop(photo), formula_view(SIZE)) > 45
    assert "Opening IMG_2.png" in user.signs
    assert HINT not in user.notices
    assert old_textures() is None


def test_a_large_photo_shows_coarsely_at_once_and_then_sharpens(device, grey, tmp_path):
    Image.fromarray(formula_panorama(512)).resize((3200, 1600)).save(tmp_path / "large.jpg")
    user = User(device, grey)
    user.actions.open([str(tmp_path / "large.jpg")])

    def shown_sky():
        user.canvas.draw()
        sky = user.viewer.picture.screen.shown.scene.sky
        return sky is not grey and sky

    assert until(shown_sky, "the first picture").pixels.width == 1067
    assert psnr(user.canvas.draw()[..., :3], formula_view(SIZE)) > 36
    assert psnr(user.wait(), formula_view(SIZE)) > 36
    assert shown_sky().pixels.width == 3200


def test_a_scene_that_was_changed_keeps_its_model(device, grey, photo):
    user = User(device, grey, model="sphere")
    user.drop(photo)
    assert (user.session.scene.scene, user.session.scene.model) == ("tutorial", "sphere")


def test_a_bad_file_leaves_the_picture_and_says_why(device, sky, tmp_path):
    user = User(device, sky)
    before = user.wait()
    for name in ("bad.jpg", "bad.obj"):
        (tmp_path / name).write_text("neither a picture nor a mesh")
        assert np.array_equal(user.drop(tmp_path / name), before)
        assert name in user.notices[-1]


def test_a_dropped_folder_is_browsed_in_natural_order(device, grey, photo):
    Image.new("RGB", (64, 32), (200, 30, 30)).save(photo.with_name("IMG_10.png"))
    photo.with_name("IMG_5.jpg").write_text("broken")
    user = User(device, grey)
    user.drop(photo.parent)
    assert user.viewer.playlist.place == "1 of 3"
    assert user.press("n")[30, 40] == pytest.approx((200, 30, 30), abs=1)
    assert user.viewer.playlist.place == "3 of 3"
    assert user.notices[-1].startswith("Skipped ")


def test_a_dropped_mesh_stays_in_the_list(device, sky, adapter, tmp_path):
    path = tmp_path / "cone.obj"
    trimesh.creation.cone(1, 2).export(path)
    options = {"material": "glass", "msaa": 1, "yaw": 0, "distance": 5}
    user = User(device, sky, **options)
    expected = render(sky, model=path, **options, size=SIZE, adapter=adapter)
    assert psnr(user.drop(path), expected) > 50
    assert {"Opening cone.obj", "Sorting the model's triangles for rays"} <= user.signs
    user.actions.change(model="cube")
    user.press("4")
    assert user.viewer.playlist.models == [str(path)]


@pytest.mark.slow
def test_the_old_picture_stays_live_while_the_sky_is_blurred(device, photo, adapter):
    sky = load_sky(photo)
    user = User(device, sky, scene="panorama")
    user.actions.change(sky_blur=0.5, yaw=90)

    def is_blurring():
        frames.append(user.canvas.draw()[..., :3])
        return user.viewer.sign == "Blurring the sky for rough surfaces"

    frames = []
    until(is_blurring, "the blur to start")
    assert psnr(frames[-1], formula_view(SIZE, yaw=90)) > 40
    expected = render(sky, scene="panorama", sky_blur=0.5, yaw=90, size=SIZE, adapter=adapter)
    assert psnr(user.wait(), expected) > 50


def test_a_screenshot_is_full_while_the_window_draws_small(
    device, sky, adapter, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    user = User(device, sky, yaw=0)
    monkeypatch.setattr("wgpu_skybox.viewer.resolution.Resolution.scale", 0.25)
    user.actions.change(yaw=30)
    user.canvas.draw()
    assert user.viewer.picture.screen.scale == 0.25
    assert psnr(user.press("p"), render(sky, yaw=30, msaa=4, size=SIZE, adapter=adapter)) > 50
    expected = render(sky, yaw=30, size=SIZE, adapter=adapter)
    assert np.array_equal(Image.open("skybox.png"), expected)


def test_the_pointer_reads_the_linear_sky(device, sky):
    session = Session(sky, ShowOptions.parse(scene="panorama", sky_rotation=90, exposure=3))
    reading = Probe(device).read(session.scene, session.camera, (0.5, 0))
    direction = view_rays((1, 1), yaw=-90, pitch=30)[0, 0]
    assert reading.light == pytest.approx(sky_formula(direction), abs=0.01)
    assert reading.place == (
        "yaw 0.0°, pitch 30.0°  ·  face -X 0.500, 0.211  ·  panorama 0.250, 0.333"
    )


def test_levelling_previews_what_the_pose_then_gives(device, photo, adapter):
    user = User(device, load_sky(photo), scene="panorama", yaw=40)
    expected = render(photo, pose=(10, -20), scene="panorama", yaw=40, size=SIZE, adapter=adapter)
    user.session.trial_pose_deg = (10, -20)
    assert psnr(user.wait(), expected) > 40
    user.viewer.opener.level((10, -20))
    assert psnr(user.wait(), expected) > 50
    assert "--pose=10,-20" in user.session.command_line()


def test_the_divider_has_live_on_its_left_and_traced_on_its_right(device, sky, adapter):
    options = {"model": "torus", "pitch": -40, "distance": 2.5}
    live = render(sky, **options, size=SIZE, adapter=adapter)
    traced = render(sky, **options, trace=4, size=SIZE, adapter=adapter)
    assert psnr(live, traced) < 35
    user = User(device, sky, **options, trace=4, msaa=1)
    for kind, x in (("pointer_down", 40), ("pointer_move", 30), ("pointer_up", 30)):
        user.send(kind, x=x, y=30, button=1)
    frame = user.wait()
    assert psnr(frame[:, :29], live[:, :29]) > 50
    assert psnr(frame[:, 30:], traced[:, 30:]) > 50


def test_a_scene_that_cannot_be_traced_says_so(device, sky):
    user = User(device, sky, scene="panorama")
    user.press("l")
    assert (user.notices[-1], user.session.scene.trace) == (CANNOT_TRACE, None)


def test_every_option_of_the_picture_has_words_in_the_panel():
    labels = pytest.importorskip("wgpu_skybox.viewer.panel.labels")
    assert {"scene"}.union(*map(labels.labels_in, labels.TABS)) == PICTURE.keys()


def test_the_panel_offers_only_what_can_act(sky):
    controls = pytest.importorskip("wgpu_skybox.viewer.panel.option_controls")
    session = Session(sky, ShowOptions.parse())
    assert controls.usable_options(session, "Model") == ["model", "material"]
    session.change(material="metal")
    assert controls.usable_options(session, "Model")[2:] == ["color", "roughness"]
    session.change(scene="panorama")
    assert controls.usable_options(session, "Model") == ["model"]
    assert "distance" not in controls.usable_options(session, "Camera")


def test_a_sign_is_shown_before_the_step_that_may_block():
    def steps():
        yield "Compiling"
        done.append(True)

    done, job = [], jobs.Job(steps())
    job.work(slice_s=60)
    assert (job.sign, done) == ("Compiling", [])
    job.work(slice_s=60)
    assert (job.sign, done, job.is_done) == ("", [True], True)
