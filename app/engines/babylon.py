"""Babylon.js. It is left-handed with +Y up, and our forward is its +Z."""

import math

from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, WEB_IMAGES, Engine, Form, Written
from .lights import Light, number, numbers

_HEADER = "// Babylon.js 9, where BABYLON and your scene are defined."


def _faces(sky: Written) -> str:
    return f"""\
{_HEADER}
const faces = ["px", "py", "pz", "nx", "ny", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = BABYLON.CubeTexture.CreateFromImages(faces, scene);
{_scene(sky)}"""


def _panorama(sky: Written) -> str:
    kind = sky.suffix[1:].upper() if sky.is_float else "EquiRectangular"
    # Babylon.js converts the panorama to a cube in JavaScript, so the size is capped.
    size = min(sky.power_of_two_face_size, 2048)
    return f"""\
{_HEADER}
const sky = new BABYLON.{kind}CubeTexture("{sky.url}", scene, {size});
{_scene(sky)}"""


def _dds(sky: Written) -> str:
    name = "diffuse" if sky.prefilter == "diffuse" else "sky"
    lines = [_HEADER, f'const {name} = new BABYLON.CubeTexture("{sky.url}", scene);']
    if sky.is_float:
        lines.append(f"{name}.gammaSpace = false;")
    if sky.prefilter == "diffuse":
        lines.append("// This follows the code for the specular file, which sets the environment.")
        return "\n".join([*lines, "scene.environmentTexture.irradianceTexture = diffuse;"])
    # Babylon.js assumes mip levels down to 1x1. `lodGenerationScale` tells it where ours end.
    if sky.prefilter == "specular":
        full_count = max(int(math.log2(sky.face_size)), 1)
        lines.append("sky.linearSpecularLOD = true;")
        lines.append(f"sky.lodGenerationScale = {sky.level_count - 1} / {full_count};")
    return "\n".join([*lines, _scene(sky)])


def _scene(sky: Written) -> str:
    if not sky.needs_tonemap:
        return f"scene.createDefaultSkybox(sky{', true' if sky.is_float else ''});{_sun(sky)}"
    return f"""\
scene.createDefaultSkybox(sky, true);
scene.imageProcessingConfiguration.toneMappingEnabled = true;
scene.imageProcessingConfiguration.toneMappingType =
  BABYLON.ImageProcessingConfiguration.TONEMAPPING_KHR_PBR_NEUTRAL;{_sun(sky)}"""


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    x, y, z = light.towards_sun
    return f"""

{light.note("// ")}
const sunlight = new BABYLON.Vector3({numbers((-x, -y, z))});
const sun = new BABYLON.DirectionalLight("sun", sunlight, scene);
sun.diffuse = new BABYLON.Color3({numbers(light.color_linear)});
sun.intensity = {number(light.irradiance)}; // for PBR materials
const shadows = new BABYLON.ShadowGenerator(2048, sun); // call shadows.addShadowCaster(mesh)"""


_FORMS = (
    Form(FACES, WEB_IMAGES, _faces),
    Form(TEXTURE, (".dds",), _dds, float_texels=True, prefilters=True, power_of_two=True),
    Form(EQUIRECT, (*WEB_IMAGES, *HDR_IMAGES), _panorama),
)

DECLARES = [Engine("babylon", _FORMS)]
