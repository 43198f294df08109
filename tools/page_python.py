"""Write the Python that runs in a lesson's page: Pyodide, numpy, the course and its skies.

python tools/page_python.py FOLDER     only gather our own modules there, so that mypy can read them
"""

import gzip
import io
import json
import shutil
import sys
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from page_scripts import node_modules, run
from PIL import Image
from site_common import ROOT

from wgpu_skybox.course.figures import all_diagrams
from wgpu_skybox.course.skies import FOLDER_NAMES, hdr_panorama, sky_folder

# These go with the version of Pyodide in site/package.json.
NUMPY_VERSION, PLATFORM, PYTHON_VERSION = "2.6.0rc1", "pyemscripten_2026_0_wasm32", "3.14"

_ONLY_FOR_JUPYTER = {"sheets.py"}
_NUMPY_EXTRAS = {"tests", "f2py", "include", "_pyinstaller"}  # half of its size


def write_assets(folder: Path) -> None:
    """site/lesson/worker.js reads these."""
    folder.mkdir(parents=True, exist_ok=True)
    pyodide = node_modules() / "pyodide"
    for name in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide-lock.json"):
        shutil.copy(pyodide / name, folder)
    ours = {name: path.read_bytes() for name, path in our_modules().items()}
    # Their names do not end in .gz, as some servers would then have the browser unpack them.
    large = {
        "interpreter.bin": (pyodide / "pyodide.asm.wasm").read_bytes(),
        "library.bin": _stored_zip(dict(_members(pyodide / "python_stdlib.zip"))),
        "packages.bin": _stored_zip(_numpy_files() | ours),
    }
    sizes = {
        name: (folder / name).write_bytes(gzip.compress(content, compresslevel=6, mtime=0))
        for name, content in large.items()
    }
    (folder / "sizes.json").write_text(json.dumps(sizes))
    _write_skies(folder / "skies")
    _write_diagrams(folder / "diagrams")


def our_modules() -> dict[str, Path]:
    """The course's own files, and those of site/python/, which win where both have a name."""
    course = [path for path in ROOT.glob("app/course/*.py") if path.name not in _ONLY_FOR_JUPYTER]
    stand_ins = ROOT / "site/python"
    return {f"wgpu_skybox/course/{path.name}": path for path in course} | {
        path.relative_to(stand_ins).as_posix(): path for path in stand_ins.rglob("*.py")
    }


def _numpy_files() -> dict[str, bytes]:
    folder, pattern = ROOT / "build", f"numpy-{NUMPY_VERSION}-*-{PLATFORM}.whl"
    if not any(folder.glob(pattern)):
        target = ["--only-binary=:all:", "--platform", PLATFORM, "--python-version", PYTHON_VERSION]
        run([sys.executable, "-m", "pip", "download", *target, f"numpy=={NUMPY_VERSION}"], folder)
    return {
        name: content
        for name, content in _members(next(folder.glob(pattern)))
        if _NUMPY_EXTRAS.isdisjoint(name.split("/")) and not name.endswith((".pyi", ".a"))
    }


def _members(archive: Path) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(archive) as file:
        yield from ((name, file.read(name)) for name in file.namelist())


def _stored_zip(files: Mapping[str, bytes]) -> bytes:
    """Compressed as a whole afterwards, it is smaller, and quicker to unpack in the page."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name])
    return content.getvalue()


def _write_skies(folder: Path) -> None:
    for name in FOLDER_NAMES:
        shutil.copytree(sky_folder(name), folder / name)
        files = sorted(path.name for path in sky_folder(name).iterdir())
        (folder / name / "index.json").write_text(json.dumps(files))
    np.savez_compressed(folder / "sunset.npz", light=hdr_panorama().astype(np.float16))


def _write_diagrams(folder: Path) -> None:
    folder.mkdir()
    index = {}
    for name, draw in all_diagrams().items():
        picture, files = draw(), {}
        for number, (caption, pixels) in enumerate(picture.rows[0].items()):
            files[caption] = f"diagrams/{name}-{number}.png"
            Image.fromarray(pixels).save(folder.parent / files[caption])
        index[name] = {"alt": picture.alt, "files": files}
    (folder / "index.json").write_text(json.dumps(index))


if __name__ == "__main__":
    for module, original in our_modules().items():
        copy = Path(sys.argv[1], module)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(original, copy)
