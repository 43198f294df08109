"""What lies under the pointer: its direction, its place in the files, and the sky's light."""

from dataclasses import dataclass

import wgpu

from ..arrays import Floats
from ..directions import FACE_LABELS, face_from_direction, panorama_from_direction
from ..frames.drawer import Drawer
from ..gpu.readback import Readback
from ..gpu.textures import HALF, create_texture
from ..scene.camera import Camera, angles_from_direction
from ..scene.projections import ray_from_screen
from ..scene.scene import Scene


@dataclass(frozen=True)
class Reading:
    light: Floats  # linear RGB, before exposure and tone mapping
    place: str


class Probe:
    """Reads the sky by drawing it into one pixel, so the value is just what the shaders see."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._drawer = Drawer(device)  # its own, as the window's may be halfway through a frame
        texture = create_texture(device, "probe", (1, 1, 1), HALF)
        self._pixel, self._readback = texture.create_view(), Readback(device, texture)

    def read(self, scene: Scene, camera: Camera, pointer: tuple[float, float]) -> Reading | None:
        ray = ray_from_screen(camera, *pointer)
        if ray is None:
            return None
        in_sky = scene.turn[:3, :3] @ ray
        yaw, pitch = angles_from_direction(in_sky)
        narrow = Scene(sky=scene.sky, mesh=None, yaw=yaw, pitch=pitch, fov=0.002, distance=0)
        light = self._readback.read(encoder=self._drawer.encoded(self._pixel, narrow, 0))[0, 0]

        yaw, pitch = angles_from_direction(ray)
        (face, (s, t)), (u, v) = face_from_direction(in_sky), panorama_from_direction(in_sky)
        place = (
            f"yaw {yaw:.1f}°, pitch {pitch:.1f}°  ·  face {FACE_LABELS[face]} {s:.3f}, {t:.3f}"
            f"  ·  panorama {u:.3f}, {v:.3f}"
        )
        return Reading(light.astype(float), place)
