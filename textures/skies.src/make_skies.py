"""Regenerate the built-in skies in textures/."""

import argparse
from collections.abc import Callable
from functools import cache
from pathlib import Path

from skies.debug import draw_face
from skies.files import develop, write_exr, write_image
from skies.lighting import AFTERNOON, SUNSET, Lighting
from skies.mesh import Floats
from skies.render import DRAFT, FINAL, Renderer
from skies.room import Room
from skies.views import FACES, View, stitch_panorama, without_margin
from skies.world import build_world

TEXTURES = Path(__file__).resolve().parent.parent
DEBUG_FACE_PX = 512

shared_world = cache(build_world)


def render_faces(lighting: Lighting, size_px: int, draft: bool) -> dict[View, Floats]:
    renderer = Renderer(shared_world(), lighting, DRAFT if draft else FINAL)
    images = {}
    for name, (yaw_deg, pitch_deg) in FACES.items():
        print(f"  {name}", flush=True)
        view = View(yaw_deg, pitch_deg, size_px)
        images[view] = renderer.render(view)
    return images


def make_default(folder: Path, draft: bool) -> None:
    images = render_faces(AFTERNOON, 512 if draft else 1536, draft)
    for name, image in zip(FACES, images.values(), strict=True):
        write_image(folder / "default" / f"{name}.jpg", develop(without_margin(image)))


def make_sunset(folder: Path, draft: bool) -> None:
    images = render_faces(SUNSET, 512 if draft else 1152, draft)
    write_exr(folder / "sunset.exr", stitch_panorama(images, 1536 if draft else 3072))


def make_room(folder: Path, draft: bool) -> None:
    room = Room(draft)
    for name, (yaw_deg, pitch_deg) in FACES.items():
        image = develop(room.render(View(yaw_deg, pitch_deg, 512 if draft else 1280)))
        write_image(folder / "room" / f"{name}.jpg", image, quality=88)


def make_debug(folder: Path, draft: bool) -> None:
    for name in FACES:
        write_image(folder / "debug" / f"{name}.png", draw_face(name, DEBUG_FACE_PX))


SKIES: dict[str, Callable[[Path, bool], None]] = {
    "debug": make_debug,
    "default": make_default,
    "room": make_room,
    "sunset": make_sunset,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SKIES, help="make one sky instead of all")
    parser.add_argument("--draft", action="store_true", help="small and noisy, but quick")
    parser.add_argument("--out", type=Path, default=TEXTURES, help="the folder to write to")
    options = parser.parse_args()
    for name in [options.only] if options.only else SKIES:
        print(name, flush=True)
        SKIES[name](options.out, options.draft)


if __name__ == "__main__":
    main()
