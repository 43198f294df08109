"""Run the lessons, and save them with their pictures as a code host should show them.

python tools/refresh_notebooks.py        every lesson
python tools/refresh_notebooks.py 2 5    lessons 2 and 5

notebooks/README.md says how to change a lesson, and how to add one.
"""

# nbformat has no annotations.
# mypy: allow-untyped-calls

import argparse
import ast
import json
import os
import re
import symtable
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from traitlets.config import Config

FOLDER = Path(__file__).resolve().parent.parent / "notebooks"
MAX_BYTES = 900_000

Piece = tuple[int, int, str]  # a definition: its lesson, its line there, and its text

_WIDGET = "application/vnd.jupyter.widget-view+json"
_INSTEAD_OF_A_WIDGET = "*Run the notebook to use the controls of this cell.*"
_INSTEAD_OF_A_PATH = "*Run the notebook to see this for your computer.*"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def lessons() -> list[Path]:
    return sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))


def read(path: Path) -> Any:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def solutions(notebook: Any) -> list[str]:
    """The code that is folded away under each exercise."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"<summary>Solution</summary>.*?```python\n(.*?)```", prose, re.DOTALL)


def code_cells(notebook: Any, without: tuple[str, ...] = ()) -> list[str]:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell.source for cell in cells if set(without).isdisjoint(cell.metadata.get("tags", ()))]


def earlier_code(path: Path) -> str:
    """The definitions that a lesson uses and does not make, as earlier lessons last gave them."""
    known: list[dict[str, Piece]] = [{}]  # what each name means at the end of each lesson
    for number, earlier in enumerate(lessons()[: lessons().index(path)], start=1):
        known.append(dict(known[-1]))
        source = "\n".join(code_cells(read(earlier), without=("earlier", "stub")))
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign):
                first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
                text = "\n".join(source.splitlines()[first - 1 : node.end_lineno])
                known[-1] |= dict.fromkeys(_names(text)[0], (number, first, text))

    notebook = read(path)
    made, used = _names("\n".join([*code_cells(notebook, ("earlier",)), *solutions(notebook)]))
    waiting = [known[-1][name] for name in (used - made) & known[-1].keys()]
    needed = set()
    while waiting:
        number, _, text = piece = waiting.pop()
        if piece not in needed:
            needed.add(piece)
            waiting += [known[number][name] for name in _names(text)[1] & known[number].keys()]

    code = "# From earlier lessons, unchanged. Run this cell; you need not read it again."
    last_number, was_block = 0, False
    for number, _, text in sorted(needed):
        is_block = text.startswith(("def ", "class ", "@"))
        heading = f"# Lesson {number}\n" if number != last_number else ""
        code += "\n" * (3 if is_block or was_block else 2 if heading else 1) + heading + text
        last_number, was_block = number, is_block
    return code


def _names(source: str) -> tuple[set[str], set[str]]:
    """The global names that some code defines, and those that it uses."""
    tables = [symtable.symtable(source, "lesson", "exec")]
    made = {each.get_name() for each in tables[0].get_symbols() if each.is_local()}
    for table in tables:
        tables += table.get_children()
    symbols = [each for table in tables for each in table.get_symbols()]
    return made, {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}


def execute(notebook: Any, adapter: str | None = None, folder: Path = FOLDER) -> None:
    """Fill in the outputs, and leave nothing that belongs to this run alone."""
    environment = os.environ | ({"WGPUPY_WGPU_ADAPTER_NAME": adapter} if adapter else {})
    client = NotebookClient(
        notebook,
        config=Config({"KernelManager": {"transport_encryption": "auto"}}),  # or the kernel warns
        timeout=300,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
    )
    client.execute(env=environment)
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if "earlier" in cell.metadata.get("tags", ()):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "local" in cell.metadata.get("tags", ()):
            cell.outputs = [_note(_INSTEAD_OF_A_PATH)]
        if cell.get("outputs"):  # rendercanvas shows an empty log, which is no control
            cell.outputs = [each for each in cell.outputs if _plain(each) != "Output()"]
        if any(_WIDGET in output.get("data", {}) for output in cell.get("outputs", [])):
            note = _note(_INSTEAD_OF_A_WIDGET, for_controls=True)
            cell.outputs = [*filter(None, map(_still, cell.outputs)), note]


def _plain(output: Any) -> str:
    return str(output.get("data", {}).get("text/plain", ""))


def _note(markdown: str, **metadata: bool) -> Any:
    return nbformat.v4.new_output("display_data", {"text/markdown": markdown}, metadata=metadata)


def _still(output: Any) -> Any:
    """Sliders leave their first picture. Any other widget leaves nothing."""
    data = output.get("data", {})
    if data.pop(_WIDGET, None) is None:
        return output
    return output if any(alt_texts(output)) else None


def alt_texts(output: Any) -> list[str]:
    """One for each image in an output, which is empty if the image has none."""
    kinds = [kind for kind in output.get("data", {}) if kind.startswith("image/")]
    return [output.metadata.get(kind, {}).get("alt", "") for kind in kinds]


def blemishes(notebook: Any) -> list[str]:
    """Whatever makes a notebook unfit to be saved."""
    found = []
    if (size := len(nbformat.writes(notebook).encode())) > MAX_BYTES:
        found.append(f"it is {size} bytes, and the limit is {MAX_BYTES}")
    if "widgets" in notebook.metadata:
        found.append("it holds widget state")
    local_paths = [path for path in (FOLDER.parent, Path.home(), Path(sys.prefix)) if path.name]
    for number, cell in enumerate(notebook.cells, start=1):
        if cell.cell_type == "code" and cell.execution_count is None:
            found.append(f"cell {number} has not been run")
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            text = json.dumps([output.get("text", ""), data.get("text/plain", "")])
            if output.output_type == "error" or output.get("name") == "stderr":
                found.append(f"cell {number} printed a warning or an error: {text[:300]}")
            if _WIDGET in data:
                found.append(f"cell {number} holds a widget")
            if not all(alt_texts(output)):
                found.append(f"cell {number} shows an image with no alt text; use pictures()")
            if any(json.dumps(f"{path}{os.sep}")[1:-1] in text for path in local_paths):
                found.append(f"cell {number} shows a path of this machine")
    return found


def refresh(path: Path) -> bool:
    """Replace the file, unless the run went wrong."""
    notebook = read(path)
    for cell in notebook.cells:
        if "earlier" in cell.metadata.get("tags", ()):
            cell.source = earlier_code(path)
    try:
        execute(notebook)
        problems = blemishes(notebook)
    except CellExecutionError as error:
        problems = [str(error)]
    for problem in problems:
        print(f"{path.name} was left as it was: {problem}", file=sys.stderr)
    if not problems:
        path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
        print(f"{path.name}: {path.stat().st_size // 1000} kB")
    return not problems


def main() -> int:
    numbered = dict(enumerate(lessons(), start=1))
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("numbers", nargs="*", type=int, metavar="N", help="default: every lesson")
    numbers = parser.parse_args().numbers or list(numbered)
    if not set(numbers) <= numbered.keys():
        parser.error(f"the lessons are numbered 1 to {len(numbered)}")
    refreshed = [refresh(numbered[number]) for number in numbers]
    return 0 if all(refreshed) else 1


if __name__ == "__main__":
    sys.exit(main())
