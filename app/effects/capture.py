"""Drawing the scene six times, at 90°, into a cube map."""

from collections.abc import Iterator

import numpy as np
import wgpu

from ..arrays import Floats
from ..bake.mips import MipChain
from ..directions import FACE_AXES
from ..gpu.commands import Commands
from ..gpu.textures import HALF, create_texture, cube_view
from ..scene.camera import Camera


def face_cameras(centre: Floats, far: float) -> list[Camera]:
    """Each looks at a face's centre, with that face's right on its right: nothing is flipped."""
    cameras = []
    for right, down, forward in FACE_AXES:
        pose = np.eye(4)
        pose[:3] = np.column_stack([right, -down, -forward, centre])
        cameras.append(Camera(pose, fov_y_deg=90, aspect=1, far=far))
    return cameras


class Capture:
    def __init__(self, device: wgpu.GPUDevice, size: int, mip_count: int) -> None:
        self.size = size
        self.texture = create_texture(device, "capture", (size, size, 6), HALF, mip_count)
        self.view = cube_view(self.texture)
        self._mips = MipChain(device, self.texture)
        # Resolving samples straight into a cube's face lands in face 0 on some drivers.
        self._flat = create_texture(device, "captured face", (size, size, 1), HALF).create_view()

    def faces(
        self, commands: Commands, centre: Floats, far: float
    ) -> Iterator[tuple[Camera, wgpu.GPUTextureView]]:
        """Yield a camera and a target for each face. What is drawn there goes into the cube."""
        for face, camera in enumerate(face_cameras(centre, far)):
            yield camera, self._flat
            commands.encoder().copy_texture_to_texture(
                {"texture": self._flat.texture},
                {"texture": self.texture, "origin": (0, 0, face)},
                (self.size, self.size, 1),
            )
        self._mips.encode(commands)
