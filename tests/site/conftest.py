"""The site is slow to build, so its tests share one build."""

import importlib
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def tool():
    """The module tools/build_site.py."""
    pytest.importorskip("mkdocs", reason='needs pip install -e ".[docs]"')
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "tools")
        yield importlib.import_module("build_site")


@pytest.fixture(scope="session")
def site(tool, tmp_path_factory):
    """The folder of a built site."""
    if not shutil.which("npm"):
        pytest.skip("needs npm, to fetch the site's scripts and font")
    out = tmp_path_factory.mktemp("site")
    tool.build(out)
    return out
