"""The known ways of storing six faces. Each list has the commonest convention first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Pixels
from ..directions import FACE_NAMES

WALLS, CEILING, FLOOR = (0, 1, 4, 5), 2, 3  # indices into the face order +X −X +Y −Y +Z −Z


@dataclass(frozen=True)
class Placement:
    """Where a face is stored, and how to orient it: first mirror it, then turn it."""

    cell: int  # an index into the files in name order, or into a grid's cells row by row
    turns: int = 0  # quarter turns, anticlockwise
    mirrored: bool = False  # left to right

    def face(self, cells: Sequence[Pixels]) -> Pixels:
        cell = cells[self.cell]
        return np.rot90(cell[:, ::-1] if self.mirrored else cell, self.turns)

    def stored(self, face: Pixels) -> Pixels:
        """Return a face as its cell stores it. This is the inverse of `face`."""
        turned = np.rot90(face, -self.turns)
        return turned[:, ::-1] if self.mirrored else turned

    def among(self, placements: Sequence["Placement"]) -> "Placement":
        """Combine two placements: apply `placements[self.cell]`, then this mirror and turns."""
        first = placements[self.cell]
        turns = self.turns + (-first.turns if self.mirrored else first.turns)
        return Placement(first.cell, turns % 4, first.mirrored != self.mirrored)


@dataclass(frozen=True)
class Convention:
    name: str
    placements: tuple[Placement, ...]  # of +X −X +Y −Y +Z −Z

    def faces(self, cells: Sequence[Pixels]) -> tuple[Pixels, ...]:
        return tuple(placement.face(cells) for placement in self.placements)

    @property
    def inverse(self) -> tuple[Placement, ...]:
        """The reverse mapping: for each cell, which face it holds and how to orient that face."""
        by_cell = sorted(enumerate(self.placements), key=lambda pair: pair[1].cell)
        return tuple(
            Placement(face, p.turns if p.mirrored else -p.turns % 4, p.mirrored)
            for face, p in by_cell
        )

    @property
    def face_order(self) -> str:
        """This convention as a `--face-order` value: cell by cell, with turns clockwise."""
        entries = {}
        for face, placement in zip(FACE_NAMES, self.placements, strict=True):
            flip = ":flip" if placement.mirrored else ""
            turn = f":{360 - 90 * placement.turns}" if placement.turns else ""
            entries[placement.cell] = face + flip + turn
        return ",".join(entries[cell] for cell in sorted(entries))


def in_order(name: str, order: str, *, mirrored: str = "", **turns: int) -> Convention:
    """Build a convention from `order`, which names the face in each cell ("." if unused).

    `mirrored` names the mirrored faces. A keyword such as `py=2` gives a face's anticlockwise
    quarter turns.
    """
    cells = order.split()
    placements = (
        Placement(cells.index(face), turns.get(face, 0), face in mirrored.split())
        for face in FACE_NAMES
    )
    return Convention(name, tuple(placements))


_GPU_ORDER = "px nx py ny pz nz"
_X_SWAPPED = "nx px py ny pz nz"
_FRONT_FIRST = "pz px nz nx py ny"

AS_NAMED = in_order("faces as named", _GPU_ORDER)
OPENEXR = in_order("OpenEXR's right-handed cube", _X_SWAPPED, py=2, ny=2)

# Two games' conventions, each with the names of its six cells.
QUAKE = in_order("Quake: left is +X, top and bottom quarter turned", _X_SWAPPED, py=3, ny=1)
QUAKE_NAMES = ("rt", "lf", "up", "dn", "ft", "bk")
MINECRAFT = in_order("Minecraft: front, right, back, left, up, down", _FRONT_FIRST)
MINECRAFT_NAMES = tuple(f"panorama_{cell}" for cell in range(6))

SEQUENCES = (
    in_order("GPU order (px nx py ny pz nz)", _GPU_ORDER),
    in_order("front, right, back, left, up, down (py360convert, Pannellum)", _FRONT_FIRST),
    in_order("left, front, right, back, top, bottom (Photo Sphere Viewer)", "nx pz px nz py ny"),
    in_order("left, front, right, back, with top and bottom half turned", "nx pz px nz py ny",
             py=2, ny=2),
    in_order("early py360convert, which mirrored three faces", _FRONT_FIRST,
             mirrored="px nz py", py=2),
    OPENEXR,
)  # fmt: skip

OPTIFINE = in_order("down, up, back above left, front, right (OptiFine)", "ny py nz nx pz px")
YOUTUBE = in_order(
    "left, front, right above down, back, up on their sides", "nx pz px ny nz py", ny=3, nz=1, py=3
)
THREE_BY_TWO = (*SEQUENCES[:3], OPTIFINE, YOUTUBE)

# Conventions for files that are named with words: right, left, up, down, front, back.
_OTHER_SIDED = (
    in_order("left is +X (Unity)", _X_SWAPPED),
    in_order("top and bottom half turned", _GPU_ORDER, py=2, ny=2),
    in_order("left is +X, top and bottom half turned", _X_SWAPPED, py=2, ny=2),
    in_order("top turned anticlockwise, bottom clockwise", _GPU_ORDER, py=1, ny=3),
    in_order("left is +X, top turned anticlockwise, bottom clockwise", _X_SWAPPED, py=1, ny=3),
)
_IRRLICHT = in_order("Irrlicht: right is +X, top and bottom quarter turned", _GPU_ORDER, py=3, ny=1)
WORD_NAMED = (AS_NAMED, *_OTHER_SIDED, QUAKE, _IRRLICHT)
QUAKE_NAMED = (QUAKE, _IRRLICHT, AS_NAMED, *_OTHER_SIDED)

# The face between top and bottom is the front, whichever column those two are in.
CROSSES = (
    in_order("-X +Z +X -Z across the middle", ". py . .  nx pz px nz  . ny . ."),
    in_order("top and bottom in the third column", ". . py .  nz nx pz px  . . ny ."),
    in_order("top and bottom in the first column", "py . . .  pz px nz nx  ny . . ."),
    in_order("top and bottom in the last column", ". . . py  px nz nx pz  . . . ny"),
)
_VERTICAL_CROSS = ". py .  nx pz px  . ny .  . nz ."
VERTICAL_CROSSES = (
    in_order("-Z half turned", _VERTICAL_CROSS, nz=2),
    in_order("-Z upright", _VERTICAL_CROSS),
)
