"""Draw docs/images/layouts.svg from the reader's own table: `python -m tools.draw_layouts`."""

from collections.abc import Iterator
from pathlib import Path

from app.directions import FACE_LABELS
from app.layouts.table import GRIDS

CELL = 56
COLOURS = ("#f4b6ae", "#fbdcd8", "#b4dfb0", "#dcf0da", "#aecbf4", "#d9e6fa")
CORNERS = {
    "cross": (0.3, 0.7),
    "vertical-cross": (4.9, 0.7),
    "3x2": (8.5, 0.7),
    "strip": (8.5, 3.7),
    "2x3": (15.1, 0.7),
}


def cube_layout(name: str, left: float, top: float) -> Iterator[str]:
    yield f'<text x="{left * CELL:g}" y="{top * CELL - 10:g}" font-family="monospace">{name}</text>'
    columns, _ = GRIDS[name].shapes[0]
    placements = GRIDS[name].conventions[0].placements
    for placement, label, colour in zip(placements, FACE_LABELS, COLOURS, strict=True):
        row, column = divmod(placement.cell, columns)
        x, y = (left + column + 0.5) * CELL, (top + row + 0.5) * CELL
        yield (
            f'<g transform="translate({x:g} {y:g}) rotate({90 * placement.turns})">'
            f'<rect x="{-CELL / 2:g}" y="{-CELL / 2:g}" width="{CELL}" height="{CELL}" '
            f'fill="{colour}" stroke="#444"/>'
            f'<text y="6" text-anchor="middle" font-size="18">{label.replace("-", "−")}</text></g>'
        )


def main() -> None:
    width, height = round(17.4 * CELL), 5 * CELL
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="15" fill="#222">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        *(line for name, corner in CORNERS.items() for line in cube_layout(name, *corner)),
        "</svg>\n",
    ]
    path = Path(__file__).resolve().parent.parent / "docs" / "images" / "layouts.svg"
    path.write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
