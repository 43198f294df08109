"""Draw the pictures in docs/how-to/ by running the pages' own commands and code.

Run `python tools/draw_how_tos.py`. It needs PyAV, the `video` extra.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parents[1]
PAGES = ROOT / "docs" / "how-to"
PICTURES = ROOT / "docs" / "images" / "how-to"
WIDTH = 900
GAP = 6
FACES = ("px", "nx", "py", "ny", "pz", "nz")

Row = dict[str, str]  # the label of each picture, and its file


def run(command: str, folder: Path) -> None:
    """Run a `wgpu-skybox` or `python` command in `folder`."""
    program, *arguments = shlex.split(command)
    script = [str(ROOT / "run.py")] if program == "wgpu-skybox" else []
    subprocess.run([sys.executable, *script, *arguments], cwd=folder, check=True)


def follow(page: str, folder: Path, last_step: int) -> None:
    """Run a page's commands up to the end of a step, leaving out those that open a window."""
    text = (PAGES / f"{page}.md").read_text(encoding="utf-8").partition(f"## {last_step + 1}.")[0]
    for command in re.findall(r"^wgpu-skybox (?:convert |.* --record ).*", text, re.MULTILINE):
        run(command, folder)


def photo_to_game_sky(folder: Path) -> list[Row]:
    follow("photo-to-game-sky", folder, last_step=2)
    return [{"photo.jpg": "photo.jpg"}, {f"{face}.jpg": f"sky/{face}.jpg" for face in FACES}]


def fix_a_scrambled_skybox(folder: Path) -> list[Row]:
    follow("fix-a-scrambled-skybox", folder, last_step=3)
    for name in ("scrambled", "fixed"):
        as_named = ",".join(FACES)
        run(f"wgpu-skybox convert {name} {name}.png --to cross --face-order {as_named}", folder)
        with Image.open(folder / f"{name}.png") as cross:
            top_and_sides = cross.crop((0, 0, cross.width, cross.height * 2 // 3))
        top_and_sides.save(folder / f"{name}.png")
    return [{"scrambled": "scrambled.png"}, {"fixed": "fixed.png"}]


def sky_in_your_program(folder: Path) -> list[Row]:
    shutil.copy(ROOT / "examples/own_program.py", folder)
    for sky in ("sunset", "default"):
        run(f"python own_program.py {sky} {sky}.png", folder)
    return [{"sunset": "sunset.png", "default": "default.png"}]


def views_from_a_video(folder: Path) -> list[Row]:
    follow("views-from-a-video", folder, last_step=2)
    run("wgpu-skybox convert clip.mp4 frame.png --time 0", folder)
    views = {f"view_{k}: yaw {90 * k}°": f"views/view_{k}/clip_000000.jpg" for k in range(4)}
    return [{"clip.mp4": "frame.png"}, views]


def labelled(path: Path, label: str, width: int) -> Image.Image:
    with Image.open(path) as original:
        height = round(width * original.height / original.width)
        picture = original.convert("RGB").resize((width, height), Image.Resampling.LANCZOS)
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(20)
    right = pen.textlength(label, font) + 12
    pen.rectangle((0, 0, right, 28), fill="black")
    pen.text((6, 2), label, fill="white", font=font)
    return picture


def contact_sheet(rows: list[Row], folder: Path) -> Image.Image:
    """Stack the rows, with each one's pictures scaled to share the width."""
    placed: list[tuple[Image.Image, tuple[int, int]]] = []
    top = 0
    for row in rows:
        stride = (WIDTH + GAP) // len(row)
        pictures = [labelled(folder / file, label, stride - GAP) for label, file in row.items()]
        placed += [(picture, (column * stride, top)) for column, picture in enumerate(pictures)]
        top += pictures[0].height + GAP
    sheet = Image.new("RGB", (WIDTH, top - GAP))
    for picture, corner in placed:
        sheet.paste(picture, corner)
    return sheet


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    for draw in (
        photo_to_game_sky,
        fix_a_scrambled_skybox,
        sky_in_your_program,
        views_from_a_video,
    ):
        with tempfile.TemporaryDirectory() as name:
            sheet = contact_sheet(draw(Path(name)), Path(name))
        sheet.save(PICTURES / f"{draw.__name__.replace('_', '-')}.jpg", quality=80, optimize=True)


if __name__ == "__main__":
    main()
