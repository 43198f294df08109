"""Any sky as the skybox of pygfx, which by itself takes only six faces. Needs `pip install pygfx`.

python examples/pygfx_sky.py photo.jpg           a window
python examples/pygfx_sky.py photo.jpg out.png   one frame, with no window
"""

import sys

import numpy as np
import pygfx as gfx
from PIL import Image

from wgpu_skybox import to_array

if len(sys.argv) > 2:
    from rendercanvas.offscreen import RenderCanvas, loop
else:
    from rendercanvas.glfw import RenderCanvas, loop


def skybox(source: str) -> gfx.Background:
    # pygfx negates X to look up a cube map, and we negate Z. The two differ by half a turn.
    faces = to_array(source, to="faces", sky_rotation=180)
    if faces.dtype.kind == "f":  # linear light, but pygfx reads every background as sRGB
        faces = np.where(faces < 0.0031308, 12.92 * faces, 1.055 * faces ** (1 / 2.4) - 0.055)
    cube = gfx.Texture(faces, dim=2, size=(*faces.shape[1:3], 6))
    return gfx.Background(None, gfx.BackgroundSkyboxMaterial(map=cube))


scene = gfx.Scene()
scene.add(skybox(sys.argv[1] if len(sys.argv) > 1 else "default"))

canvas = RenderCanvas(size=(960, 540))
renderer = gfx.WgpuRenderer(canvas)
camera = gfx.PerspectiveCamera(fov=75)
gfx.OrbitController(camera, register_events=renderer)

canvas.request_draw(lambda: renderer.render(scene, camera))
if len(sys.argv) > 2:
    Image.fromarray(canvas.draw()).save(sys.argv[2])
else:
    loop.run()
