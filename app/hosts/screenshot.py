"""One frame, as an image file."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import wgpu

from ..color import with_depth
from ..export.files import check_fits, stored_dtype, write_image
from ..gpu.textures import HALF
from ..options.commands import ViewOptions
from ..scene.scene import Scene
from ..sky.dimness import warn_if_dim
from .offscreen import shared_offscreen


def save_screenshot(device: wgpu.GPUDevice, scene: Scene, options: ViewOptions, path: Path) -> None:
    """Save one frame. A float format gets linear light, tone-mapped only if the user asked."""
    check_fits(path, *options.size)
    scene = replace(scene, sky=scene.sky.at(options.time))
    dtype = stored_dtype(path.suffix, np.uint8)
    offscreen = shared_offscreen(device, HALF) if dtype.kind == "f" else shared_offscreen(device)
    if dtype.kind == "f":
        full_range = replace(scene.sky, base=None)  # drop an Ultra HDR photo's 8-bit version
        scene = replace(scene, sky=full_range, tonemap=options.tonemap)
        if "exposure" not in options.given:  # keep a built-in shader's fixed units
            scene = replace(scene, exposure=0.0, follows_sky=False)
    frame = offscreen.render(scene, options.size, options.time, drawn_once=True)
    write_image(with_depth(frame, dtype), path, force=options.force)
    warn_if_dim(scene.sky, options.exposure, scene.tonemap)
