"""The notebooks, the zip and the wheel, and what a site gains from knowing its own address."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).resolve().parents[2]
ADDRESS = "https://example.invalid/my skies/$(a)'\"{b}<c>"
QUOTED = "https://example.invalid/my%20skies/%24%28a%29%27%22%7Bb%7D%3Cc%3E"
REPOSITORY = "https://github.com/example/skies"

pytestmark = pytest.mark.slow


def read(path):
    return path.read_text(encoding="utf-8")


def names_in(archive):
    with zipfile.ZipFile(archive) as opened:
        return set(opened.namelist())


def test_each_lesson_is_beside_its_page(site):
    lessons = list(ROOT.glob("notebooks/*.ipynb"))
    assert lessons
    for lesson in lessons:
        assert read(site / "notebooks" / lesson.stem / lesson.name) == read(lesson)
    assert not (site / "404.html").exists()


def test_each_install_section_links_to_the_zip_and_the_wheel(site):
    how_tos = [path for path in ROOT.glob("docs/**/*.md") if "## Install" in read(path)]
    assert how_tos
    for folder in ["", "notebooks", *(path.relative_to(ROOT).with_suffix("") for path in how_tos)]:
        links = re.findall(r'href="([^"]+)" download', read(site / folder / "index.html"))
        assert [Path(link).suffix for link in links] == [".zip", ".whl"], folder
        assert all((site / folder / link).is_file() for link in links)


def test_the_unpacked_zip_packs_the_same_files_and_stays_clean(tool, site, tmp_path):
    (source,), (wheel,) = site.glob("download/*.zip"), site.glob("download/*.whl")
    assert {"wgpu_skybox/shaders/skybox.wgsl", "wgpu_skybox/textures/sunset.exr"} <= names_in(wheel)
    shutil.unpack_archive(source, tmp_path)
    root = tmp_path / source.stem
    for litter in ("env/pyvenv.cfg", "app/__pycache__/a.pyc", "build/a", f"out/{tool.MANIFEST}"):
        (root / litter).parent.mkdir(exist_ok=True)
        (root / litter).touch()
    before = tool.files_in(root)
    packed = tool.site_source.pack(root, tmp_path / "again")
    assert names_in(tmp_path / "again" / packed.source_zip) == names_in(source)
    assert names_in(tmp_path / "again" / packed.wheel) == names_in(wheel)
    assert tool.files_in(root) == before


def test_a_file_that_git_does_not_track_is_not_published(tool, tmp_path):
    if not shutil.which("git"):
        pytest.skip("needs git")
    for name in ("né e.py", "deleted.py", "private.jpg"):
        (tmp_path / name).touch()
    for command in (["init", "-q"], ["add", "*.py"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    (tmp_path / "deleted.py").unlink()
    assert tool.site_source.source_files(tmp_path) == ["né e.py"]


@pytest.fixture(scope="module")
def published(tool, site, tmp_path_factory):
    out = tmp_path_factory.mktemp("published")
    tool.build(out, address=ADDRESS, repository=REPOSITORY)
    return out


def test_a_published_notebook_installs_the_wheel_and_links_to_the_site(published):
    (wheel,) = published.glob("download/*.whl")
    for lesson in ROOT.glob("notebooks/*.ipynb"):
        copy = json.loads(read(published / "notebooks" / lesson.stem / lesson.name))
        nbformat.validate(copy)
        first, *cells = copy["cells"]
        requirement = f"wgpu-skybox[notebook] @ {QUOTED}/download/{wheel.name}"
        assert first["source"][-1] == f'%pip install -q "{requirement}"'
        for cell, original in zip(cells, json.loads(read(lesson))["cells"], strict=True):
            if cell["cell_type"] == "code":
                assert cell == original
                continue
            prose = re.sub(r"(`+).+?\1", "", "".join(cell["source"]), flags=re.DOTALL)
            for link in re.findall(r"\]\(([^)#]+)", prose):
                assert link.startswith("https://")
                if link.startswith(QUOTED):
                    assert (published / link.removeprefix(f"{QUOTED}/") / "index.html").is_file()


def test_a_published_site_has_a_404_page_and_links_to_the_repository(published):
    lost = read(published / "404.html")
    assert f'href="{QUOTED.removeprefix("https://example.invalid")}/site.css"' in lost
    for page in (lost, read(published / "index.html")):
        assert f'href="{REPOSITORY}"' in page
        assert 'data-md-component="source"' not in page  # it would ask GitHub for the stars


@pytest.mark.parametrize(
    "text",
    [
        "example.invalid",
        "javascript:alert(1)",
        "https://",
        'https://a"b.invalid',
        "https://me:secret@example.invalid",
        "https://example.invalid/?a=b",
        "https://[example.invalid",
    ],
)
def test_what_is_not_a_plain_address_is_refused(tool, tmp_path, text):
    for option in ("address", "repository"):
        with pytest.raises(tool.SiteError, match="not a plain web address"):
            tool.build(tmp_path / "out", **{option: text})


def test_an_address_is_quoted_once(tool):
    assert tool.plain_address(f"{QUOTED}/") == QUOTED
    assert tool.plain_address("http://bü.invalid:80/é") == "http://xn--b-eha.invalid:80/%C3%A9"
