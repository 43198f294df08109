"""Working through several skies, where a bad one does not stop the rest."""

import itertools
import os
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

from ..base.errors import OUT_OF_MEMORY, SkyError, warn
from ..base.file_names import shared_name
from ..base.progress import complain
from ..formats.table import IMAGE_SUFFIXES
from .inputs import Input


def for_each(inputs: Sequence[Input], verb: str, work: Callable[[Input, str], None]) -> None:
    """Call `work(input, progress_label)` for each input, reporting bad skies and carrying on.

    Errors that are not about one sky, such as a lost GPU, still stop the whole batch.
    """
    if len(inputs) == 1:
        work(inputs[0], f"{verb} {inputs[0].path.name}")
        return
    failures = 0
    for number, each in enumerate(inputs, 1):
        try:
            work(each, f"{verb} {number} of {len(inputs)}: {each.path.name}")
        except (SkyError, MemoryError) as error:
            failures += 1
            cause = str(error) if isinstance(error, SkyError) else OUT_OF_MEMORY
            is_named = cause.startswith((f"{each.source}:", f"{each.path}:"))
            complain(f"error: {cause}" if is_named else f"error: {each.source}: {cause}")
    if failures:
        raise SkyError(f"{failures} of {len(inputs)} skies failed")


def result_names(inputs: Sequence[Input]) -> dict[Input, str]:
    """Return a unique output name for each input, even on a disk that ignores case.

    Names are chosen before any work starts, so that they do not depend on which inputs succeed.
    """
    names = {each: _name(each) for each in inputs}
    taken, seen = {_folded(name) for name in names.values()}, set()
    for each, name in names.items():
        if _folded(name) in seen:
            numbered = (f"{name}-{number}" for number in itertools.count(2))
            names[each] = next(free for free in numbered if _folded(free) not in taken)
            taken.add(_folded(names[each]))
            warn(f"{each.source}: another input is called {name}, so its result is {names[each]}")
        seen.add(_folded(name))
    return names


class InputFiles:
    """The input files, which no output may overwrite, even through a link or another path."""

    def __init__(self, inputs: Sequence[Input]) -> None:
        paths = [path for each in inputs for path in (each.path, *each.faces)]
        paths += [
            path for each in inputs if os.path.isdir(each.path) for path in each.path.glob("*")
        ]
        self._identities = set(map(_identity, paths)) - {None}

    def protect_from(self, *outputs: Path) -> None:
        for path in outputs:
            if _identity(path) in self._identities:
                raise SkyError(f"{path}: is also an input; choose another folder for the results")


def _name(sky: Input) -> str:
    path = Path(os.path.abspath(sky.path))
    name = path.name
    if sky.faces:
        name = shared_name(sky.faces)
    elif not os.path.isdir(path):
        name = path.stem
    while Path(name).suffix.lower() in IMAGE_SUFFIXES:  # photo.jpg.jpg is common on Windows
        name = Path(name).stem
    return name.strip(". ") or "sky"


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


def _identity(path: Path) -> tuple[int, int] | str | None:
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives give every file an inode number of 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
