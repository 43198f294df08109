"""Bundle the JavaScript that runs a lesson in its page, from site/lesson/ and npm's packages."""

import hashlib
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from site_common import ROOT, SiteError
from wgsl_in_python import IS_WGSL_PATTERN

FOLDER = "run"  # on the site


def write_assets(folder: Path) -> None:
    modules = node_modules()
    command: list[str | Path] = [
        _program("npx"),
        "--offline",
        "esbuild",
        *(ROOT / "site/lesson" / name for name in ("start.js", "worker.js", "lesson.css")),
        "--bundle",
        "--splitting",
        "--format=esm",
        "--minify",
        "--sourcemap",
        f"--outdir={folder}",
    ]
    # Through a file, as a Windows shell would read the pattern's | as a pipe.
    with tempfile.TemporaryDirectory() as scratch:
        constants = Path(scratch, "constants.js")
        constants.write_text(f"export const IS_WGSL_PATTERN = {json.dumps(IS_WGSL_PATTERN)};")
        run([*command, f"--inject:{constants}"], modules.parent, {"NODE_PATH": str(modules)})
    # The figures are plain modules, and need no bundling.
    stills = shutil.ignore_patterns("stills")
    shutil.copytree(ROOT / "site/figures", folder / "figures", ignore=stills)
    (folder / "LICENSES.txt").write_text(_licences(modules), encoding="utf-8")


def node_modules() -> Path:
    """The packages that site/package-lock.json pins. They are installed once, under build/."""
    pins = hashlib.sha256((ROOT / "site/package-lock.json").read_bytes()).hexdigest()[:12]
    folder = ROOT / "build" / f"npm-{pins}"
    if not (folder / "node_modules/.package-lock.json").exists():  # npm writes that last
        folder.mkdir(parents=True, exist_ok=True)
        for name in ("package.json", "package-lock.json"):
            shutil.copy(ROOT / "site" / name, folder)
        run([_program("npm"), "ci", "--no-audit", "--no-fund"], folder)
    return folder / "node_modules"


def run(command: list[str | Path], folder: Path, environment: dict[str, str] | None = None) -> None:
    variables = os.environ | (environment or {})
    result = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    if result.returncode:
        words = " ".join(Path(part).name for part in command[:4])
        raise SiteError(f"{words} failed:\n{result.stderr}")


def _program(name: str) -> str:
    if not (found := shutil.which(name)):
        raise SiteError(f"the lessons' editor is fetched and bundled with {name}; install Node.js")
    return found


def _licences(modules: Path) -> str:
    files = sorted([*modules.glob("*/LICENSE*"), *modules.glob("@*/*/LICENSE*")])
    texts = [f"{file.parent.name}\n\n{file.read_text(encoding='utf-8')}" for file in files]
    pyodide = "Pyodide is under the Mozilla Public License 2.0: https://github.com/pyodide/pyodide"
    return "\n\n".join([pyodide, *texts])
