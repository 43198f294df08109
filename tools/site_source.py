"""Pack a checkout as a wheel and a zip, without writing into it."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

from pathspec import GitIgnoreSpec
from site_common import MANIFEST, SiteError

_BUILD_WHEEL = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"


@dataclass(frozen=True)
class Packed:
    """The names of the two files."""

    wheel: str
    source_zip: str


def pack(root: Path, folder: Path) -> Packed:
    """Write both files into `folder`."""
    names = source_files(root)
    folder.mkdir(parents=True)
    wheel = _build_wheel(root, names, folder)
    project, version = wheel.name.split("-")[:2]
    top = f"{project.replace('_', '-')}-{version}"
    with zipfile.ZipFile(
        folder / f"{top}.zip", "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for name in names:
            archive.write(root / name, f"{top}/{name}")
    return Packed(wheel=wheel.name, source_zip=f"{top}.zip")


def source_files(root: Path) -> list[str]:
    """What git tracks. Without git, as in an unpacked zip, what .gitignore does not exclude."""
    if not ((root / ".git").exists() and shutil.which("git")):
        return _files_not_ignored(root)
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True)
    if listing.returncode:
        raise SiteError(f"git could not list the source:\n{os.fsdecode(listing.stderr)}")
    return [name for name in os.fsdecode(listing.stdout).split("\0") if (root / name).is_file()]


def _files_not_ignored(root: Path) -> list[str]:
    rules = root / ".gitignore"
    lines = rules.read_text(encoding="utf-8").splitlines() if rules.exists() else []
    ignored = GitIgnoreSpec.from_lines([*lines, ".git"])
    names = []
    for folder, subfolders, files in os.walk(root):
        here = Path(folder).relative_to(root)
        is_site_or_environment = MANIFEST in files or "pyvenv.cfg" in files
        if is_site_or_environment or ignored.match_file(f"{here.as_posix()}/"):
            subfolders.clear()
        else:
            names += [(here / name).as_posix() for name in files]
    return sorted(name for name in names if not ignored.match_file(name))


def _build_wheel(root: Path, names: list[str], folder: Path) -> Path:
    # setuptools leaves its working files beside the source, and packs stale ones, so use a copy.
    with tempfile.TemporaryDirectory() as copy:
        for name in names:
            Path(copy, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, Path(copy, name))
        command = [sys.executable, "-c", _BUILD_WHEEL, str(folder.resolve())]
        result = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    if result.returncode:
        raise SiteError(f"setuptools could not build the wheel:\n{result.stderr}")
    return next(folder.glob("*.whl"))
