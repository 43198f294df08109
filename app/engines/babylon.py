"""Babylon.js."""

import math

from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, WEB_IMAGES, Engine, Form, Written


def _faces(sky: Written) -> str:
    return f"""\
const faces = ["px", "py", "pz", "nx", "ny", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = BABYLON.CubeTexture.CreateFromImages(faces, scene);
{_scene(sky)}"""


def _panorama(sky: Written) -> str:
    kind = sky.suffix[1:].upper() if sky.is_float else "EquiRectangular"
    # Babylon.js converts the panorama to a cube in JavaScript, so the size is capped.
    size = min(1 << (sky.face_size - 1).bit_length(), 2048)
    return f"""\
const sky = new BABYLON.{kind}CubeTexture("{sky.url}", scene, {size});
{_scene(sky)}"""


def _dds(sky: Written) -> str:
    name = "diffuse" if sky.prefilter == "diffuse" else "sky"
    lines = [f'const {name} = new BABYLON.CubeTexture("{sky.url}", scene);']
    if sky.is_float:
        lines.append(f"{name}.gammaSpace = false;")
    if sky.prefilter == "diffuse":
        return "\n".join([*lines, "scene.environmentTexture.irradianceTexture = diffuse;"])
    # Babylon.js assumes mip levels down to 1x1. `lodGenerationScale` tells it where ours end.
    if sky.prefilter == "specular":
        full_count = max(int(math.log2(sky.face_size)), 1)
        lines.append("sky.linearSpecularLOD = true;")
        lines.append(f"sky.lodGenerationScale = {sky.level_count - 1} / {full_count};")
    return "\n".join([*lines, _scene(sky)])


def _scene(sky: Written) -> str:
    if not sky.needs_tonemap:
        return f"scene.createDefaultSkybox(sky{', true' if sky.is_float else ''});"
    return """\
scene.createDefaultSkybox(sky, true);
scene.imageProcessingConfiguration.toneMappingEnabled = true;
scene.imageProcessingConfiguration.toneMappingType =
  BABYLON.ImageProcessingConfiguration.TONEMAPPING_KHR_PBR_NEUTRAL;"""


_FORMS = (
    Form(FACES, WEB_IMAGES, _faces),
    Form(TEXTURE, (".dds",), _dds, float_texels=True, prefilters=True, power_of_two=True),
    Form(EQUIRECT, (*WEB_IMAGES, *HDR_IMAGES), _panorama),
)

DECLARES = [Engine("babylon", _FORMS)]
