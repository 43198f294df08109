"""A WGSL function as a sky, against the same function in numpy."""

import re
import zipfile

import numpy as np
import pytest
from cameras import RAYS, photograph
from PIL import Image
from reference import (
    encode,
    face_directions,
    formula_faces,
    formula_view,
    panorama_directions,
    psnr,
    sky_formula,
    view_rays,
)

from wgpu_skybox import SkyboxPass, SkyError, convert, info, load_sky, render, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main
from wgpu_skybox.cli.inputs import expanded, skies_named
from wgpu_skybox.gpu.commands import Commands
from wgpu_skybox.gpu.readback import Readback
from wgpu_skybox.gpu.textures import SRGB8, create_texture
from wgpu_skybox.layouts.equirect import EQUIRECT
from wgpu_skybox.options.picture import PictureOptions
from wgpu_skybox.reading.shader_files import read_again
from wgpu_skybox.scene.presets import make_scene
from wgpu_skybox.sky.formula import DRAFT_DETAIL
from wgpu_skybox.sky.sampling import Sampler
from wgpu_skybox.sky.shader_sky import with_settings

slow = pytest.mark.slow

# `sky_formula` of tests/reference.py.
FORMULA = """\
fn sky_color(d: vec3f) -> vec3f {
    let waves = vec3f(5 * d.y + 2 * d.z + 0.5, 4 * d.z - 3 * d.x + 1, 6 * d.x + 2 * d.y + 2);
    return 0.45 + 0.25 * d + 0.15 * sin(waves);
}
"""
SUN_RADIUS_RAD, SUN_LIGHT = 0.00465, 50000
SUN_IRRADIANCE = SUN_LIGHT * np.pi * SUN_RADIUS_RAD**2
NARROW = {"scene": "panorama", "size": (32, 18), "fov": 2, "tonemap": "none"}


def returning(expression):
    return f"fn sky_color(d: vec3f) -> vec3f {{ return {expression}; }}\n"


def hard_sun(direction="sky.to_sun"):
    return returning(
        f"vec3f(select(0.2, {SUN_LIGHT + 0.2}, distance(d, {direction}) < {SUN_RADIUS_RAD}))"
    )


def towards(yaw, pitch):
    return view_rays((1, 1), yaw, pitch)[0, 0]


def apart_deg(sun, yaw, pitch):
    cosine = towards(sun["yaw_deg"], sun["pitch_deg"]) @ towards(yaw, pitch)
    return np.degrees(np.arccos(min(cosine, 1)))


def one_color(sky, **options):
    return to_array(sky, face_size=2, filter="nearest", **options)[0, 0, 0]


@pytest.fixture
def shader(tmp_path):
    def write(code, name="mine.wgsl"):
        path = tmp_path / name
        path.write_bytes(code if isinstance(code, bytes) else code.encode())
        return path

    return write


# ---- Pictures


def test_a_view_matches_numpy(shader, adapter):
    angles = {"yaw": 40, "pitch": 20, "roll": 10, "fov": 8}
    frame = render(shader(FORMULA), **NARROW | angles | {"size": (96, 64)}, adapter=adapter)
    assert psnr(frame, formula_view((96, 64), **angles)) >= 45


@slow
@pytest.mark.parametrize(
    "options",
    [{"fov": 60}, {"fov": 140}, {"fov": 15}, {"fov": 15, "technique": "sphere", "msaa": 4}],
    ids=str,
)
def test_a_loaded_sky_matches_numpy_at_any_angle(shader, adapter, options):
    view = NARROW | {"size": (320, 200), "yaw": 70, "pitch": -30} | options
    frame = render(load_sky(shader(FORMULA)), sky_rotation=30, adapter=adapter, **view)
    assert psnr(frame, formula_view((320, 200), yaw=40, pitch=-30, fov=options["fov"])) >= 45


@slow
@pytest.mark.parametrize(
    "options", [{}, {"grid": True}, {"projection": "fisheye"}, {"pose": (0, 0)}], ids=str
)
def test_the_background_is_sharp_far_beyond_any_cube_map(shader, adapter, options):
    """These stripes are a quarter of a 1024² face's texel apart."""

    def stripes(directions):
        return np.repeat(0.5 + 0.2 * np.sin(12000 * directions[..., :1]), 3, axis=-1)

    sky = load_sky(shader(returning("vec3f(0.5 + 0.2 * sin(12000 * d.x))")))
    angles = {"yaw": 3, "pitch": 4, "fov": 0.1}
    frame = render(sky, **NARROW | angles | options | {"size": (96, 64)}, adapter=adapter)
    assert psnr(frame, formula_view((96, 64), stripes, **angles)) >= 45


@slow
def test_exported_faces_match_numpy(shader, adapter, tmp_path):
    convert(shader(FORMULA), tmp_path / "out", face_size=100, format="png", adapter=adapter)
    names = ("px", "nx", "py", "ny", "pz", "nz")
    faces = [np.asarray(Image.open(tmp_path / "out" / f"{name}.png")) for name in names]
    assert psnr(faces, formula_faces(100)) >= 45


@slow
@pytest.mark.parametrize("layout", RAYS)
def test_other_layouts_match_numpy(shader, adapter, layout):
    array = encode(to_array(shader(FORMULA), to=layout, width=384, adapter=adapter))
    expected, radius = photograph(layout, 384)
    is_inside = radius < 0.98  # a texel on a circle's rim is partly black
    assert psnr(array[is_inside], expected[is_inside]) >= 45


@slow
@pytest.mark.parametrize("size", [8, 32])
def test_tiny_faces_keep_the_suns_light(shader, size):
    faces = to_array(shader(hard_sun()), face_size=size, sun=(0, 0))
    at_centre = (faces[..., 0] - 0.2).sum() * (2 / size) ** 2
    assert at_centre == pytest.approx(SUN_IRRADIANCE, rel=0.05)


@slow
@pytest.mark.parametrize(
    "options",
    [{}, {"material": "metal", "roughness": 0.4}, {"material": "paint", "trace": 2}],
    ids=str,
)
def test_it_lights_a_model_as_its_faces_would(shader, adapter, options):
    view = {"model": "sphere", "size": (64, 48), "distance": 2.5, "adapter": adapter} | options
    expected = render(formula_faces(256, np.float32), **view)
    assert psnr(render(shader(FORMULA), **view), expected) >= 40


@slow
def test_it_works_in_another_programs_pass(shader, device):
    target = create_texture(device, "frame", (64, 64, 1), SRGB8)
    sky_pass = SkyboxPass(device, shader(FORMULA), SRGB8, tonemap="none")
    encoder = device.create_command_encoder()
    attachment = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
    render_pass = encoder.begin_render_pass(color_attachments=[attachment])
    projection = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -0.1], [0, 0, -1, 0]]
    sky_pass.draw(render_pass, np.eye(4), projection)
    render_pass.end()
    assert (
        psnr(Readback(device, target).read(encoder=encoder), formula_view((64, 64), fov=90)) >= 45
    )
    assert "fn sky_diffuse" in sky_pass.lighting(group=1).wgsl


@slow
def test_a_shaders_sun_lights_a_matte_model(shader):
    sky = load_sky(shader(hard_sun()), sun=(180, 0))  # behind the camera
    view = {"model": "sphere", "material": "paint", "size": (48, 48), "distance": 2.5, "yaw": 0}
    faces = to_array(sky, face_size=512)
    assert psnr(render(sky, **view), render(faces, **view)) >= 35


@slow
def test_nan_and_infinity_do_not_spread(shader, adapter):
    broken = "vec3f(sqrt(-d.y), 1 / floor(d.y / 2), -1 / floor(d.y / 2))"
    path = shader(returning(f"select(vec3f(0.5), {broken}, d.y > 0.9)"))
    faces = to_array(path, face_size=64, adapter=adapter)
    heights = face_directions(64)[..., 1]
    assert (faces[heights > 0.92] == 0).all()
    assert np.allclose(faces[heights < 0.88], 0.5)
    rough = {"model": "sphere", "material": "metal", "roughness": 1, "tonemap": "none"}
    assert render(path, size=(32, 32), distance=2, adapter=adapter, **rough).min() > 150


# ---- The sun


@slow
@pytest.mark.parametrize("size", [256, 700, 1024, 2048])
@pytest.mark.parametrize(("yaw", "pitch"), [(40, 12), (-90, 0.1)])
def test_an_exported_sun_keeps_its_place_and_strength(shader, size, yaw, pitch):
    """The sun has its real size and a hard edge, and the shader does not say where it is."""
    path = shader(hard_sun("vec3f({}, {}, {})".format(*towards(yaw, pitch))))
    sun = info(to_array(path, face_size=size))["sun"]
    assert apart_deg(sun, yaw, pitch) < 0.3
    assert sun["irradiance"] == pytest.approx([SUN_IRRADIANCE] * 3, rel=0.025)


@slow
def test_the_atmospheres_sun_is_the_same_at_any_size():
    sky = load_sky("atmosphere", sun=(40, 12), clouds=0)
    small, large = (info(to_array(sky, face_size=size))["sun"] for size in (256, 2048))
    assert max(apart_deg(small, 40, 12), apart_deg(large, 40, 12)) < 0.3
    assert small["irradiance"] == pytest.approx(large["irradiance"], rel=0.05)


@slow
def test_an_engine_gets_the_matching_light(shader, tmp_path):
    path = shader(hard_sun())
    code = convert(path, tmp_path / "a" / "out", sun="40,12", engine="godot", width=512)
    (written,) = (tmp_path / "a" / "out").glob("mine.*")
    sun = info(path, sun="40,12")["sun"]
    assert apart_deg(sun, 40, 12) < 0.05
    assert sun["irradiance"] == pytest.approx([SUN_IRRADIANCE] * 3, rel=0.025)
    assert info(written)["sun"]["irradiance"] == pytest.approx(sun["irradiance"], rel=0.05)
    assert "DirectionalLight3D" in code


@slow
def test_a_draft_keeps_its_sun(shader):
    draft = with_settings(load_sky(shader(hard_sun())), detail=DRAFT_DETAIL)
    for yaw in (0.0, 0.2, 0.4):
        faces = to_array(with_settings(draft, sun=(yaw, 0.3)), face_size=DRAFT_DETAIL // 4)
        light = (faces[..., 0] - 0.2).sum() * (8 / DRAFT_DETAIL) ** 2
        assert light == pytest.approx(SUN_IRRADIANCE, rel=0.5)


# ---- Settings and time


def test_the_shader_reads_each_setting(shader):
    path = shader(returning("vec3f(sky.haze, sky.clouds, sky.seed + sky.time)"))
    assert one_color(path) == pytest.approx([0.3, 0.4, 0])
    given = {"haze": 0, "clouds": 1, "seed": 70000, "time": 2.5}
    assert one_color(path, **given) == pytest.approx([0, 1, 70002.5])


def test_the_sun_is_a_yaw_and_a_pitch_even_for_a_loaded_sky(shader):
    sky = load_sky(shader(returning("1 + sky.to_sun")))
    assert one_color(sky, sun="-40,12") - 1 == pytest.approx(towards(-40, 12), abs=1e-6)
    assert one_color(sky) - 1 == pytest.approx(towards(35, 25), abs=1e-6)


@pytest.mark.parametrize(
    "option",
    [{"sun": "40"}, {"sun": "0,91"}, {"haze": 2}, {"seed": -1}, {"seed": 1.5}, {"span": 90}],
)
def test_a_bad_setting_is_refused(option):
    with pytest.raises(SkyError, match=next(iter(option))):
        load_sky("atmosphere", **option)


def test_an_idle_setting_gets_a_warning():
    with pytest.warns(SkyWarning, match="`haze` does nothing here; it is for a shader sky"):
        photo = load_sky(formula_faces(8), haze=0.5)
    with pytest.warns(SkyWarning, match="`seed` does nothing here"):
        load_sky(photo, seed=0)
    with pytest.warns(SkyWarning, match=r"does not read sky\.to_sun"):
        load_sky("space", sun=(1, 2), seed=3)


@pytest.mark.parametrize(
    ("code", "moves"),
    [
        (returning("vec3f(sky . time)"), True),
        ("fn f() -> f32 { let s = sky; return s.time; }" + FORMULA, True),
        ("// /*\n" + returning("vec3f(sky.time)"), True),
        ("/* // */" + returning("vec3f(sky.time)"), True),
        ("// sky.time\n" + FORMULA, False),
        ("/* a /* b */ sky.time */" + FORMULA, False),
        ("struct S { time: f32 } const my_sky = S(1);" + returning("vec3f(my_sky.time)"), False),
    ],
)
def test_only_code_that_reads_the_time_moves(shader, code, moves):
    assert load_sky(shader(code)).moves == moves


@slow
def test_a_moving_shader_is_recorded_and_converted(shader, tmp_path):
    path, film = shader(returning("vec3f(0.1 + 0.4 * sky.time)")), tmp_path / "film.webp"
    words = ["--fov=5", "--tonemap=none", "--size=64x64", "--fps=2", "--duration=1.5", "--record"]
    assert main([str(path), *words, str(film)]) == 0
    with Image.open(film) as frames:
        for index in range(3):
            frames.seek(index)
            grey = np.asarray(frames.convert("RGB")).mean()
            assert grey == pytest.approx(encode(np.array(0.1 + 0.2 * index)), abs=2)

    with pytest.warns(SkyWarning, match="only its first frame"):
        convert(path, tmp_path / "one", face_size=32)
    assert (tmp_path / "one" / "px.exr").exists()
    with pytest.raises(SkyError, match="never ends; give `duration`"):
        convert(path, tmp_path / "all", every=1)
    convert(path, tmp_path / "two", every=1, duration=2, to="equirect", width=128)
    greys = [to_array(each).mean() for each in sorted((tmp_path / "two").glob("*.exr"))]
    assert greys == pytest.approx([0.1, 0.5], rel=0.01)


def test_the_day_goes_from_dawn_through_night_and_round_again():
    scene = make_scene(load_sky("atmosphere"), PictureOptions.parse(scene="day"), 1)
    suns = np.array([scene.sky.at(time_s).formula.sun for time_s in range(61)])
    assert 0 < suns[0, 1] < 5 < suns[1, 1]
    assert suns[:, 1].max() > 55
    assert suns[:, 1].min() < -18
    assert suns[60] == pytest.approx(suns[0])


@slow
@pytest.mark.parametrize("time_s", [0, 15, 35, 37, 47])
def test_every_hour_of_the_day_can_be_seen(time_s):
    frame = render(scene="day", model="none", time=time_s, size=(48, 27), fov=20, clouds=0)
    assert 20 < frame.mean() < 235


@slow
def test_floats_keep_the_fixed_units_and_screens_do_not(tmp_path):
    night = ["atmosphere", "--sun", "0,-30", "--clouds", "0", "--pitch", "30", "--fov", "3"]

    def light(name, *words):
        assert main([*night, *words, "--size", "32x16", "--screenshot", str(tmp_path / name)]) == 0
        return to_array(tmp_path / name, width=32, to="equirect").mean()

    fixed = to_array("atmosphere", sun="0,-30", clouds=0, views=[(0, 30)], fov=3, size=(32, 16))
    assert fixed.mean() < 0.005
    assert light("a.exr") == light("b.exr", "--exposure", "0")
    assert (
        light("a.png")
        == light("b.png", "--exposure", "5.3")
        > 5 * light("c.png", "--exposure", "0")
    )


# ---- Files


@slow
def test_the_file_may_use_any_names(shader, adapter):
    code = """\
// uses: nothing/of/ours
const PI = 0.25; const x = 1.0; const time = 0.5; const BRIGHTEST = 2.0;
alias Spot = vec3f;
struct Ray { view: Spot, job: f32 }
var<private> view: Ray;
fn ray() -> Ray { return Ray(Spot(PI, time, 0), 3); }
fn distance(job: f32) -> f32 { return job; }
fn display(color: Spot) -> Spot { return color + Spot(0, 0, distance(view.job) + sky.time); }
fn sky_color(d: vec3f) -> vec3f { view = ray(); return display(view.view) + x * view.view.x; }
@fragment fn fs_sample() -> @location(0) vec4f { return vec4f(BRIGHTEST); }
"""
    assert one_color(shader(code), adapter=adapter, time=1) == pytest.approx([0.5, 0.75, 4.25])
    assert one_color(shader("const sky = vec3f(1, 2, 3);" + returning("sky"))).tolist() == [1, 2, 3]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_text_is_read(shader, encoding):
    code = f"// café\n{FORMULA}// no newline follows".replace("\n", "\r\n")
    faces = to_array(shader(code.encode(encoding), "A B.WGSL"), face_size=4, filter="nearest")
    assert np.allclose(faces, sky_formula(face_directions(4)), atol=1e-3)


@pytest.mark.parametrize(
    ("code", "place", "cause"),
    [
        ("\r\n/* a\r\nb */\r\n" + returning("vec3f(PI)"), ":4", "`PI`"),
        ("fn f() -> f32 { return 1; }\n" + returning("vec3f(f(2))"), ":2", ""),
        ("\n" + returning("sky.wind"), ":2", "wind"),
        ("\n\n" + returning("vec4f(d, 1)"), ":3", ""),
        ("\nfn sky_color(d: vec2f) -> vec3f { return d.xyy; }", ":2", "declare it as"),
        ("\nfn sky_color(d: vec3f) -> f32 { return d.x; }", ":2", "declare it as"),
        ("fn sky_color(d: vec3f) -> vec3f {\n  return d;\n", ":2", "bracket"),
        (FORMULA + "@group(0) @binding(0) var t: texture_2d<f32>;", ":5", "no bindings"),
        ("// fn sky_color", "", "define fn sky_color"),
    ],
)
def test_a_mistake_is_reported_at_the_users_line(shader, code, place, cause):
    path = shader(code)
    with pytest.raises(SkyError, match=f"^{re.escape(str(path))}{place}: .*{cause}") as raised:
        one_color(path)
    assert "user_" not in str(raised.value).removeprefix(str(path))


def test_reading_again_keeps_the_settings(shader):
    sky = load_sky(shader(returning("vec3f(sky.haze)")), haze=0.25)
    assert read_again(sky) is sky
    shader(returning("vec3f(2 * sky.haze + sky.time)"))
    assert read_again(sky).moves
    assert one_color(read_again(sky)).tolist() == [0.5] * 3


def test_a_file_or_folder_wins_over_a_built_in_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_sky("space").formula
    convert(formula_faces(8), "space")
    assert load_sky("space").layout == "faces"


def test_a_shader_runs_only_if_it_is_named(shader, tmp_path):
    path, photo = shader(FORMULA), tmp_path / "photo.png"
    Image.fromarray(encode(sky_formula(panorama_directions(32)))).save(photo)
    assert [each.path for each in skies_named([tmp_path], None, browsing=True)] == [photo]
    assert expanded([str(tmp_path / "*")]) == [photo]
    assert expanded([str(tmp_path / "*.wgsl")]) == [path]
    with zipfile.ZipFile(tmp_path / "skies.zip", "w") as archive:
        archive.write(path, path.name)
    photo.unlink()
    for source in (tmp_path / "skies.zip", tmp_path / "skies.zip" / path.name, tmp_path):
        with pytest.raises(SkyError):
            load_sky(source)


@slow
def test_a_heavy_shader_is_split_among_submits(shader, device):
    heavy = """fn sky_color(d: vec3f) -> vec3f {
        var x = d; for (var i = 0; i < 2000; i++) { x = sin(x.yzx + d); } return 0.01 * abs(x); }"""

    def step_count(code):
        commands, sampler = Commands(device, "test", in_steps=True), Sampler(device)
        sampler.resize((256, 128))
        formula = load_sky(shader(code)).formula
        sampler.record(commands, formula, EQUIRECT, np.eye(3), (256, 128), (0, 0, 256, 128))
        return len(list(commands.steps()))

    assert step_count(heavy) > step_count(FORMULA)


@slow
def test_info_suggests_no_repair_for_a_shaders_open_seam(shader, capsys):
    """`--repair seam` blends a picture's columns, and does nothing to a shader."""
    assert main(["info", str(shader(returning("vec3f(0.5 + atan2(d.x, -d.z) / 7)")))]) == 0
    printed = capsys.readouterr().out
    assert "open seam" in printed and "--repair" not in printed
