"""How many of a video's frames the real window shows: `python playback.py CLIP [OPTION=VALUE...]`.

It prints the frames shown each second, and the longest gap between two of the window's frames.
"""

import json
import sys
import time
from itertools import pairwise

import wgpu

from wgpu_skybox import show
from wgpu_skybox.viewer.viewer import Viewer

WARM_UP_S, MEASURED_S = 3.0, 6.0


def main() -> None:
    path, *words = sys.argv[1:]
    draw, drawn_s, new_s, last = Viewer._draw, [], [], [None]

    def counting(viewer: Viewer, target: wgpu.GPUTextureView, elapsed_s: float) -> bool:
        is_moving = draw(viewer, target, elapsed_s)
        shown = viewer.picture.screen.shown
        if shown and viewer.session.clock.time_s > WARM_UP_S:
            drawn_s.append(time.perf_counter())
            if (strips := shown.scene.sky.pixels.strips) is not last[0]:
                new_s.append(drawn_s[-1])
                last[0] = strips
            if drawn_s[-1] > drawn_s[0] + MEASURED_S:
                viewer._host.close()
        return is_moving

    Viewer._draw = counting
    show(path, **{"scene": "panorama", "size": "960x540"} | dict(w.split("=") for w in words))
    fps = (len(new_s) - 1) / (new_s[-1] - new_s[0])
    print(json.dumps({"fps": fps, "gap_s": max(b - a for a, b in pairwise(drawn_s))}))


if __name__ == "__main__":
    main()
