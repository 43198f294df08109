"""Draw the default sky as each kind of picture in docs/skies.md: `python -m tools.draw_lenses`."""

from pathlib import Path

import numpy as np
from PIL import Image

from app import to_array
from app.arrays import Pixels
from app.directions import panorama_from_direction, texel_centres
from app.layouts.cylinder import Cylinder
from app.layouts.dual_fisheye import DualFisheye
from app.layouts.equirect import Equirect
from app.layouts.extent import LEVEL_POSE, Pose, canvas_from_world
from app.layouts.layout import Lens
from app.layouts.table import GRIDS

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images" / "kinds"
OVERSAMPLING = 4


def photograph(
    sphere: Pixels, lens: Lens, width: int, height: int, pose_deg: Pose = LEVEL_POSE
) -> Pixels:
    uv = texel_centres(OVERSAMPLING * width, OVERSAMPLING * height)
    world = lens.direction_from_uv(uv) @ canvas_from_world(pose_deg)
    is_lit = np.isfinite(world[..., :1])
    last = np.array(sphere.shape[1::-1]) - 1
    place = panorama_from_direction(np.where(is_lit, world, 1)) * last
    column, row = np.moveaxis(np.rint(place).astype(int), -1, 0)
    return np.asarray(Image.fromarray(sphere[row, column] * is_lit).reduce(OVERSAMPLING))


def main() -> None:
    sphere = to_array("default", to="equirect", width=2048)
    eye = photograph(sphere, Equirect(), 160, 80)
    on_their_sides = photograph(sphere, DualFisheye(), 240, 120, (0, 90))
    pictures = {
        "sphere": photograph(sphere, Equirect(), 240, 120),
        "tilted": photograph(sphere, Equirect(), 240, 120, (10, 20)),
        "full-turn": photograph(sphere, Equirect().placed(3, 360), 240, 80),
        "dome": photograph(sphere, Equirect(height=0.5), 240, 60),
        "sweep": photograph(sphere, Cylinder().placed(3, 170), 240, 80),
        "stereo": np.vstack([eye, np.roll(eye, 1, axis=1)]),
        "dual-fisheye": photograph(sphere, DualFisheye(), 240, 120),
        "dual-fisheye-on-its-side": np.pad(on_their_sides, [(0, 15), (0, 0), (0, 0)]),
        "vr180": np.hstack([to_array(sphere, to="fisheye", width=120)] * 2),
        "eac": to_array(sphere, to="eac", width=240),
    }
    for name in ("fisheye", "dome-master", "mirror-ball", "angular", "octahedral", "equal-area"):
        pictures[name] = to_array(sphere, to=name, width=140)
    for name in GRIDS:
        pictures[name] = to_array("default", to=name, face_size=40)
    FOLDER.mkdir(exist_ok=True)
    for name, pixels in pictures.items():
        Image.fromarray(pixels).save(FOLDER / f"{name}.jpg", quality=92, subsampling=0)


if __name__ == "__main__":
    main()
