"""Finding the six files of a cube map among a folder's files, by their names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..base.errors import SkyError
from ..base.output import is_backup
from ..base.spelling import spelled
from ..directions import FACE_LABELS, FACE_NAMES
from ..formats.identify import looks_like_image
from ..formats.picture import unreadable
from ..layouts.conventions import (
    AS_NAMED,
    FLOOR,
    MINECRAFT,
    QUAKE_NAMED,
    SEQUENCES,
    WALLS,
    WORD_NAMED,
    Convention,
    Placement,
)


@dataclass(frozen=True)
class Naming:
    patterns: tuple[str, ...]  # one for each of the six files
    usual: tuple[str, ...]  # what to call a file that is missing
    conventions: tuple[Convention, ...]
    numbered: bool = False


def _axis(sign: str, axis: str) -> str:
    word = r"positive|plus|pos|p|\+" if sign == "p" else "negative|minus|neg|n|m|-"
    return rf"(?:{word})[-_ .]?{axis}|{axis}[-_ .]?(?:{word})"


def _words(words: str, conventions: tuple[Convention, ...]) -> Naming:
    patterns = tuple(words.split())
    return Naming(patterns, tuple(pattern.split("|")[0] for pattern in patterns), conventions)


def _numbers(first: int) -> Naming:
    numbers = tuple(str(number) for number in range(first, first + 6))
    return Naming(tuple(rf"(?<!\d)0*{n}(?!\d)" for n in numbers), numbers, SEQUENCES, True)


_UP_DOWN = "top|up|tp|ceiling bottom|down|bot|btm|dn|floor"
_AXES = Naming(tuple(_axis(*name) for name in FACE_NAMES), FACE_NAMES, (AS_NAMED,))
_WORDS = _words(f"right left {_UP_DOWN} front|forward backward|back|rear", WORD_NAMED)
# The least ambiguous naming comes first, so `sky1_px` is read as face px, not as face number 1.
_NAMINGS = (
    _AXES,
    _WORDS,
    _words("rt lf|lt up|tp dn|bt|down ft|fr bk", QUAKE_NAMED),
    _words(f"east west {_UP_DOWN} north south", WORD_NAMED),
    _words("r l u|t d f b", WORD_NAMED),
    _numbers(0),
    _numbers(1),
)


@dataclass
class FaceSet:
    naming: Naming
    slots: list[list[Path]] = field(default_factory=lambda: [[] for _ in range(6)])

    @property
    def files(self) -> list[Path]:
        return [path for slot in self.slots for path in slot]

    @property
    def found(self) -> int:
        """The number of faces that have a file. A file that matches several faces counts once."""
        return min(sum(map(bool, self.slots)), len(set(self.files)))

    @property
    def conventions(self) -> tuple[Convention, ...]:
        stems = {path.stem.lower() for path in self.files}
        if self.naming.usual[0] == "0" and all(re.fullmatch(r"panorama_?\d", s) for s in stems):
            return (MINECRAFT, *self.naming.conventions)
        return self.naming.conventions

    @property
    def is_named(self) -> bool:
        """Whether the names say which face each file is, as plain numbers usually do not."""
        return self.conventions is not SEQUENCES

    @property
    def is_whole(self) -> bool:
        """Whether all six faces are there, or all but the floor, which games often leave out."""
        lacks_floor = self.is_named and not self.slots[self.conventions[0].placements[FLOOR].cell]
        return self.found == 6 or (self.found == 5 and lacks_floor)


def faces_in_folder(folder: Path) -> FaceSet:
    images = _images_in(folder)
    sets = _sets_among(images)
    if sets and sets[0].found >= 2:
        return _only_whole_set(sets, folder)
    if len(images) == 1:
        raise SkyError(f"{folder}: holds one image, not six faces; give {images[0]} itself")
    held = f"{len(images)} images, but none named as cube faces" if images else "no images"
    raise SkyError(
        f"{folder}: holds {held}; name six faces px nx py ny pz nz "
        "(or right left top bottom front back), or give the path of one panorama"
    )


def faces_beside(path: Path, neighbours: Sequence[Path] = ()) -> FaceSet | None:
    """Return the set of faces that `path` belongs to, or None. Raise if the set is incomplete.

    Search `neighbours` if any are given, or else the folder that holds `path`.
    """
    neighbours = neighbours or _images_in(path.parent, backups=is_backup(path))
    images = sorted({path, *neighbours}, key=str)
    path = next((image for image in images if image.name == path.name), path)
    sets = [s for s in _sets_among(images, path) if s.found >= (4 if s.naming.numbered else 2)]
    return _only_whole_set(sets, path) if sets else None


def may_name_a_wall(path: Path) -> bool:
    """Tell whether a file is named like a side face, such as `sky_lf` or `front`.

    This quick check saves searching the folder of most 2:1 panoramas.
    """
    walls = (n.patterns[slot] for n in _NAMINGS[:4] for slot in WALLS)
    return bool(re.search(f"(?:{'|'.join(walls)})(?![a-z])", path.stem.lower()))


def sets_in(folder: Path) -> list[FaceSet]:
    """Return every set of faces, complete or not, that the file names in a folder suggest."""
    return [s for s in _sets_among(_images_in(folder)) if s.found >= 4 or not s.naming.numbered]


def whole_sets(images: Sequence[Path]) -> list[FaceSet]:
    return [face_set for face_set in _sets_among(sorted(images)) if face_set.is_whole]


def refuse_partial_set(images: Sequence[Path], given: Path) -> None:
    """Raise SkyError, naming the missing faces, if the images are most of a cube but not all."""
    if sets := [s for s in _sets_among(sorted(images)) if s.found >= 4]:
        _only_whole_set(sets, given)


def parse_face_order(face_order: str | Sequence[str], option: str = "face_order") -> Convention:
    """Parse a list of the face in each file or cell, such as `pz,px,nz,nx,py,ny`.

    `py:90` means that the cell must be turned 90° clockwise, and `py:flip` that it must be
    mirrored.
    """
    words = re.findall(r"[^,\s]+", face_order) if isinstance(face_order, str) else list(face_order)
    given = spelled(option, ",".join(map(str, words)))
    placements = {}
    for cell, word in enumerate(words):
        name, *changes = str(word).lower().split(":")
        mirrored = changes[:1] == ["flip"]
        degrees = ":".join(changes[mirrored:] or ["0"])
        if not re.fullmatch(r"[-+]?(0|90|180|270)", degrees):
            raise SkyError(
                f"{given}: {word} has no such turn; give 90, 180 or 270 degrees clockwise, as in "
                "py:90, or py:flip:90 to mirror it left to right first"
            )
        for face, patterns in enumerate(zip(_AXES.patterns, _WORDS.patterns, strict=True)):
            if re.fullmatch("|".join(patterns), name):
                placements[face] = Placement(cell, -int(degrees) // 90 % 4, mirrored)
    if len(words) != 6 or len(placements) != 6:
        raise SkyError(f"{given}: must name each of the six faces once, as in pz,px,nz,nx,py,ny")
    order = Convention("", tuple(placements[face] for face in range(6)))
    return replace(order, name=f"the order given ({order.face_order.replace(',', ' ')})")


def _images_in(folder: Path, backups: bool = False) -> list[Path]:
    """Return a folder's images: only the backups of replaced files if `backups`, else the rest."""
    try:
        visible = (path for path in folder.iterdir() if not path.name.startswith("."))
        return sorted(p for p in visible if is_backup(p) == backups and looks_like_image(p))
    except OSError as error:
        raise unreadable(folder, error) from error


def _sets_among(images: list[Path], member: Path | None = None) -> list[FaceSet]:
    """Return the sets of faces that the names suggest, the most complete first.

    If `member` is given, return only sets that contain it.
    """
    sets: list[FaceSet] = []
    for surroundings in (_exact_surroundings, _loose_surroundings):
        for naming in _NAMINGS:
            for group in _groups(images, naming, surroundings):
                sets += [s for s in _by_suffix(group) if member is None or member in s.files]
    # A file may match several sets, and goes to the first in this order: incomplete numbered sets
    # last, then the most faces first, then the least ambiguous naming first.
    sets.sort(key=lambda s: (s.naming.numbered and s.found < 6, -s.found, _NAMINGS.index(s.naming)))
    taken: set[Path] = set()
    distinct = []
    for face_set in sets:
        if face_set.found >= 2 and taken.isdisjoint(face_set.files):
            distinct.append(face_set)
            taken.update(face_set.files)
    return sorted(distinct, key=lambda s: -s.found)


_Surroundings = Callable[[str, str], Iterator[tuple[str, ...]]]


def _exact_surroundings(stem: str, pattern: str) -> Iterator[tuple[str, ...]]:
    """Yield the text before and after each match of a face's name. Files of one set share it."""
    for match in re.finditer(f"(?=({pattern}))", stem):
        yield stem[: match.start(1)], stem[match.end(1) :]


def _loose_surroundings(stem: str, pattern: str) -> Iterator[tuple[str, ...]]:
    """Yield the stem without its face names, digits and punctuation, if it names this face.

    This groups files that name their face more than once, such as `sky_2_Left+X`.
    """
    stem = re.sub(r"(?=[-+][xyz]$)", " ", stem)
    if r"\d" not in pattern and re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", stem):
        any_name = "|".join((pattern, *_WORDS.patterns))
        yield (re.sub(rf"(?<![a-z])(?:{any_name})(?![a-z])|[^a-z]", "", stem),)


def _groups(images: list[Path], naming: Naming, surroundings: _Surroundings) -> list[FaceSet]:
    groups: dict[tuple[str, ...], FaceSet] = defaultdict(lambda: FaceSet(naming))
    overlong: set[tuple[str, ...]] = set()
    for path in images:
        stem = (path.name if path.suffix[1:].isdigit() else path.stem).lower()
        for slot, pattern in zip(range(6), naming.patterns, strict=True):
            for key in set(surroundings(stem, pattern)):
                groups[key].slots[slot].append(path)
        if naming.numbered:  # the first six of a longer series are not a cube
            for match in re.finditer(r"\d+", stem):
                if match[0].lstrip("0").rjust(1, "0") not in naming.usual:
                    overlong.add((stem[: match.start()], stem[match.end() :]))
    return [group for key, group in groups.items() if key not in overlong]


def _by_suffix(group: FaceSet) -> list[FaceSet]:
    """Split a group by file extension if any face has several files, as with px.jpg and px.png.

    Otherwise keep it as it is, since one set may mix formats.
    """
    if all(len(slot) <= 1 for slot in group.slots):
        return [group]
    parts = (
        FaceSet(group.naming, [[p for p in s if p.suffix.lower() == suffix] for s in group.slots])
        for suffix in sorted({path.suffix.lower() for path in group.files})
    )
    return [part for part in parts if len(part.files) == part.found]


def _only_whole_set(sets: list[FaceSet], given: Path) -> FaceSet:
    whole = [face_set for face_set in sets if face_set.is_whole]
    whole = [face_set for face_set in whole if face_set.found == whole[0].found]
    if len(whole) > 1:
        examples = ", ".join(face_set.files[0].name for face_set in whole[:4])
        raise SkyError(
            f"{given}: holds {len(whole)} sets of faces ({examples}); "
            f"give one face of the set that you want, such as {whole[0].files[0]}"
        )
    if whole:
        return whole[0]
    naming, slots = sets[0].naming, sets[0].slots
    missing = [_expected_name(sets[0], slot) for slot in range(6) if not slots[slot]]
    if naming is _AXES:
        empty = (slot for slot in range(6) if not slots[slot])
        missing = [
            f"{FACE_LABELS[slot]} ({name})" for slot, name in zip(empty, missing, strict=True)
        ]
    raise SkyError(
        f"{given}: missing {'face' if len(missing) == 1 else 'faces'} {', '.join(missing)}; "
        f"a cube map needs all six beside {sets[0].files[0].name}"
    )


def _expected_name(face_set: FaceSet, slot: int) -> str:
    """Return the missing file's likely name, in the style of the other files if possible."""
    naming, slots = face_set.naming, face_set.slots
    if naming is _AXES:  # take a face of the same sign, and change its axis
        for other in range(slot % 2, 6, 2):
            for path in slots[other]:
                *_, match = None, *re.finditer(naming.patterns[other], path.stem.lower())
                if match:
                    word = match[0].replace(FACE_NAMES[other][1], FACE_NAMES[slot][1])
                    return path.name[: match.start()] + word + path.name[match.end() :]
    return f"'{naming.usual[slot]}'"
