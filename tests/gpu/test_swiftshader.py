"""Each scene looks the same on SwiftShader, the Vulkan driver in Chromium, as on Mesa's llvmpipe.

A shader that leans on what WebGPU leaves undefined is likely to differ between two drivers.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from browser import chromium
from reference import formula_faces

from wgpu_skybox import load_sky, render
from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.gpu.device import get_device
from wgpu_skybox.options.picture import PICTURE

pytestmark = pytest.mark.linux  # llvmpipe is Linux's driver


def draw_all(adapter):
    sky = load_sky(formula_faces(32))
    return {
        scene: render(sky, scene=scene, size=(96, 64), time=3, adapter=adapter)
        for scene in PICTURE["scene"].choices
    }


@pytest.mark.slow
def test_each_scene_matches_llvmpipe(tmp_path):
    browser = chromium().resolve()
    folders = [browser.parent, Path("/usr/lib", browser.name)]  # Debian's command is a script
    drivers = [path for folder in folders for path in folder.glob("vk_swiftshader_icd.json")]
    if not drivers:
        pytest.skip(f"{browser} came without SwiftShader")
    try:
        get_device("llvmpipe")
    except SkyError:
        pytest.skip("no llvmpipe adapter (on Debian: mesa-vulkan-drivers)")

    # A process loads its Vulkan drivers once, so SwiftShader needs one of its own.
    only = dict.fromkeys(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"], str(drivers[0]))
    saved = tmp_path / "frames.npz"
    environment = os.environ | only | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, __file__, saved], env=environment, check=True)

    with np.load(saved) as frames:
        for name, expected in draw_all("llvmpipe").items():
            error = np.abs(frames[name].astype(int) - expected).max(axis=-1)
            assert expected.std() > 20, f"{name} is blank"
            # Drivers may round differently, and may disagree on the pixels along an outline.
            assert error.mean() < 1.5, name
            assert (error > 16).mean() < 0.015, name


if __name__ == "__main__":
    np.savez(sys.argv[1], **draw_all("swiftshader"))
