"""The debug sky: six labelled faces that expose any swap, turn or mirror image."""

from PIL import Image, ImageDraw, ImageFont

Color = tuple[int, int, int]

# Positive axes are red, green and blue; each negative axis takes the complementary hue.
FACE_STYLES: dict[str, tuple[str, Color]] = {
    "px": ("+X", (235, 77, 75)),
    "nx": ("-X", (38, 198, 218)),
    "py": ("+Y", (88, 200, 96)),
    "ny": ("-Y", (214, 92, 214)),
    "pz": ("+Z", (72, 128, 245)),
    "nz": ("-Z", (246, 200, 56)),
}
SLATE: Color = (26, 29, 37)
WHITE: Color = (246, 247, 250)
SUPERSAMPLING = 4  # Pillow does not antialias shapes.
GRID_CELLS = 8


def mix(a: Color, b: Color, amount: float) -> Color:
    red, green, blue = (round(x + (y - x) * amount) for x, y in zip(a, b, strict=True))
    return red, green, blue


def draw_face(name: str, size_px: int) -> Image.Image:
    """Draw one face. Lengths below are fractions of its side."""
    label, color = FACE_STYLES[name]
    side = size_px * SUPERSAMPLING
    paper = mix(SLATE, color, 0.2)
    image = Image.new("RGB", (side, side), paper)
    draw = ImageDraw.Draw(image)

    def bar(x: float, y: float, width: float, height: float, fill: Color) -> None:
        corner = ((x - width / 2) * side, (y - height / 2) * side)
        opposite = ((x + width / 2) * side - 1, (y + height / 2) * side - 1)
        draw.polygon([corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])], fill)

    for line in range(1, GRID_CELLS):
        bar(line / GRID_CELLS, 0.5, 1 / 256, 1, mix(paper, color, 0.22))
        bar(0.5, line / GRID_CELLS, 1, 1 / 256, mix(paper, color, 0.22))
    draw.rectangle((0, 0, side - 1, side - 1), outline=color, width=side // 32)

    half_arrow = [(0.0, 0.125), (0.085, 0.235), (0.028, 0.235), (0.028, 0.335)]
    outline = half_arrow + [(-x, y) for x, y in reversed(half_arrow)]
    draw.polygon([((0.5 + x) * side, y * side) for x, y in outline], color)

    # The font's hyphen is too short to read as a minus, so both signs are drawn as bars.
    bar(0.37, 0.53, 0.18, 0.04, WHITE)
    if label.startswith("+"):
        bar(0.37, 0.53, 0.04, 0.18, WHITE)
    letter = ImageFont.load_default(0.36 * side)
    draw.text((0.61 * side, 0.655 * side), label[1], WHITE, letter, "ms", stroke_width=side // 200)

    # X and Y look the same in a mirror; the file's name does not.
    caption = ImageFont.load_default(0.085 * side)
    draw.text((0.5 * side, 0.83 * side), f"{name}.png", color, caption, "ms")
    return image.reduce(SUPERSAMPLING)
