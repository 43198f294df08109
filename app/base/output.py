"""Writing a set of files safely: all are written whole, or the old ones stay as they are."""

import errno
import filecmp
import itertools
import os
import shutil
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import SkyError, warn
from .interrupts import single_interrupt
from .spelling import spelled

_BACKUP_SUFFIX = ".bak"
_MAX_BACKUP_STEM_BYTES = 240  # file systems allow 255 in a name


@contextmanager
def whole_files(*paths: Path, is_expendable: Callable[[Path], bool]) -> Iterator[list[Path]]:
    """Yield a draft path for each of `paths`; all take their real names if the block succeeds.

    A draft keeps its suffix, as encoders choose the format by it. Missing folders are made,
    and removed again on failure. A file that would be lost is kept as a backup, with a warning,
    unless it `is_expendable`.
    """
    _check_targets(paths)
    targets = [path.resolve() for path in paths]  # write through a symbolic link, not over it
    new_folders = {folder for path in targets for folder in path.parents if not folder.exists()}
    drafts = [_draft_path(t.parent, path.suffix) for t, path in zip(targets, paths, strict=True)]
    with single_interrupt():
        try:
            for path, draft in zip(paths, drafts, strict=True):
                _reserve(draft, path)
            yield drafts
            _check_targets(paths)  # again, as the work may have taken hours
            backups = _put_in_place(dict(zip(targets, drafts, strict=True)), is_expendable)
        except BaseException as error:
            _remove(drafts)
            for folder in sorted(new_folders, reverse=True):
                with suppress(OSError):  # it was never made, or holds other files by now
                    folder.rmdir()
            if isinstance(error, OSError):
                raise _not_written(paths, error) from error
            raise
    if backups:
        warn(_kept_line(backups))


def refuse_to_replace(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Raise if an output is one of the inputs under any name, or is no regular file."""
    outputs = list(outputs)
    _check_targets(outputs)
    for source, output in itertools.product(inputs, outputs):
        if output.exists() and source.exists() and output.samefile(source):
            raise SkyError(f"{output}: is also the input; choose another name for the output")


def next_free_path(path: Path) -> Path:
    """Return the first unused path of `skybox.png`, `skybox-2.png`, `skybox-3.png` and so on."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(p for p in itertools.chain([path], numbered) if not os.path.lexists(p))


def is_backup(path: Path) -> bool:
    return path.suffix.lower() == _BACKUP_SUFFIX


def _check_targets(paths: Sequence[Path]) -> None:
    for path in paths:
        try:
            mode = path.stat().st_mode
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:  # such as a link that leads back to itself
            raise SkyError(
                f"{path}: cannot be written ({error.strerror}); choose another name"
            ) from error
        if not stat.S_ISREG(mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device, not a regular file"
            raise SkyError(f"{path}: is {kind}; give the name of a file to write")
    seen: dict[Path, Path] = {}
    for path in paths:
        if (first := seen.setdefault(path.resolve(), path)) is not path:
            raise SkyError(f"{first} and {path.name} are one file; remove the link between them")


def _draft_path(folder: Path, suffix: str) -> Path:
    return folder / f".draft-{os.urandom(6).hex()}{suffix}"


def _reserve(draft: Path, path: Path) -> None:
    """Create the draft, so that a bad destination fails before any long work."""
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(exist_ok=False)
    except (PermissionError, FileExistsError, NotADirectoryError, FileNotFoundError) as error:
        cause = "a file has its folder's name" if error.errno == errno.EEXIST else error.strerror
        raise SkyError(f"{path}: cannot be written ({cause}); choose another folder") from error


def _put_in_place(
    drafts: dict[Path, Path], is_expendable: Callable[[Path], bool]
) -> dict[Path, Path]:
    """Rename every draft to its target, or undo it all. Return the backups, by target.

    An old file keeps its name until the new one takes it, so even a crash leaves one of them.
    """
    old = [target for target in drafts if target.exists()]
    backups = {
        target: _backup_path(target)
        for target in old
        if not (is_expendable(target) or filecmp.cmp(target, drafts[target], shallow=False))
    }
    # A single rename is atomic. With several, keep a spare copy of each old file, so that the
    # earlier renames can be undone if a later one fails.
    spares = {t: _draft_path(t.parent, t.suffix) for t in old if len(drafts) > 1} | backups
    attempted = []
    try:
        for target, spare in spares.items():
            _duplicate(target, spare)
        for target, draft in drafts.items():
            if target in old:
                shutil.copymode(target, draft)
            attempted.append(target)
            os.replace(draft, target)
    except BaseException:
        for target in attempted:
            if drafts[target].exists():  # this rename did not happen
                continue
            if target in spares:
                _restore(spares.pop(target), target)
            elif target not in old:
                _remove([target])
        _remove(spares.values())
        raise
    _remove(spare for target, spare in spares.items() if target not in backups)
    return backups


def _backup_path(path: Path) -> Path:
    """Return the first unused path of `sky.jpg.bak`, `sky.jpg.2.bak` and so on."""
    stem = path.name
    while len(os.fsencode(stem)) > _MAX_BACKUP_STEM_BYTES:
        stem = stem[:-1]
    stems = itertools.chain([stem], (f"{stem}.{number}" for number in itertools.count(2)))
    paths = (path.with_name(stem + _BACKUP_SUFFIX) for stem in stems)
    return next(path for path in paths if not os.path.lexists(path))


def _duplicate(path: Path, spare: Path) -> None:
    """Give a file a second name with a hard link, or else copy it.

    FAT has no hard links. On Windows, a program that has one name open would lock the other too.
    """
    if os.name == "posix":
        with suppress(OSError):
            os.link(path, spare)
            return
    shutil.copyfile(path, spare)
    with suppress(OSError):  # not every file system keeps modes and times
        shutil.copystat(path, spare)


def _restore(spare: Path, target: Path) -> None:
    try:
        os.replace(spare, target)
    except OSError as error:
        message = f"{target}: could not be put back ({error.strerror}); the old file is {spare}"
        warn(message)


def _remove(paths: Iterable[Path]) -> None:
    """Delete the files, ignoring failures, which would hide the error that is being reported."""
    for path in paths:
        with suppress(OSError):
            if os.name == "nt":  # Windows refuses to delete a read-only file
                path.chmod(stat.S_IWRITE)
            path.unlink()


def _not_written(paths: Sequence[Path], error: OSError) -> OSError:
    place = paths[0] if len(paths) == 1 else paths[0].parent
    cause, remedy = error.strerror or str(error), "free some space or choose another place"
    if isinstance(error, PermissionError):  # on Windows, also a file that a program has open
        remedy = "close any program that has it open, or choose another place"
        if name := error.filename2 or error.filename:
            cause = f"{Path(name).name}: {cause}"
    return OSError(f"{place}: not written ({cause}); {remedy}")


def _kept_line(backups: dict[Path, Path]) -> str:
    first, names = next(iter(backups)), ", ".join(backup.name for backup in backups.values())
    what = f"{first}: the file that was there is"
    if len(backups) > 1:
        what = f"{first.parent}: the files that were there are"
    return f"{what} kept as {names}; {spelled('force', True)} replaces without a copy"
