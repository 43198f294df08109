"""The lessons run on every adapter, their solutions are right, and their files are fit to read."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

ROOT = Path(__file__).resolve().parent.parent
tool = SimpleNamespace(**runpy.run_path(str(ROOT / "tools" / "refresh_notebooks.py")))

# Lesson 1 asks wgpu-py itself, which matches the letter case.
ADAPTER_NAMES = {"vulkan": "Vulkan", "opengl": "OpenGL", "metal": "Metal", "d3d12": "D3D12"}

each_lesson = pytest.mark.parametrize("path", tool.lessons(), ids=lambda path: path.stem)


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def solutions(notebook):
    folded = re.findall(r"<details>(.*?)</details>", prose(notebook), re.DOTALL)
    return ["\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)) for text in folded]


def has_picture(cell):
    kinds = {kind for output in cell.get("outputs", []) for kind in output.get("data", {})}
    return bool(kinds & {"image/png", "image/jpeg"})


def test_the_readme_lists_all_seven():
    readme = (tool.FOLDER / "README.md").read_text(encoding="utf-8")
    assert len(tool.lessons()) == 7
    assert all(f"({path.name})" in readme for path in tool.lessons())


@each_lesson
def test_lesson_and_its_solutions_run_cleanly(path, adapter):
    notebook = tool.read(path)
    lesson_length = len(notebook.cells)
    backend = f"assert device.adapter.info['backend_type'] == {ADAPTER_NAMES[adapter]!r}"
    notebook.cells += map(nbformat.v4.new_code_cell, [*solutions(notebook), backend])

    tool.execute(notebook, ADAPTER_NAMES[adapter])

    for cell in notebook.cells[lesson_length:]:  # a solution's picture is never saved
        cell.outputs = [output for output in cell.outputs if "data" not in output]
    assert tool.blemishes(notebook) == []


@each_lesson
def test_saved_lesson_reads_well_on_a_code_host(path):
    notebook = tool.read(path)
    nbformat.validate(notebook)
    assert tool.blemishes(notebook) == []
    assert any(map(has_picture, notebook.cells[:3]))


@each_lesson
def test_each_exercise_has_a_solution_that_checks_itself(path):
    notebook = tool.read(path)
    exercises = re.findall(r"^### Exercise", prose(notebook), re.MULTILINE)
    assert 2 <= len(exercises) == len(solutions(notebook))
    assert all("assert " in solution for solution in solutions(notebook))


@each_lesson
def test_links_lead_to_files_that_jupyterlab_can_open(path):
    """It is started in the lessons' folder, and cannot reach above that."""
    targets = re.findall(r"\]\((?!https://)([^)]+)\)", prose(tool.read(path)))
    assert targets
    assert set(targets) <= {file.name for file in tool.FOLDER.iterdir()}


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        ({"output_type": "stream", "name": "stderr", "text": "careful"}, "a warning"),
        ({"output_type": "stream", "name": "stdout", "text": str(ROOT / "run.py")}, "a path"),
        ({"output_type": "display_data", "data": {"image/png": "A" * 10**6}}, "the limit"),
        ({"output_type": "display_data", "data": {tool._WIDGET: {}}}, "a widget"),
    ],
    ids=["warning", "path", "size", "widget"],
)
def test_an_unfit_output_is_noticed(output, complaint):
    outputs = [nbformat.v4.new_output(**output)]
    cell = nbformat.v4.new_code_cell("", execution_count=1, outputs=outputs)
    (found,) = tool.blemishes(nbformat.v4.new_notebook(cells=[cell]))
    assert complaint in found
