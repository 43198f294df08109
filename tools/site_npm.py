"""Fetch single files of npm packages, so that the site can serve them itself."""

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from site_common import ROOT, SiteError


def npm_file(package: str, name: str) -> Path:
    """A file of `package`, which includes its version. It is fetched once, and kept in build/."""
    kept = ROOT / "build/npm-files" / package / name
    if kept.exists():
        return kept
    if not (npm := shutil.which("npm")):
        raise SiteError(f"the site needs {package}, which is fetched with npm; install Node.js")
    kept.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=kept.parent) as folder:
        result = subprocess.run([npm, "pack", package], cwd=folder, capture_output=True, text=True)
        if result.returncode:
            raise SiteError(f"npm could not fetch {package}:\n{result.stderr}")
        with tarfile.open(next(Path(folder).glob("*.tgz"))) as archive:
            member = archive.extractfile(f"package/{name}")
            assert member
            draft = Path(folder, "draft")  # so that an interrupted build keeps no half of a file
            draft.write_bytes(member.read())
        draft.replace(kept)
    return kept
