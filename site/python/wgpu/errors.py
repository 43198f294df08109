"""The browser's errors, laid out as wgpu's are, since lesson 1 teaches how to read those."""

import textwrap
from typing import Any

from page import browser
from pyodide.ffi import run_sync


class GPUError(Exception):
    place_in_shader: dict[str, Any] | None = None  # with which the page finds the cell and line


class GPUValidationError(GPUError):
    pass


def validation_error(method: str, message: str) -> GPUError:
    """Chrome puts the cause first, and then what it was doing. wgpu has them the other way."""
    cause, *contexts = message.strip().split("\n - While ")
    steps = [f"In {method}", *(f"While {each.strip()}" for each in reversed(contexts)), cause]
    lines = [textwrap.indent(step.strip(), "  " * depth) for depth, step in enumerate(steps, 1)]
    return GPUValidationError("Validation Error\n\nCaused by:\n" + "\n".join(lines))


def shader_error(module: Any, code: str) -> GPUError:
    messages = run_sync(module.getCompilationInfo()).messages
    first = next(each for each in messages if each.type == "error")
    line = code.split("\n")[first.lineNum - 1]
    start = max(first.linePos - 1, 0)
    underline = " " * start + "^" * max(min(first.length, len(line) - start), 1)
    summary = first.message.splitlines()[0]  # the rest lists every call that would have fitted
    error = GPUValidationError(
        f"Shader {module.label!r} has an error at line {first.lineNum}, column {first.linePos}:\n\n"
        f"{line}\n{underline}\n{summary}"
    )
    error.place_in_shader = {"code": code, "offset": first.offset, "length": first.length}
    # The cell may catch the error, so the page hears of it now.
    browser.show("shader fault", message=summary, **error.place_in_shader)
    return error
