"""Scores the live and the traced picture against a path tracer's, as docs/light.md reports them.

    python benchmarks/light.py FOLDER [--adapter NAME] [--samples N] [--only TEXT]

FOLDER holds `traced/cases.tsv`, with a name and our options on each line, and for each name the
reference `NAME.png` and a mask `NAME.mask.png`. Paths among the options start at FOLDER.
"""

import argparse
import csv
import math
import shlex
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from wgpu_skybox import load_sky, render


def keywords(options: str, folder: Path) -> dict[str, Any]:
    words = shlex.split(options)
    return {
        flag[2:].replace("-", "_"): folder / value if "/" in value else value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }


def score_db(frame: np.ndarray, reference: Path) -> float:
    """The PSNR of 8-bit sRGB, where the mask is white."""
    mask = np.asarray(Image.open(reference.with_suffix(".mask.png")).convert("L")) > 127
    errors = frame.astype(float) - np.asarray(Image.open(reference).convert("RGB"))
    return 10 * math.log10(255**2 / np.mean(errors[mask] ** 2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--adapter")
    parser.add_argument("--samples", type=int, default=256, help="0 leaves the tracer out")
    parser.add_argument("--only", default="", help="the cases whose names contain this")
    parser.add_argument("--save", type=Path, help="a folder for the pictures")
    arguments = parser.parse_args()

    with (arguments.folder / "traced" / "cases.tsv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    skies = {}
    print("| Case | three.js | Live | Traced |\n|---|--:|--:|--:|")
    for case in (case for case in cases if arguments.only in case["name"]):
        options = keywords(case["options"], arguments.folder) | {"adapter": arguments.adapter}
        if (path := options.pop("sky")) not in skies:
            skies[path] = load_sky(path)
        frames = {"live": render(skies[path], **options)}
        if arguments.samples and options["model"] != "none":
            del options["msaa"]
            frames["traced"] = render(skies[path], trace=arguments.samples, **options)
        reference = arguments.folder / "traced" / f"{case['name']}.png"
        scores = " | ".join(f"{score_db(frame, reference):.1f}" for frame in frames.values())
        print(f"| `{case['name']}` | {case['three_js_db']} | {scores} |", flush=True)
        for kind, frame in frames.items() if arguments.save else ():
            Image.fromarray(frame).save(arguments.save / f"{case['name']}.{kind}.png")


if __name__ == "__main__":
    main()
