"""three.js and Babylon.js run the very lines that `convert` prints, and show what we show."""

import base64
import io
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from browser import run_script
from engines.sunny import check_shadow, sunny_sky
from PIL import Image
from reference import (
    camera_axes,
    encode,
    formula_faces,
    formula_panorama,
    psnr,
    sky_formula,
    view_rays,
)
from tracer import ggx_average

from wgpu_skybox import convert, load_sky, render

SIDE, FOV_DEG = 64, 80
VIEWS = [(0, 0), (100, 55), (-140, -55)]  # yaw and pitch; between them they see every face

THREE = """
const THREE = await import("three");
const renderer = new THREE.WebGLRenderer();
renderer.setSize(SIDE, SIDE);
async function pictures(load) {
    const scene = new THREE.Scene(), camera = new THREE.PerspectiveCamera(FOV_DEG);
    renderer.toneMapping = THREE.NoToneMapping;
    await load(scene);
    return VIEWS.map(([yaw, pitch]) => {
        camera.rotation.set(pitch, -yaw, 0, "YXZ");
        renderer.render(scene, scene.userData.camera ?? camera);
        return renderer.domElement.toDataURL();
    });
}
"""
BABYLON = """
await new Promise((onload, onerror) => document.head.append(Object.assign(
    document.createElement("script"), {src: "/babylonjs/babylon.js", onload, onerror})));
BABYLON.ExrLoaderGlobalConfiguration.FFLATEUrl = "/fflate/umd/index.js";  // not from a CDN
const canvas = Object.assign(document.createElement("canvas"), {width: SIDE, height: SIDE});
const engine = new BABYLON.Engine(canvas);
async function pictures(load) {
    const scene = new BABYLON.Scene(engine);
    const camera = new BABYLON.FreeCamera("eye", BABYLON.Vector3.Zero(), scene);
    camera.fov = FOV_DEG * Math.PI / 180;
    await load(scene);
    await new Promise((ready, fail) => {
        scene.executeWhenReady(ready);
        BABYLON.Logger.OnNewCacheEntry = entry => entry.includes("color:red") && fail(entry);
        setTimeout(() => fail(`never ready: ${load}`), 90000);
    });
    const taken = VIEWS.map(([yaw, pitch]) => {
        camera.rotation.set(-pitch, yaw, 0);
        scene.render();
        return canvas.toDataURL();
    });
    scene.dispose();
    return taken;
}
"""
BLUR = """
scene.meshes[0].material.microSurface = 1 - %s;
scene.meshes[0].material.brdf.useEnergyConservation = false;  // which would brighten it
"""
WHITE_CARD = """
const card = BABYLON.MeshBuilder.CreatePlane("card", {}, scene);
card.parent = scene.activeCamera;
card.position.z = 2;
card.material = Object.assign(
    new BABYLON.PBRMaterial("white", scene), {metallic: 0, roughness: 1, metallicF0Factor: 0});
"""
# The scene that `check_shadow` expects, lit by the printed light alone.
THREE_SHADOW = """
scene.environment = null;
renderer.toneMapping = THREE.NoToneMapping;
const white = new THREE.MeshLambertMaterial();
const floor = new THREE.Mesh(new THREE.PlaneGeometry(8, 8).rotateX(-Math.PI / 2), white);
const ball = new THREE.Mesh(new THREE.SphereGeometry(0.3), white);
ball.position.y = 1;
ball.castShadow = floor.receiveShadow = true;
scene.add(floor, ball);
const above = new THREE.OrthographicCamera(-2, 2, 2, -2);
above.position.y = 0.5;
above.rotation.x = -Math.PI / 2;
scene.userData.camera = above;
"""
BABYLON_SHADOW = """
scene.environmentTexture = null;
scene.imageProcessingConfiguration.toneMappingEnabled = false;
const floor = BABYLON.MeshBuilder.CreateGround("floor", {width: 8, height: 8}, scene);
floor.material = Object.assign(
    new BABYLON.PBRMaterial("white", scene), {metallic: 0, roughness: 1, metallicF0Factor: 0});
floor.receiveShadows = true;
const ball = BABYLON.MeshBuilder.CreateSphere("ball", {diameter: 0.6}, scene);
ball.position.y = 1;
shadows.addShadowCaster(ball);
sun.shadowMinZ = -10;
sun.shadowMaxZ = 10;
scene.activeCamera = Object.assign(
    new BABYLON.FreeCamera("above", new BABYLON.Vector3(0, 0.5, 0), scene),
    {mode: 1, minZ: 0.1, orthoLeft: -2, orthoRight: 2, orthoTop: 2, orthoBottom: -2});
scene.activeCamera.rotation.x = Math.PI / 2;
"""
ENGINES = {
    "three": (["three@0.187.0"], THREE),
    "babylon": (["babylonjs@9.35.0", "fflate@0.8.2"], BABYLON),
}
IMPORTS = {"three": "/three/build/three.module.js", "three/addons/": "/three/examples/jsm/"}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Gives the folder of an npm package, which is installed when first asked for."""
    npm = shutil.which("npm") or pytest.skip("needs npm, to install three.js and Babylon.js")
    prefix = tmp_path_factory.mktemp("npm")

    def install(package):
        name = package.partition("@")[0]
        folder = prefix / name / "node_modules" / name
        if not folder.exists():
            options = ["--no-save", "--ignore-scripts", "--no-audit", "--prefer-offline"]
            command = [npm, "install", *options, "--prefix", prefix / name, package]
            result = subprocess.run(command, capture_output=True, text=True, timeout=300)
            if result.returncode:
                pytest.skip(f"npm could not install {package}: {result.stderr}")
        return folder

    return install


def engine_views(engine, installed, folder, codes):
    """For each piece of loading code, the engine's picture of each of VIEWS."""
    packages, harness = ENGINES[engine]
    script = f"const SIDE = {SIDE}, FOV_DEG = {FOV_DEG}, VIEWS = {np.radians(VIEWS).tolist()};"
    script += harness + "const taken = {};"
    for name, code in codes.items():
        inline = re.sub(r"import (\{.*\}) from (.*);", r"const \1 = await import(\2);", code)
        script += f"taken[{json.dumps(name)}] = await pictures(async scene => {{\n{inline}\n}});"
    files = {path.name: path for path in (*map(installed, packages), *folder.iterdir())}
    taken = run_script(script + "return taken;", files, IMPORTS)
    return {name: np.array([from_data_url(url) for url in urls]) for name, urls in taken.items()}


def from_data_url(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB"))


def our_views(sky, **options):
    options |= {"scene": "panorama", "size": (SIDE, SIDE), "fov": FOV_DEG}
    return np.array([render(sky, yaw=yaw, pitch=pitch, **options) for yaw, pitch in VIEWS])


def bright(directions):
    """Up to four times white, so a file that cuts it off, or is read as sRGB, looks different."""
    return 6.5 * sky_formula(directions) ** 3


def scores_db(engine, installed, folder, cases):
    codes = {out: convert(sky, folder / out, engine=engine) for out, sky in cases.items()}
    theirs = engine_views(engine, installed, folder, codes)
    return {out: min(map(psnr, theirs[out], our_views(sky))) for out, sky in cases.items()}


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_the_engine_shows_our_view_with_no_turn(engine, installed, tmp_path):
    plain, hdr = load_sky(formula_faces(64)), load_sky(formula_panorama(256, np.float32, bright))
    cases = {"""a "name's" `${1}` #é""": plain, "8.jpg": plain, "8.dds": plain}
    cases |= {"hdr": hdr, "float.hdr": hdr, "float.exr": hdr}
    scores = scores_db(engine, installed, tmp_path, cases)
    assert {out: score for out, score in scores.items() if score < 32} == {}


@pytest.mark.slow
def test_three_draws_a_compressed_cube(installed, tmp_path):
    plain, hdr = load_sky(formula_faces(64)), load_sky(formula_faces(64, np.float32, bright))
    cases = {"bc7": (plain, "bc"), "bc6h": (hdr, "bc"), "astc": (plain, "astc")}
    codes = {
        out: convert(sky, tmp_path / out, engine="three", compress=compress)
        for out, (sky, compress) in cases.items()
    }
    theirs = engine_views("three", installed, tmp_path, codes)
    scores = {out: min(map(psnr, theirs[out], our_views(sky))) for out, (sky, _) in cases.items()}
    assert {out: score for out, score in scores.items() if score < 38} == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "scene"), [("three", THREE_SHADOW), ("babylon", BABYLON_SHADOW)], ids=list(ENGINES)
)
def test_the_printed_light_casts_the_suns_shadow(engine, scene, installed, tmp_path):
    code = convert(sunny_sky(), tmp_path / "sky", engine=engine, face_size=16)
    check_shadow(engine_views(engine, installed, tmp_path, {"sun": code + scene})["sun"][0])


@pytest.mark.slow
def test_babylon_lights_with_our_prefiltered_files(installed, tmp_path):
    def uneven(directions):
        return 0.02 + 0.9 * np.maximum(directions @ [0.6, 0.64, -0.48], 0)[..., None] ** [1, 2, 4]

    def written(name, formula, prefilter):
        sky = formula_faces(64, np.float32, formula)
        options = {"engine": "babylon", "prefilter": prefilter, "tonemap": "none"}
        return convert(sky, tmp_path / name, **options)

    specular = written("specular.dds", uneven, "specular")
    codes = {str(roughness): specular + BLUR % roughness for roughness in (2 / 3, 1)}
    # From another sky, as Babylon.js would otherwise work out the same light by itself.
    diffuse = written("diffuse.dds", lambda d: 0.4 + 0.3 * d, "diffuse")
    codes["diffuse"] = specular + diffuse + WHITE_CARD
    theirs = engine_views("babylon", installed, tmp_path, codes)

    rays = np.array([view_rays((SIDE, SIDE), *view, fov=FOV_DEG) for view in VIEWS])[:, ::4, ::4]
    for roughness in (2 / 3, 1):
        expected = encode(ggx_average(uneven, rays, roughness, 4000))
        assert psnr(theirs[str(roughness)][:, ::4, ::4], expected) >= 32
    normals = -np.array([camera_axes(*view)[2] for view in VIEWS])
    assert psnr(theirs["diffuse"][:, SIDE // 2, SIDE // 2], encode(0.4 + 0.2 * normals)) >= 32
