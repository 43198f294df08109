"""Functions whose keywords are options.

Their signatures are written out, so that an editor and mypy can read them. A test checks that
each matches the declared options.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from functools import wraps
from typing import ParamSpec, TypeVar

from .kinds import Choice, Option
from .option_set import OptionSet, unknown_option

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def takes(
    kind: type[OptionSet],
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """List the keywords in `help()`, and suggest the closest name for an unknown keyword."""

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        names = inspect.signature(function).parameters

        @wraps(function)
        def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
            for name in keywords.keys() - names.keys():
                raise unknown_option(name, names)
            return function(*arguments, **keywords)

        declared = kind.declared()
        lines = [_explained(name, declared[name]) for name in names if name in declared]
        call.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keywords:", *lines])
        return call

    return decorate


def passed(function: Callable[..., object], its_locals: Mapping[str, object]) -> dict[str, object]:
    """Return the keyword arguments that the caller gave, from the function's `locals()`."""
    defaults = inspect.unwrap(function).__kwdefaults__.items()
    return {name: its_locals[name] for name, default in defaults if its_locals[name] is not default}


def _explained(name: str, option: Option) -> str:
    choices = f" [{', '.join(map(repr, option.choices))}]" if isinstance(option, Choice) else ""
    text = f"{name}: {option.help}{choices}"
    return textwrap.fill(text, 88, initial_indent=" " * 4, subsequent_indent=" " * 8)
