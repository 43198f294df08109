"""The lines that load a written sky in each engine."""

import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath
from urllib.parse import quote

from ...base.file_names import printable, showable
from ...base.spelling import spelled


@dataclass(frozen=True)
class Written:
    path: PurePath  # of the file, or of the folder of faces, from a page that would load it
    on_disk: Path
    files: tuple[str, ...]
    suffix: str
    is_float: bool
    needs_tonemap: bool
    face_size: int  # for a panorama, of the cube that would keep its detail
    prefilter: str | None = None
    level_count: int = 1

    def from_root(self, is_root: Callable[[Path], bool]) -> str:
        """Its path within a project. With no project around it, it is taken to be at the top."""
        path = Path(os.path.abspath(self.on_disk))
        return path.relative_to(next(filter(is_root, path.parents), path.parent)).as_posix()

    @property
    def url(self) -> str:
        """With no character that a JavaScript string or a server would take as its own."""
        return quote(showable(self.path.as_posix()))


def three_faces(sky: Written) -> str:
    imports, loader = "", "THREE.CubeTextureLoader"
    if sky.is_float:
        loader = "HDRCubeTextureLoader"
        imports = _three_import(loader)
    return f"""{imports}\
const faces = ["px", "nx", "py", "ny", "pz", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = await new {loader}().loadAsync(faces);
{_three_scene(sky)}"""


def three_panorama(sky: Written) -> str:
    imports, loader, srgb = "", "THREE.TextureLoader", "sky.colorSpace = THREE.SRGBColorSpace;\n"
    if sky.is_float:
        loader = f"{sky.suffix[1:].upper()}Loader"
        imports, srgb = _three_import(loader), ""
    return f"""{imports}\
const sky = await new {loader}().loadAsync("{sky.url}");
sky.mapping = THREE.EquirectangularReflectionMapping;
{srgb}{_three_scene(sky)}"""


def three_dds(sky: Written) -> str:
    return f"""{_three_import("DDSLoader")}\
const {{ image }} = await new DDSLoader().loadAsync("{sky.url}");
const sky = new THREE.CubeTexture(image.map(
  face => new THREE.DataTexture(face.mipmaps[0].data, face.width, face.height)));
sky.colorSpace = THREE.SRGBColorSpace;
sky.needsUpdate = true;
{_three_scene(sky)}"""


def _three_import(loader: str) -> str:
    return f'import {{ {loader} }} from "three/addons/loaders/{loader}.js";\n'


def _three_scene(sky: Written) -> str:
    tonemap = "\nrenderer.toneMapping = THREE.NeutralToneMapping;" if sky.needs_tonemap else ""
    return f"scene.background = scene.environment = sky;{tonemap}"


def babylon_faces(sky: Written) -> str:
    return f"""\
const faces = ["px", "py", "pz", "nx", "ny", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = BABYLON.CubeTexture.CreateFromImages(faces, scene);
{_babylon_scene(sky)}"""


def babylon_panorama(sky: Written) -> str:
    kind = sky.suffix[1:].upper() if sky.is_float else "EquiRectangular"
    size = min(1 << (sky.face_size - 1).bit_length(), 2048)  # it makes the cube in JavaScript
    return f"""\
const sky = new BABYLON.{kind}CubeTexture("{sky.url}", scene, {size});
{_babylon_scene(sky)}"""


def babylon_dds(sky: Written) -> str:
    name = "diffuse" if sky.prefilter == "diffuse" else "sky"
    lines = [f'const {name} = new BABYLON.CubeTexture("{sky.url}", scene);']
    if sky.is_float:
        lines.append(f"{name}.gammaSpace = false;")
    if sky.prefilter == "diffuse":
        return "\n".join([*lines, "scene.environmentTexture.irradianceTexture = diffuse;"])
    if sky.prefilter == "specular":  # it expects a chain down to one texel, unless told
        full_count = max(int(math.log2(sky.face_size)), 1)
        lines.append("sky.linearSpecularLOD = true;")
        lines.append(f"sky.lodGenerationScale = {sky.level_count - 1} / {full_count};")
    return "\n".join([*lines, _babylon_scene(sky)])


def _babylon_scene(sky: Written) -> str:
    if not sky.needs_tonemap:
        return f"scene.createDefaultSkybox(sky{', true' if sky.is_float else ''});"
    return """\
scene.createDefaultSkybox(sky, true);
scene.imageProcessingConfiguration.toneMappingEnabled = true;
scene.imageProcessingConfiguration.toneMappingType =
  BABYLON.ImageProcessingConfiguration.TONEMAPPING_KHR_PBR_NEUTRAL;"""


def godot(sky: Written) -> str:
    path = sky.from_root(lambda folder: os.path.isfile(folder / "project.godot"))
    panorama = f"load({_quoted('res://' + path)})"
    return f"""\
# Godot 4, in the script of a WorldEnvironment
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.sky = Sky.new()
environment.sky.sky_material = PanoramaSkyMaterial.new()
environment.sky.sky_material.panorama = {panorama}

# Godot 3
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.background_sky = PanoramaSky.new()
environment.background_sky.panorama = {panorama}"""


def bevy(sky: Written) -> str:
    path = sky.from_root(lambda folder: folder.name == "assets")
    load = f"asset_server.load::<Image>({_quoted(path)})"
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


def quake(sky: Written) -> str:
    name = sky.files[0].rpartition("_")[0]
    return f"""\
// Quake and Quake II: copy the six files to gfx/env/ or env/, and give worldspawn this key.
"sky" "{name}_"
// Quake III: copy them to env/, and put this in the sky's shader.
skyParms env/{name} - -"""


def minecraft(sky: Written) -> str:
    return f"""\
Copy {sky.files[0]} to {sky.files[-1]} into this folder of a resource pack:
assets/minecraft/textures/gui/title/background/"""


def _quoted(text: str) -> str:
    """A string of GDScript or Rust."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'
