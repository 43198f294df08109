"""Any sky as pygfx's skybox, and as the light on its own materials. Needs `pip install pygfx`.

python examples/pygfx_sky.py sunset           a window
python examples/pygfx_sky.py sunset out.png   one frame, with no window
"""

import sys

import numpy as np
import pygfx as gfx
from PIL import Image

from wgpu_skybox import load_sky, to_array

if len(sys.argv) > 2:
    from rendercanvas.offscreen import RenderCanvas, loop
else:
    from rendercanvas.glfw import RenderCanvas, loop


def cube_map(sky, **options) -> gfx.Texture:
    # pygfx negates X to look up a cube map, and we negate Z. The two differ by half a turn.
    faces = to_array(sky, sky_rotation=180, **options)
    if faces.dtype.kind == "f":  # linear light, but pygfx reads every cube map as sRGB
        light = faces.astype(np.float32)
        faces = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return gfx.Texture(faces, dim=2, size=(*faces.shape[1:3], 6))


def metal(sky, color: str, roughness: float) -> gfx.Material:
    blurred = cube_map(sky, prefilter="specular", roughness=roughness)
    return gfx.MeshStandardMaterial(color=color, metalness=1, roughness=roughness, env_map=blurred)


def matte(sky, color: str) -> gfx.Material:
    blurred = cube_map(sky, prefilter="diffuse")
    return gfx.MeshStandardMaterial(color=color, metalness=0, roughness=1, env_map=blurred)


# pygfx asks for mips, which it would use as its blur. Each of our maps has the right blur already.
gfx.logger.addFilter(lambda record: "generate_mipmaps" not in record.getMessage())

sky = load_sky(sys.argv[1] if len(sys.argv) > 1 else "sunset")
scene = gfx.Scene()
scene.add(gfx.Background(None, gfx.BackgroundSkyboxMaterial(map=cube_map(sky))))
materials = [metal(sky, "#ffffff", 0.1), matte(sky, "#ffffff"), metal(sky, "#ffdb91", 0.4)]
for x, material in zip((-2.4, 0, 2.4), materials, strict=True):
    ball = gfx.Mesh(gfx.sphere_geometry(1, 96, 48), material)
    ball.local.x = x
    scene.add(ball)

canvas = RenderCanvas(size=(960, 540))
renderer = gfx.WgpuRenderer(canvas)
camera = gfx.PerspectiveCamera(fov=50)
camera.local.z = 7
camera.look_at((0, 0, 0))
gfx.OrbitController(camera, register_events=renderer)

canvas.request_draw(lambda: renderer.render(scene, camera))
if len(sys.argv) > 2:
    Image.fromarray(canvas.draw()).convert("RGB").save(sys.argv[2])
else:
    loop.run()
