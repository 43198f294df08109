"""The same work, written as each peer's documentation suggests. Each imports only what it needs.

python peers.py view PHOTO OUT
python peers.py faces SIZE FOLDER PHOTO...
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

FACES = ("px", "nx", "py", "ny", "pz", "nz")


def pygfx_frames(folder: str, size: tuple[int, int]) -> Callable[[float], Any]:
    """The tutorial's frame, with antialiasing off and a pixel ratio of 1."""
    import pygfx as gfx
    from PIL import Image
    from rendercanvas.offscreen import RenderCanvas

    faces = np.stack([np.asarray(Image.open(Path(folder, f"{face}.jpg"))) for face in FACES])
    cube_map = gfx.Texture(faces, dim=2, size=(*faces.shape[1:3], 6), generate_mipmaps=True)
    cube = gfx.Mesh(gfx.box_geometry(2, 2, 2), gfx.MeshBasicMaterial(env_map=cube_map))
    scene = gfx.Scene()
    scene.add(gfx.Background(None, gfx.BackgroundSkyboxMaterial(map=cube_map)), cube)
    camera = gfx.PerspectiveCamera(60, depth_range=(0.1, 10))
    # pygfx's angle of view is for the mean of width and height.
    camera.fov = np.degrees(2 * np.arctan(np.tan(np.pi / 6) * (1 + size[0] / size[1]) / 2))
    camera.aspect = size[0] / size[1]
    canvas = RenderCanvas(size=size, pixel_ratio=1)
    renderer = gfx.WgpuRenderer(canvas, pixel_ratio=1, ppaa="none", pixel_filter="nearest")
    canvas.request_draw(lambda: renderer.render(scene, camera))

    def frame(time_s: float) -> Any:
        # pygfx flips x to look up a cube map, and we flip z: its world is ours turned by 180°.
        camera.local.position = (-5 * np.cos(0.1 * time_s), 0, -5 * np.sin(0.1 * time_s))
        camera.look_at((0, 0, 0))
        (cx, cy), (sx, sy) = (f((0.05 * time_s, -0.1 * time_s)) for f in (np.cos, np.sin))
        cube.local.rotation = (sx * cy, cx * sy, sx * sy, cx * cy)
        return np.asarray(canvas.draw())[..., :3]

    return frame


def py360convert_view_array(panorama: Any) -> Any:
    """One 512² view, 90° across, at yaw 30 and pitch 10. It keeps its tables between calls."""
    import py360convert

    return [py360convert.e2p(panorama, 90, 30, 10, (512, 512))]


def py360convert_face_arrays(panorama: Any) -> Any:
    import py360convert

    faces = py360convert.e2c(panorama, 512, cube_format="dict")
    return [faces[key] for key in "RLUDFB"]


def py360convert_view(source: str, path: str) -> None:
    """1280×720 and 60° high, at yaw 30 and pitch 10."""
    import cv2
    import py360convert

    fov_deg = (np.degrees(2 * np.arctan(np.tan(np.pi / 6) * 16 / 9)), 60)
    view = py360convert.e2p(cv2.imread(source), fov_deg, 30, 10, (720, 1280))
    cv2.imwrite(path, view, [cv2.IMWRITE_JPEG_QUALITY, 92])


def py360convert_faces(source: str, size: int, folder: Path) -> None:
    """With OpenCV installed, py360convert uses it to sample."""
    import cv2
    import py360convert

    faces = py360convert.e2c(cv2.imread(source), size, cube_format="dict")
    folder.mkdir(exist_ok=True)
    for name, key in zip(FACES, "RLUDFB", strict=True):
        cv2.imwrite(f"{folder}/{name}.jpg", faces[key], [cv2.IMWRITE_JPEG_QUALITY, 92])


if __name__ == "__main__":
    if sys.argv[1] == "view":
        py360convert_view(*sys.argv[2:])
    else:
        size, folder, *photos = sys.argv[2:]
        for photo in photos:
            py360convert_faces(photo, int(size), Path(folder, Path(photo).stem))
