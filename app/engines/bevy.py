"""Bevy."""

from ..base.spelling import spelled
from ..layouts.cube import TEXTURE
from .engine import Engine, Form, Written, quoted


def _code(sky: Written) -> str:
    path = sky.from_root(lambda folder: folder.name == "assets")
    load = f"asset_server.load::<Image>({quoted(path)})"
    if sky.prefilter:
        other = "diffuse" if sky.prefilter == "specular" else "specular"
        return f"""\
let {sky.prefilter}_map = {load};
// {other}_map is the file that {spelled("prefilter", other)} writes.
let light = EnvironmentMapLight {{ diffuse_map, specular_map, intensity: 1000.0, ..default() }};
commands.spawn((Camera3d::default(), light));"""
    return f"""\
let image = {load}.into();
commands.spawn((Camera3d::default(), Skybox {{ image, brightness: 1000.0, ..default() }}));"""


_FORMS = (Form(TEXTURE, (".ktx2",), _code, float_texels=True, prefilters=True),)

DECLARES = [Engine("bevy", _FORMS)]
