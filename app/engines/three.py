"""three.js."""

from ..layouts.conventions import in_order
from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, WEB_IMAGES, Engine, Form, Written


def _faces(sky: Written) -> str:
    imports, loader = "", "THREE.CubeTextureLoader"
    if sky.is_float:
        loader = "HDRCubeTextureLoader"
        imports = _import_line(loader)
    return f"""{imports}\
const faces = ["px", "nx", "py", "ny", "pz", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = await new {loader}().loadAsync(faces);
{_scene(sky)}"""


def _panorama(sky: Written) -> str:
    imports, loader, srgb = "", "THREE.TextureLoader", "sky.colorSpace = THREE.SRGBColorSpace;\n"
    if sky.is_float:
        loader = f"{sky.suffix[1:].upper()}Loader"
        imports, srgb = _import_line(loader), ""
    return f"""{imports}\
const sky = await new {loader}().loadAsync("{sky.url}");
sky.mapping = THREE.EquirectangularReflectionMapping;
{srgb}{_scene(sky)}"""


def _dds(sky: Written) -> str:
    return f"""{_import_line("DDSLoader")}\
const {{ image }} = await new DDSLoader().loadAsync("{sky.url}");
const sky = new THREE.CubeTexture(image.map(
  face => new THREE.DataTexture(face.mipmaps[0].data, face.width, face.height)));
sky.colorSpace = THREE.SRGBColorSpace;
sky.needsUpdate = true;
{_scene(sky)}"""


def _import_line(loader: str) -> str:
    return f'import {{ {loader} }} from "three/addons/loaders/{loader}.js";\n'


def _scene(sky: Written) -> str:
    tonemap = "\nrenderer.toneMapping = THREE.NeutralToneMapping;" if sky.needs_tonemap else ""
    return f"scene.background = scene.environment = sky;{tonemap}"


# three.js negates x to look up a cube, where we negate z.
_HALF_TURNED = in_order("half turned", "nx px py ny nz pz", py=2, ny=2)
_FORMS = (
    Form(FACES, (*WEB_IMAGES, ".hdr"), _faces, _HALF_TURNED),
    Form(EQUIRECT, (*WEB_IMAGES, *HDR_IMAGES), _panorama, turn_deg=-90),
    Form(TEXTURE, (".dds",), _dds, _HALF_TURNED),
)

DECLARES = [Engine("three", _FORMS)]
