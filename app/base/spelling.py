"""An option as its user would type it: a flag on the command line, and a keyword in Python."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_on_command_line = False  # global, not per thread, as worker threads write messages too


def spelled(name: str, value: object = None) -> str:
    """Return an option for a message: `--face-size 512` or `face_size=512`, to suit the caller."""
    if _on_command_line:
        return flag_of(name) if value is None or value is True else f"{flag_of(name)} {value}"
    return f"`{name}`" if value is None else f"{name}={value!r}"


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def is_on_command_line() -> bool:
    return _on_command_line


@contextmanager
def on_command_line() -> Iterator[None]:
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before


def listed(words: Sequence[str], last_joint: str) -> str:
    """Join words as in "a, b or c"."""
    return f" {last_joint} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
