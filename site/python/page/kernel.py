"""The calls that the page makes: run a cell, pass on a control's news, and store a file."""

import ast
import builtins
import io
import linecache
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import wgpu

from wgpu_skybox import NeedsInstalling, course

from . import browser, controls, diagrams

_names: dict[str, Any] = {"__name__": "__main__"}  # all cells share them, as in a notebook


class _PageStream(io.TextIOBase):
    def write(self, text: str) -> int:
        browser.show_text(text)
        return len(text)


def start() -> None:
    sys.stdout = sys.stderr = _PageStream()
    vars(builtins)["display"] = display
    course.diagram = diagrams.diagram


def display(*values: object) -> None:
    for value in values:
        if not isinstance(value, type) and hasattr(value, "_ipython_display_"):
            value._ipython_display_()
        elif value is not None:
            print(repr(value))


def run_cell(name: str, source: str) -> str:
    """Run a cell, and show the value of its last line. `name` stands for a file in tracebacks."""

    def run() -> None:
        linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        module = ast.parse(source, name)
        last = module.body[-1] if module.body else None
        if isinstance(last, ast.Expr):
            module.body.pop()
        exec(compile(module, name, "exec"), _names)
        if isinstance(last, ast.Expr):
            display(eval(compile(ast.Expression(last.value), name, "eval"), _names))

    return _outcome(run)


def use_control(number: int, news: Any) -> str:
    return _outcome(lambda: controls.use(number, news.to_py()))


def store_file(name: str, content: Any) -> str:
    """Put a reader's file where a cell can open it. This file system is in the page's memory."""
    return _outcome(lambda: Path(name).write_bytes(content.to_bytes()))


def _outcome(action: Callable[[], object]) -> str:
    browser.begin_outputs()
    try:
        action()
    except NeedsInstalling as error:
        browser.show("note", text=str(error))
        return "kept"
    except BaseException as error:  # SystemExit too, as the lessons call sys.exit on a bad file
        _show_error(error)
        return "failed"
    return "ran"


def _show_error(error: BaseException) -> None:
    """Show the steps of the traceback that are in the reader's cells, and then the error."""
    frames = traceback.extract_tb(error.__traceback__)
    steps = [(frame.filename, frame.lineno, frame.line) for frame in frames]
    if isinstance(error, SyntaxError):
        steps.append((error.filename or "", error.lineno, (error.text or "").strip()))
    # This form of the message has Python's "Did you mean" hints.
    described = traceback.TracebackException.from_exception(error).format_exception_only()
    message = "".join(part for part in described if not part.startswith("  "))
    browser.show(
        "error",
        message=str(error) if isinstance(error, wgpu.GPUError) else message.strip(),
        steps=[
            {"cell": name, "line": line, "code": code}
            for name, line, code in steps
            if name.startswith("Cell ")
        ],
        shader=getattr(error, "place_in_shader", None),
    )
