"""A sunlit salon, painted on the inside of a box. North is -Z and east is +X."""

import numpy as np
from numpy.typing import ArrayLike

from .gpu import Gpu, Pass
from .mesh import Floats
from .views import View

SIZE = np.array([14.0, 8.0, 18.0])  # `--room 14,8,18`
CENTRE = np.array([0.0, 3.0, 0.0])  # The floor is at y = -1. The sky is shot from here.
BOUNCES = 4
GLOW_MAP_PX = 128


class Room:
    """Works out the light once, and then draws views from any point inside."""

    def __init__(self, draft: bool = False) -> None:
        self._gpu = gpu = Gpu()
        light_map_px = 32 if draft else 64
        constants: dict[str, ArrayLike] = {
            "PI": np.pi,
            "HALF_SIZE": SIZE / 2,
            "LIGHT_MAP_PX": light_map_px,
            "GLOW_MAP_PX": GLOW_MAP_PX,
            "RAYS": 256 if draft else 2048,
            "SAMPLES": 3 if draft else 5,
        }
        glow, gather, self._view = (
            Pass(gpu, constants, "room_shapes", "room_decor", "room_box", name)
            for name in ("room_glow", "room_gather", "room_view")
        )
        gpu.inputs["blend"] = gpu.device.create_sampler(mag_filter="linear", min_filter="linear")
        gpu.inputs["light_map"] = gpu.texture((6 * light_map_px, light_map_px))
        gpu.inputs["glow_map"] = gpu.texture((6 * GLOW_MAP_PX, GLOW_MAP_PX))
        gathered = gpu.texture((6 * light_map_px, light_map_px))
        for _ in range(BOUNCES):
            glow.draw(gpu.inputs["glow_map"])
            gather.draw(gathered)
            gpu.inputs["light_map"] = gpu.upload(_smoothed(gpu.download(gathered)))

    def render(self, view: View, eye: ArrayLike = CENTRE) -> Floats:
        """Draw a view in linear light, with no margin."""
        gpu, camera = self._gpu, np.zeros((4, 4))
        camera[:3, :3], camera[3] = view.axes, (*(np.asarray(eye) - CENTRE), view.size_px)
        gpu.inputs["camera"] = gpu.buffer(camera, "UNIFORM")
        target = gpu.texture((view.size_px, view.size_px))
        self._view.draw(target)
        return gpu.download(target)


def _smoothed(light_map: Floats) -> Floats:
    """Blur the grain out of each side, without mixing one side with the next."""
    sides = light_map.reshape(6, -1, *light_map.shape[1:])
    for _ in range(2):
        padded = np.pad(sides, ((0, 0), (1, 1), (0, 0), (0, 0)), mode="edge")
        sides = ((padded[:, :-2] + 2 * sides + padded[:, 2:]) / 4).swapaxes(1, 2)
    return sides.reshape(light_map.shape)
