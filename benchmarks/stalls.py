"""The longest gap between the window's frames while it does long work: `python stalls.py`.

A real viewer, with its panel, draws on an offscreen canvas as fast as it can. Each change is made
twice, with a new sky and a new mesh, so only the first time includes the driver's compiling.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import numpy as np
import trimesh
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import convert, load_sky
from wgpu_skybox.gpu.device import get_device
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.viewer.actions import Actions
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

SIZE = (960, 540)


def changes(folder: Path) -> dict[str, Callable[[Actions], None]]:
    convert("default", folder / "small.png", width=2048)
    Image.open(folder / "small.png").resize((8192, 4096)).save(folder / "8k.jpg", quality=90)
    ring = trimesh.creation.torus(1, 0.4, 720, 230)
    copies = []
    for index in range(4):
        ring.vertices += np.random.default_rng(index).normal(0, 1e-4, ring.vertices.shape)
        copies.append(str(folder / f"ring{index}.obj"))
        ring.export(copies[-1])
    megabytes = Path(copies[0]).stat().st_size / 1e6

    def glass_mesh(actions: Actions) -> None:
        actions.change(material="glass")
        actions.open([copies.pop()])

    return {
        "the first rough material": lambda actions: actions.change(material="metal"),
        "entering `materials`": lambda actions: actions.change(scene="materials"),
        f"a {megabytes:.0f} MB OBJ": lambda actions: actions.open([copies.pop()]),
        "the same in glass": glass_mesh,
        "sampling a panorama": lambda actions: actions.change(sampling="equirect"),
        "another sky, 8192 wide": lambda actions: actions.open([str(folder / "8k.jpg")]),
    }


def longest_gap_s(viewer: Viewer) -> tuple[float, float]:
    """Until the picture is whole. Also return how long that took."""
    ends_s, work, is_finished = [time.perf_counter()], viewer.picture.work, False

    def noting_the_end() -> bool:
        nonlocal is_finished
        is_finished = work()
        return is_finished

    with mock.patch.object(viewer.picture, "work", noting_the_end):
        while viewer.opener.is_busy or not is_finished:
            viewer.canvas.draw()
            ends_s.append(time.perf_counter())
    return float(np.diff(ends_s).max()), ends_s[-1] - ends_s[0]


def main() -> None:
    device, canvas = get_device(), RenderCanvas(size=SIZE)
    session = Session(load_sky("default"), ShowOptions.parse(size=SIZE))
    viewer = Viewer(Host(canvas), device, session)
    viewer.add_panel()
    start, session.clock.is_paused = session.options, True
    print(f"{device.adapter.summary}\nLongest gap between frames at 960x540, and the whole wait")
    with tempfile.TemporaryDirectory() as folder:
        for name, change in changes(Path(folder)).items():
            line = f"  {name:28}"
            for turn in ("compiling", "compiled"):
                session.restore(start)
                session.change_sky(load_sky("default"), ReadingOptions())
                longest_gap_s(viewer)
                change(viewer.actions)
                gap_s, total_s = longest_gap_s(viewer)
                line += f"{turn}: {gap_s:.2f} s of {total_s:4.1f}    "
            print(line, flush=True)


if __name__ == "__main__":
    main()
