"""The real window's frame rate while the sun moves: `python moving_sun.py [OPTION=VALUE...]`.

The sun of `atmosphere` is moved before every frame, as a drag moves it; with `scene=day`, the time
moves it. This prints the new skies shown each second, the CPU time that each took on all cores, and
the middle detail of their drafts. It needs a display.
"""

import json
import sys
import time
from statistics import median

import wgpu

from wgpu_skybox import show
from wgpu_skybox.viewer.viewer import Viewer

WARM_UP_S, MEASURED_S = 5.0, 10.0
SUN_DEG_PER_S = 2.0


def main() -> None:
    draw, started_s, new_skies, last = Viewer._draw, [], [], [None]

    def counting(viewer: Viewer, target: wgpu.GPUTextureView, elapsed_s: float) -> bool:
        if not viewer.picture.screen.shown:
            return draw(viewer, target, elapsed_s)
        started_s.append(time.perf_counter())
        since_s = started_s[-1] - started_s[0]
        if "sun" in viewer.session.settings:
            viewer.session.change(sun=(20, 30 - SUN_DEG_PER_S * since_s))
        draw(viewer, target, elapsed_s)
        formula = viewer.picture.screen.shown.scene.sky.formula
        if since_s > WARM_UP_S and formula.sun != last[0]:
            new_skies.append((time.perf_counter(), time.process_time(), formula.detail))
        last[0] = formula.sun
        if since_s > WARM_UP_S + MEASURED_S:
            viewer._host.close()
        return True

    Viewer._draw = counting
    options = dict(word.split("=") for word in sys.argv[1:])
    show("atmosphere", **{"scene": "panorama", "size": "960x540"} | options)
    wall_s, cpu_s, details = zip(*new_skies, strict=True)
    count = len(new_skies) - 1
    result = {
        "fps": round(count / (wall_s[-1] - wall_s[0]), 1),
        "cpu_ms": round(1000 * (cpu_s[-1] - cpu_s[0]) / count),
        "detail": median(details),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
