"""The lessons run, their exercises judge rightly, and their files are fit to read."""

import ast
import os
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from adapters import ADAPTER_NAMES
from nbformat.v4 import new_code_cell
from PIL import Image

import wgpu_skybox
from wgpu_skybox import course
from wgpu_skybox.course.checks import EXERCISES

ROOT = Path(__file__).resolve().parents[2]
tool = SimpleNamespace(**runpy.run_path(str(ROOT / "tools/refresh_notebooks.py")))
BUGS = tomllib.loads(Path(__file__).with_name("bugs.toml").read_text(encoding="utf-8"))
TUTORIAL = (ROOT / "examples/tutorial.py").read_text(encoding="utf-8")
LESSONS = tool.lessons()
CORE = LESSONS[:11]

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def exercises(notebook):
    """Each one's name, the cell that checks it, and its solution."""
    stubs = [k for k, cell in enumerate(notebook.cells) if "stub" in cell.metadata.get("tags", ())]
    for index, solution in zip(stubs, tool.solutions(notebook), strict=True):
        checking = notebook.cells[index + 1]
        yield re.search(r'^check\("(\w+)"', checking.source, re.MULTILINE)[1], checking, solution


def verdict(cell):
    """A check's words come before its picture and that picture's description."""
    return cell.outputs[-3].data["text/plain"]


@pytest.mark.slow(except_for="07_skybox")
@each_lesson
def test_it_runs_alone_and_its_checks_tell_stub_from_solution_from_bug(path, adapter, tmp_path):
    notebook = tool.read(path)
    if "device = " in "".join(tool.code_cells(notebook)):
        backend = f"assert device.adapter.info['backend_type'] == {ADAPTER_NAMES[adapter]!r}"
        notebook.cells.append(new_code_cell(backend))
    expected, attempts = [], []
    for name, checking, solution in exercises(notebook):
        expected.append((checking, "Not yet"))
        answers = [("That is right", solution)]
        for words, right, wrong in BUGS.get(name, []) if name != "frame" else []:
            assert right in solution
            answers.append((words, solution.replace(right, wrong)))
        for words, answer in answers:
            attempts.append(new_code_cell(f"{answer}\n{checking.source}"))
            expected.append((attempts[-1], words))
    notebook.cells += attempts

    tool.execute(notebook, ADAPTER_NAMES[adapter], folder=tmp_path)

    assert expected
    assert [(words, verdict(cell)) for cell, words in expected if words not in verdict(cell)] == []
    del notebook.cells[-len(attempts) :]
    assert tool.blemishes(notebook) == []


@cache
def default_sky():
    """The faces at their full size, and their mips, which are slow to make."""
    example = runpy.run_path(str(ROOT / "examples/tutorial.py"))
    faces = example["load_faces"](course.sky_folder())
    return faces, {id(face): example["make_mips"](face) for face in faces}


@pytest.mark.slow
def test_the_last_check_passes_the_example_and_names_each_bug_put_into_it(device):
    faces, mips = default_sky()

    def judged(right="", wrong=""):
        source, program = f"{TUTORIAL}\nCOLOR_FORMAT = 'rgba8unorm-srgb'", {"__name__": "copy"}
        assert right in source
        exec(source.replace(right, wrong), program)
        program["make_mips"] = lambda face: mips[id(face)]
        color_format, usage = program["COLOR_FORMAT"], "RENDER_ATTACHMENT|COPY_SRC"
        target = device.create_texture(size=(400, 250), format=color_format, usage=usage)
        program["Renderer"](device, faces, color_format).draw(target, 12)
        data = device.queue.read_texture({"texture": target}, {"bytes_per_row": 1600}, target.size)
        return course.check("frame", np.frombuffer(data, np.uint8).reshape(250, 400, 4))

    assert judged()
    for words, right, wrong in BUGS["frame"]:
        assert words in judged(right, wrong).message


def pasted_program():
    """Lesson 11's listings, joined as a reader would join them."""
    notebook = tool.read(CORE[-1])
    listings = tool.code_cells(notebook) + re.findall(r"```python\n(.*?)```", prose(notebook), re.S)
    marks = "import argparse|class Renderer|def attach|def show|def default_faces|__main__"
    pieces = [next(each for each in listings if mark in each) for mark in marks.split("|")]
    return re.sub(r"^(device|court) = .*", "", "\n".join(pieces), flags=re.MULTILINE)


def another_program(mips=True):
    source = Path(__file__).with_name("another_skybox.py").read_text(encoding="utf-8")
    top_level = "textureSampleLevel(faces, blend, flipped, 0)"
    return source if mips else source.replace("textureSample(faces, blend, flipped)", top_level)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "words"),
    [
        (pasted_program, "That is right"),
        (another_program, "That is right"),
        (lambda: another_program(mips=False), "no mips"),
    ],
    ids=["pasted", "another", "no_mips"],
)
def test_the_last_check_judges_a_program_run_by_the_printed_command(
    program, words, adapter, tmp_path, monkeypatch, capsys
):
    elsewhere, beside_lesson = tmp_path / "my program", tmp_path / "my lessons"
    elsewhere.mkdir()
    beside_lesson.mkdir()
    (elsewhere / "skybox.py").write_text(program(), encoding="utf-8")
    monkeypatch.chdir(beside_lesson)
    (cell,) = [each for each in tool.read(CORE[-1]).cells if each.metadata.get("tags") == ["local"]]
    exec(cell.source, {"Path": Path, "sky_folder": course.sky_folder})
    _, *arguments = shlex.split(capsys.readouterr().out)

    environment = os.environ | {"WGPUPY_WGPU_ADAPTER_NAME": ADAPTER_NAMES[adapter]}
    subprocess.run([sys.executable, *arguments], cwd=elsewhere, env=environment, check=True)

    with Image.open("frame.png") as frame:
        assert words in repr(course.check("frame", frame))


@pytest.mark.slow
def test_every_exercise_is_set_and_every_bug_that_it_knows_is_tried():
    names = [name for path in LESSONS for name, *_ in exercises(tool.read(path))]
    assert sorted(names) == sorted(EXERCISES)
    for name, make in EXERCISES.items():
        for message, _ in make().mistakes:
            assert any(words in message for words, *_ in BUGS[name]), (name, message)


def test_every_line_of_the_example_is_on_a_page_of_the_core():
    listings = []
    for notebook in map(tool.read, CORE):
        listings += tool.code_cells(notebook, without=("earlier", "stub"))
        in_view = re.sub(r"<details>.*?</details>", "", prose(notebook), flags=re.DOTALL)
        listings += re.findall(r"```python\n(.*?)```", in_view, re.DOTALL)
    pages = "\n".join(listings)
    assert set(TUTORIAL.splitlines()) - set(pages.splitlines()) == set()
    for statement in ast.parse(TUTORIAL).body:  # and each one whole, not as scattered lines
        assert ast.get_source_segment(TUTORIAL, statement) in pages


@each_lesson
def test_it_is_saved_with_described_pictures_and_todays_earlier_code(path):
    notebook = tool.read(path)
    nbformat.validate(notebook)
    assert tool.blemishes(notebook) == []
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(map(tool.alt_texts, outputs))
    for output in outputs:
        markup = output.get("data", {}).get("text/html", "")
        if "image/webp" in markup:
            assert tool.alt_texts(output), "an animation needs a still, for exports"
        else:
            assert len(markup) < 1000, "a still is stored once, and not as HTML"
    for cell in notebook.cells:
        if "earlier" in cell.metadata.get("tags", ()):
            assert cell.source == tool.earlier_code(path), "run tools/refresh_notebooks.py"


@each_lesson
def test_it_imports_only_public_names_and_says_what_to_install(path, monkeypatch):
    cells = tool.code_cells(tool.read(path))
    public = {"wgpu_skybox": wgpu_skybox.__all__, "wgpu_skybox.course": course.__all__}
    for node in ast.walk(ast.parse("\n".join(cells))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("wgpu_skybox"):
            assert {alias.name for alias in node.names} <= set(public[node.module])
    monkeypatch.setitem(sys.modules, "wgpu_skybox.course", None)
    with pytest.raises(ImportError, match=r"pip install .*\[notebook\]"):
        exec(cells[0], {})


@pytest.mark.parametrize("path", [*LESSONS, *tool.FOLDER.glob("*.md")], ids=lambda path: path.stem)
def test_its_links_lead_to_files(path):
    text = path.read_text(encoding="utf-8") if path.suffix == ".md" else prose(tool.read(path))
    targets = re.findall(r"\]\((?!https://)([^)#]+)", text)
    assert targets
    assert [target for target in targets if not (tool.FOLDER / target).is_file()] == []


def test_the_front_page_and_each_lesson_lead_to_the_next():
    front_page = (tool.FOLDER / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\((\d+_\w+\.ipynb)\)", front_page) == [path.name for path in LESSONS]
    assert CORE[-1].name in front_page.partition("## Further")[0].strip().splitlines()[-1]
    for index, following in enumerate(LESSONS[1:]):
        assert f"({following.name})" in tool.read(LESSONS[index]).cells[-1].source


def test_the_page_of_wgsl_has_every_built_in_that_the_lessons_use():
    code = "\n".join(cell for path in LESSONS for cell in tool.code_cells(tool.read(path)))
    strings = [node.value for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant)]
    wgsl = "\n".join(text for text in map(str, strings) if ";" in text and "(" in text)
    called = set(re.findall(r"(\w+)\(", re.sub(r"//.*", "", wgsl)))
    ours = set(re.findall(r"(?:fn|struct) (\w+)", code))
    page = (tool.FOLDER / "wgsl.md").read_text(encoding="utf-8")
    assert {"select", "dpdx"} <= called
    assert called - ours - set(re.findall(r"\w+", " ".join(re.findall(r"`(.+?)`", page)))) == set()


def test_the_folder_is_under_10_mb():
    assert sum(path.stat().st_size for path in tool.FOLDER.iterdir()) < 10_000_000


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        ({"output_type": "stream", "name": "stderr", "text": "careful"}, "a warning"),
        ({"output_type": "stream", "name": "stdout", "text": str(ROOT / "run.py")}, "a path"),
        ({"output_type": "display_data", "data": {"text/html": "A" * 10**6}}, "the limit"),
        ({"output_type": "display_data", "data": {"image/png": "AAAA"}}, "no alt text"),
        ({"output_type": "display_data", "data": {tool._WIDGET: {}}}, "a widget"),
    ],
    ids=["warning", "path", "size", "alt", "widget"],
)
def test_an_unfit_output_is_noticed(output, complaint):
    cell = new_code_cell("", execution_count=1, outputs=[nbformat.v4.new_output(**output)])
    (found,) = tool.blemishes(nbformat.v4.new_notebook(cells=[cell]))
    assert complaint in found
