"""Write the files that the site's live page loads. Its shaders come from examples/tutorial.py."""

import runpy
import shutil
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
SHADERS = {"common": "COMMON_WGSL", "skybox": "SKYBOX_WGSL", "mirror": "MIRROR_WGSL"}
MAX_FACE_SIZE = 768  # about one texel for each pixel of a picture that is 450 pixels high


def write_assets(folder: Path) -> None:
    """Write the scripts, style sheet, shaders, sky and still picture. This needs no GPU."""
    tutorial = runpy.run_path(str(ROOT / "examples/tutorial.py"))
    folder.mkdir(parents=True, exist_ok=True)
    for path in [*ROOT.glob("site/live/*.js"), ROOT / "site/live/live.css"]:
        shutil.copyfile(path, folder / path.name)
    for name, constant in SHADERS.items():
        (folder / f"{name}.wgsl").write_bytes(tutorial[constant].lstrip("\n").encode())
    for name, face in zip(tutorial["FACE_NAMES"], tutorial["default_faces"](), strict=True):
        # One of the tutorial's own mips, so that both programs sample the same colours.
        mip = next(mip for mip in tutorial["make_mips"](face) if len(mip) <= MAX_FACE_SIZE)
        small = Image.fromarray(mip).convert("RGB")
        small.save(folder / f"{name}.jpg", quality=85, subsampling="4:4:4", optimize=True)
    with Image.open(ROOT / "docs/images/the-tutorial.jpg") as still:
        still.save(folder / "still.jpg", quality=75, optimize=True, progressive=True)
