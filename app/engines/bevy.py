"""Bevy. Its axes are ours."""

import textwrap
from dataclasses import replace
from pathlib import PurePosixPath

from ..base.spelling import spelled
from ..layouts.cube import TEXTURE
from .engine import Engine, Form, Written, quoted
from .lights import Light, number, numbers

_BRIGHTNESS = 1000.0  # cd/m² for a texel of 1, which is about white at Bevy's default exposure


def _code(sky: Written) -> str:
    path = sky.from_root(lambda folder: folder.name == "assets")
    imports = "" if sky.prefilter else "use bevy::core_pipeline::Skybox;\n"
    body = _environment_light(path, sky.prefilter) if sky.prefilter else _skybox(path)
    return f"""\
// {_versions(sky)}. Give your App .add_systems(Startup, spawn_sky).
{imports}use bevy::prelude::*;

fn spawn_sky(mut commands: Commands, asset_server: Res<AssetServer>) {{
{textwrap.indent(body + _sun(sky), "    ")}
}}"""


def _versions(sky: Written) -> str:
    if sky.compress == "astc" and sky.is_float:
        return "Bevy 0.19, on a GPU with HDR ASTC"
    if sky.sun:  # the field that turns shadows on has different names in different versions
        return "Bevy 0.19; for 0.15 to 0.18, change the marked line"
    return "Bevy 0.15 to 0.19"


def _load(path: str) -> str:
    return f"asset_server.load::<Image>({quoted(path)})"


def _skybox(path: str) -> str:
    # `into` suits both a Handle and, from 0.19, an Option of one.
    return f"""\
let image = {_load(path)}.into();
commands.spawn((Camera3d::default(), Skybox {{ image, brightness: {_BRIGHTNESS}, ..default() }}));\
"""


def _environment_light(path: str, prefilter: str) -> str:
    other = "diffuse" if prefilter == "specular" else "specular"
    file = PurePosixPath(path)
    before, found, after = file.stem.rpartition(prefilter)
    other_stem = before + other + after if found else f"{file.stem}_{other}"
    return f"""\
let {prefilter}_map = {_load(path)};
// Write this second file with {spelled("prefilter", other)}.
let {other}_map = {_load(str(file.with_stem(other_stem)))};
let light = EnvironmentMapLight {{ diffuse_map, specular_map, intensity: {_BRIGHTNESS}, \
..default() }};
commands.spawn((Camera3d::default(), light));"""


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    return f"""

{light.note("// ")}
let sun = DirectionalLight {{
    color: Color::linear_rgb({numbers(light.color_linear)}),
    illuminance: {number(_BRIGHTNESS * light.irradiance)},
    shadow_maps_enabled: true, // in 0.15 to 0.18, write shadows_enabled: true,
    ..default()
}};
let towards_sun = Vec3::new({numbers(light.towards_sun)});
commands.spawn((sun, Transform::default().looking_to(-towards_sun, Vec3::Y)));"""


_KTX2 = Form(TEXTURE, (".ktx2",), _code, float_texels=True, prefilters=True)
_FORMS = (_KTX2, replace(_KTX2, compress="bc"), replace(_KTX2, compress="astc"))

DECLARES = [Engine("bevy", _FORMS)]
