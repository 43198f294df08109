"""three.js. Its axes are ours."""

from dataclasses import replace

from ..layouts.conventions import in_order
from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, WEB_IMAGES, Engine, Form, Written
from .lights import Light, number, numbers

_HEADER = "// three.js r187, in a module where THREE, your scene and your renderer are defined.\n"


def _faces(sky: Written) -> str:
    imports, loader = "", "THREE.CubeTextureLoader"
    if sky.is_float:
        loader = "HDRCubeTextureLoader"
        imports = _import_line(loader)
    return f"""{_HEADER}{imports}\
const faces = ["px", "nx", "py", "ny", "pz", "nz"].map(face => `{sky.url}/${{face}}{sky.suffix}`);
const sky = await new {loader}().loadAsync(faces);
{_scene(sky)}"""


def _panorama(sky: Written) -> str:
    imports, loader, srgb = "", "THREE.TextureLoader", "sky.colorSpace = THREE.SRGBColorSpace;\n"
    if sky.is_float:
        loader = f"{sky.suffix[1:].upper()}Loader"
        imports, srgb = _import_line(loader), ""
    return f"""{_HEADER}{imports}\
const sky = await new {loader}().loadAsync("{sky.url}");
sky.mapping = THREE.EquirectangularReflectionMapping;
{srgb}{_scene(sky)}"""


def _dds(sky: Written) -> str:
    return f"""{_HEADER}{_import_line("DDSLoader")}\
const {{ image }} = await new DDSLoader().loadAsync("{sky.url}");
const sky = new THREE.CubeTexture(image.map(
  face => new THREE.DataTexture(face.mipmaps[0].data, face.width, face.height)));
sky.colorSpace = THREE.SRGBColorSpace;
sky.needsUpdate = true;
{_scene(sky)}"""


def _compressed_dds(sky: Written) -> str:
    # DDSLoader gives a cube's faces, but in a texture that is not a cube.
    return f"""{_HEADER}{_import_line("DDSLoader")}\
{_needs(sky)}
const {{ image, format }} = await new DDSLoader().loadAsync("{sky.url}");
const sky = new THREE.CompressedCubeTexture(image, format, THREE.HalfFloatType);
sky.needsUpdate = true;
{_scene(sky)}"""


def _compressed_ktx2(sky: Written) -> str:
    return f"""{_HEADER}{_import_line("KTX2Loader")}\
{_needs(sky)}
const sky = await new KTX2Loader().detectSupport(renderer).loadAsync("{sky.url}");
{_scene(sky)}"""


def _needs(sky: Written) -> str:
    extensions = {"bc": "EXT_texture_compression_bptc", "astc": "WEBGL_compressed_texture_astc"}
    return f"// The GPU must have {extensions[str(sky.compress)]}."


def _import_line(loader: str) -> str:
    return f'import {{ {loader} }} from "three/addons/loaders/{loader}.js";\n'


def _scene(sky: Written) -> str:
    tonemap = "\nrenderer.toneMapping = THREE.NeutralToneMapping;" if sky.needs_tonemap else ""
    return f"scene.background = scene.environment = sky;{tonemap}{_sun(sky)}"


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    return f"""

{light.note("// ")}
const sunColor = new THREE.Color({numbers(light.color_linear)});
const sun = new THREE.DirectionalLight(sunColor, {number(light.irradiance)});
sun.position.set({numbers(light.towards_sun)}).multiplyScalar(100);
sun.castShadow = renderer.shadowMap.enabled = true;
scene.add(sun);"""


# three.js negates x to look up a cube, where we negate z.
_HALF_TURNED = in_order("half turned", "nx px py ny nz pz", py=2, ny=2)
_DDS = Form(TEXTURE, (".dds",), _compressed_dds, _HALF_TURNED)
_KTX2 = Form(TEXTURE, (".ktx2",), _compressed_ktx2, _HALF_TURNED)
_FORMS = (
    Form(FACES, (*WEB_IMAGES, ".hdr"), _faces, _HALF_TURNED),
    Form(EQUIRECT, (*WEB_IMAGES, *HDR_IMAGES), _panorama, turn_deg=-90),
    Form(TEXTURE, (".dds",), _dds, _HALF_TURNED),
    # KTX2Loader takes BC7 but not BC6H, and DDSLoader takes BC6H but not BC7.
    replace(_KTX2, compress="bc"),
    replace(_DDS, compress="bc", float_texels=True, float_only=True),
    # HDR ASTC is left out: without the extension's rare HDR profile, it is drawn as magenta.
    replace(_KTX2, compress="astc"),
)

DECLARES = [Engine("three", _FORMS)]
