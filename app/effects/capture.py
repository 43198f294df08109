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
    """Return a 90° camera for each cube face, oriented so that its image needs no flipping."""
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
        # Draw each face here and then copy it: on some drivers, an MSAA resolve straight into a
        # cube face always writes to face 0.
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
