"""Someone else's shader, lit by `SkyboxPass.lighting`, and the same light as arrays."""

import re
from pathlib import Path

import numpy as np
import pytest
import tracer
from reference import face_directions, formula_faces, psnr, sky_formula, unit

from wgpu_skybox import SkyboxPass, SkyError, convert, info, load_sky, render, to_array
from wgpu_skybox.bake import sky_textures

SIDE = 96
VIEW = {"yaw": 30, "pitch": -20, "distance": 3, "fov": 50}
EYE, RAYS = tracer.camera((SIDE, SIDE), **VIEW)
NORMALS = tracer.Sphere().meet(EYE, RAYS)[2]
ON_BALL = tracer.within(EYE, RAYS, 0.95)
TO_SUN = unit(np.array([0.5, 0.6, 0.62]))
HOW_TO = Path(__file__).parents[2] / "docs/how-to/sky-in-your-program.md"
Z_UP_FROM_Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])

# It has names that the snippet's own code has too, and reads its vectors from a texture.
USERS_SHADER = """
@group(0) @binding(0) var sky_texture: texture_2d_array<f32>;
struct Light { color: vec3f }
const PI = 3.0;
fn fresnel() {}

@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i % 2) * 4 - 1, f32(i / 2) * 4 - 1, 0, 1);
}
@fragment fn fs(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let normal = textureLoad(sky_texture, vec2u(pixel.xy), 0, 0).xyz;
    let to_eye = textureLoad(sky_texture, vec2u(pixel.xy), 1, 0).xyz;
    return sky_display(EXPRESSION);
}
// It ends in a comment, with no newline."""


def sunny(directions):
    """The sun is a degree or two wide, and gives five times the light of all the rest."""
    glare = 10_000 * np.exp(4000 * (unit(directions) @ TO_SUN - 1))[..., None]
    return sky_formula(directions) + glare * (1, 0.8, 0.6)


@pytest.fixture(scope="module")
def sunny_sky():
    return load_sky(formula_faces(128, np.float32, sunny))


def matte_light(normals, formula=sunny):
    """Summed over a fine cube map."""
    directions = face_directions(128).reshape(-1, 3)
    areas = np.abs(unit(directions)).max(axis=-1) ** 3 * (2 / 128) ** 2
    lamps = formula(directions) * areas[:, None] / np.pi
    return np.array([(unit(directions) @ normal).clip(0) @ lamps for normal in normals])


def shade(device, lighting, color_format, expression, normals, to_eye=None, shader=USERS_SHADER):
    height, width, _ = normals.shape
    vectors = np.stack([normals, normals if to_eye is None else to_eye])
    texels = np.pad(np.nan_to_num(vectors), [(0, 0)] * 3 + [(0, 1)]).astype(np.float32)
    source = device.create_texture(
        size=(width, height, 2), format="rgba32float", usage="TEXTURE_BINDING|COPY_DST"
    )
    layout = {"bytes_per_row": 16 * width, "rows_per_image": height}
    device.queue.write_texture({"texture": source}, texels, layout, source.size)
    kind = {"sample_type": "unfilterable-float", "view_dimension": "2d-array"}
    own = device.create_bind_group_layout(
        entries=[{"binding": 0, "visibility": "FRAGMENT", "texture": kind}]
    )
    code = shader.replace("EXPRESSION", expression) + lighting.wgsl
    module = device.create_shader_module(code=code)
    pipeline = device.create_render_pipeline(
        layout=device.create_pipeline_layout(bind_group_layouts=[own, lighting.layout]),
        vertex={"module": module},
        fragment={"module": module, "targets": [{"format": color_format}]},
    )
    usage = "RENDER_ATTACHMENT|COPY_SRC"
    target = device.create_texture(size=(width, height), format=color_format, usage=usage)
    encoder = device.create_command_encoder()
    render_pass = encoder.begin_render_pass(
        color_attachments=[{"view": target.create_view(), "load_op": "clear", "store_op": "store"}]
    )
    render_pass.set_pipeline(pipeline)
    entries = [{"binding": 0, "resource": source.create_view(dimension="2d-array")}]
    render_pass.set_bind_group(0, device.create_bind_group(layout=own, entries=entries))
    render_pass.set_bind_group(1, lighting.bind_group)
    render_pass.draw(3)
    render_pass.end()
    device.queue.submit([encoder.finish()])
    dtype = np.dtype(np.float16 if "float" in color_format else np.uint8)
    layout = {"bytes_per_row": 4 * width * dtype.itemsize}
    data = device.queue.read_texture({"texture": target}, layout, target.size)
    return np.frombuffer(data, dtype).reshape(height, width, 4)[..., :3]


@pytest.mark.slow(except_for="z-70-0.3")
@pytest.mark.parametrize("roughness", [0.1, 0.3, 0.8])
@pytest.mark.parametrize(("up", "rotation"), [("y", 0), ("z", 70)])
def test_a_users_ball_is_our_own_metal(adapter, device, sunny_sky, up, rotation, roughness):
    sky_pass = SkyboxPass(device, sunny_sky, "rgba8unorm", up=up)
    lighting = sky_pass.lighting(group=1)
    sky_pass.sky_rotation, sky_pass.exposure = rotation, -1.5  # after the bind group was made
    axes = Z_UP_FROM_Y_UP if up == "z" else np.eye(3)
    call = f"sky_specular(normal, to_eye, {roughness}, vec3f(1, 0.2159, 0))"  # sRGB 128 is 0.2159
    theirs = shade(device, lighting, "rgba8unorm", call, 2 * NORMALS @ axes.T, -RAYS @ axes.T)

    look = {"model": "sphere", "material": "metal", "color": "#ff8000", "roughness": roughness}
    turned = {"sky_rotation": rotation, "exposure": -1.5}
    ours = render(sunny_sky, size=(SIDE, SIDE), adapter=adapter, **VIEW, **look, **turned)
    assert psnr(theirs[ON_BALL], ours[ON_BALL]) >= 45


@pytest.mark.slow
def test_diffuse_light_is_the_sum_over_a_sky_with_a_strong_sun(device, sunny_sky):
    normals = unit(np.random.default_rng(0).normal(size=(16, 16, 3)))
    lighting = SkyboxPass(device, sunny_sky, "rgba16float").lighting(1)
    light = shade(device, lighting, "rgba16float", "sky_diffuse(normal)", normals)
    assert light.reshape(-1, 3) == pytest.approx(matte_light(normals.reshape(-1, 3)), rel=0.03)


@pytest.mark.slow
def test_a_vertex_shader_may_ask_for_diffuse_light(device, sunny_sky):
    shader = """
    struct Corner { @builtin(position) clip: vec4f, @location(0) color: vec4f }
    @vertex fn vs(@builtin(vertex_index) i: u32) -> Corner {
        let clip = vec4f(f32(i % 2) * 4 - 1, f32(i / 2) * 4 - 1, 0, 1);
        return Corner(clip, sky_display(EXPRESSION));
    }
    @fragment fn fs(corner: Corner) -> @location(0) vec4f { return corner.color; }
    """
    lighting = SkyboxPass(device, sunny_sky, "rgba16float").lighting(1)
    call = "sky_diffuse(vec3f(0, 1, 0))"
    light = shade(device, lighting, "rgba16float", call, np.ones((1, 1, 3)), shader=shader)
    assert light[0] == pytest.approx(matte_light([(0, 1, 0)]), rel=0.03)


@pytest.mark.slow
def test_the_how_tos_shadow_takes_away_the_sun_and_its_highlight(device, sunny_sky):
    lit, shadow = re.findall(r"```wgsl\n(.*?)```", HOW_TO.read_text("utf-8"), re.DOTALL)
    shader = f"""{USERS_SHADER}
    fn shaded(normal: vec3f, to_eye: vec3f, metal: f32, shadow: f32) -> vec3f {{
        let to_sun = vec3f{tuple(TO_SUN.tolist())};
        let irradiance = vec3f{tuple(info(sunny_sky)["sun"]["irradiance"])};
        let color = vec3f(1);
        let roughness = 0.3;
        {lit.partition("return")[0]}
        {shadow}
        return mix(diffuse, reflected, metal);
    }}"""
    lighting = SkyboxPass(device, sunny_sky, "rgba16float").lighting(1)

    def on_ball(metal, shadow):
        call = f"shaded(normal, to_eye, {metal}, {shadow})"
        return shade(device, lighting, "rgba16float", call, NORMALS, -RAYS, shader)[ON_BALL]

    sunless = matte_light(NORMALS[ON_BALL][::50], sky_formula)
    sunlit = matte_light(NORMALS[ON_BALL][::50])
    assert on_ball(metal=0, shadow=1)[::50] == pytest.approx(sunless, abs=0.02 * sunlit.max())
    assert on_ball(metal=1, shadow=0).max() > 20
    assert on_ball(metal=1, shadow=1).max() < 1  # the rest of the sky is no brighter


@pytest.mark.slow
@pytest.mark.parametrize(
    "call", ["sky_diffuse(normal)", "sky_specular(normal, to_eye, 0.6, vec3f(1))"]
)
def test_a_white_ball_under_a_constant_sky_keeps_its_value(device, call):
    lighting = SkyboxPass(device, np.full((6, 8, 8, 3), 0.4, "f4"), "rgba16float").lighting(1)
    light = shade(device, lighting, "rgba16float", call, NORMALS, -RAYS)
    assert light[ON_BALL] == pytest.approx(0.4, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("tonemap", ["none", "neutral", "aces", "agx"])
def test_the_snippet_has_one_group_and_only_prefixed_names(device, sunny_sky, tonemap):
    code = SkyboxPass(device, sunny_sky, "bgra8unorm", tonemap=tonemap).lighting(3).wgsl
    device.create_shader_module(code=code)
    names = re.findall(r"^(?:@.*\) )?(?:fn|struct|const|var\S*) (\w+)", code, re.MULTILINE)
    assert len(names) > 30
    assert [name for name in names if not name.startswith("sky_")] == []
    assert set(re.findall(r"@group\((\d+)\)", code)) == {"3"}


@pytest.mark.slow
def test_it_prefilters_only_when_asked_and_once(device, monkeypatch):
    runs, prefilter = [], sky_textures.record_prefilter
    monkeypatch.setattr(
        sky_textures, "record_prefilter", lambda *values: runs.append(1) or prefilter(*values)
    )
    sky_pass = SkyboxPass(device, formula_faces(8), "rgba8unorm")
    assert runs == []
    sky_pass.lighting(0), sky_pass.lighting(group=2)
    assert runs == [1]


@pytest.mark.parametrize("group", [-1, 99, "1", 1.0])
def test_an_impossible_group_is_refused(device, sky, group):
    with pytest.raises(SkyError, match="bind group's number"):
        SkyboxPass(device, sky, "rgba8unorm").lighting(group)


@pytest.mark.slow
def test_a_diffuse_array_is_the_sum_over_the_sky(adapter, sunny_sky):
    faces = to_array(sunny_sky, prefilter="diffuse", adapter=adapter)
    chosen = np.s_[:, 1::5, 2::5]
    expected = matte_light(unit(face_directions(32)[chosen].reshape(-1, 3)))
    assert faces.dtype == np.float32
    assert faces[chosen].reshape(-1, 3) == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("roughness", [0.25, 0.6])
def test_a_specular_array_is_the_average_over_the_lobe(adapter, roughness):
    options = {"prefilter": "specular", "roughness": roughness, "adapter": adapter}
    # A sky of a million is far past what the blur's 16-bit floats hold.
    faces = to_array(1e6 * formula_faces(32, np.float32), face_size=48, **options) / 1e6
    chosen = np.s_[:, 2::7, 3::7]
    lamps = unit(face_directions(64).reshape(-1, 3))
    cosines = (unit(face_directions(48)[chosen].reshape(-1, 3)) @ lamps.T).clip(0)
    ggx = 1 / ((1 + cosines) / 2 * (roughness**4 - 1) + 1) ** 2
    weights = ggx * cosines * np.abs(lamps).max(axis=-1) ** 3
    expected = weights @ sky_formula(lamps) / weights.sum(axis=1, keepdims=True)
    assert faces[chosen].reshape(-1, 3) == pytest.approx(expected, abs=0.015)
    assert to_array(formula_faces(32), to="equirect", width=16, **options).shape == (8, 16, 3)


def test_a_roughness_needs_a_specular_prefilter(sky):
    with pytest.raises(SkyError, match="is for prefilter='specular'"):
        to_array(sky, prefilter="diffuse", roughness=0.5)


def test_negative_data_is_not_lost_in_silence():
    normals = unit(face_directions(16)).astype(np.float32)
    with pytest.warns(UserWarning, match="negative values.*filter='nearest'"):
        to_array(normals, to="equirect")
    assert to_array(normals, to="equirect", filter="nearest").min() < -0.9
    to_array(np.where(normals > 0, normals, -1e-4), to="equirect")  # a trace gives no warning


@pytest.mark.slow(except_for="specular-a.ktx2")
@pytest.mark.parametrize("name", ["a.ktx2", "a.dds"])
@pytest.mark.parametrize("kind", ["specular", "diffuse"])
def test_a_prefiltered_texture_says_so_when_it_is_opened(tmp_path, kind, name):
    for _ in range(2):  # it is still known as ours, so no copy is kept
        convert(formula_faces(8), tmp_path / name, prefilter=kind)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    with pytest.warns(UserWarning, match="prefiltered light for an engine"):
        load_sky(tmp_path / name)
