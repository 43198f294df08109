"""Wording the options that would read a picture whose layout could not be detected.

Each suggestion is complete: typed as it stands, it gives the picture that its words describe.
"""

from ..base.spelling import is_on_command_line, spelled
from ..formats.picture import Picture
from ..layouts.grids import WIDE_GRID
from .grid import grid_by_shape
from .shapes import SPHERE_ASPECT
from .stereo import first_eye, matching_halves
from .thumbnail import Thumbnail

# Ranges of aspect ratio, which is width over height.
_STACKED_SQUARES = (0.42, 0.58)  # two roughly square eyes, one above the other
_VIDEO_FRAMES = (1.2, 2.25)  # frames that a 3×2 grid of faces may be stretched to fill


def options_to_try(picture: Picture, stereo: str | None) -> str:
    """Return the options that fit the picture's shape, each with the kind of picture it is for.

    `picture` is the whole frame, and `stereo` is the arrangement of its eyes, if that is known.
    """
    is_unsaid = stereo is None
    stereo = stereo or matching_halves(Thumbnail.at(picture))
    if stereo and stereo != "none":
        choices = _choices(first_eye(picture, stereo), stereo=stereo)
        if is_unsaid:
            return f"Its halves look alike, as a stereo pair's do. Pass {choices}"
        return f"Pass {choices}"

    choices = _choices(picture)
    if is_unsaid and _STACKED_SQUARES[0] < picture.aspect < _STACKED_SQUARES[1]:
        choices = f"{spelled('stereo', 'over-under')} for one eye above the other; {choices}"
    return f"If it is a sky, pass {choices}"


def spelled_together(**options: object) -> str:
    """Return several options as they would be typed, leaving out any that are None."""
    joint = " " if is_on_command_line() else ", "
    return joint.join(spelled(name, value) for name, value in options.items() if value is not None)


def pole_to_pole_span_deg(picture: Picture) -> int:
    """Return the angle across a picture that is 180° high and has square pixels."""
    return max(round(180 * picture.aspect), 1)


def _choices(picture: Picture, stereo: str | None = None) -> str:
    """List the ways to read one picture, or one eye of a pair, the likeliest first."""
    choices = []

    def offer(what: str, layout: str, span: int | None = None) -> None:
        choices.append(f"{spelled_together(stereo=stereo, layout=layout, span=span)} for {what}")

    if picture.aspect < SPHERE_ASPECT:
        offer("a part of a sphere, from pole to pole", "equirect", pole_to_pole_span_deg(picture))
        offer("a whole sphere, squeezed", "equirect", 360)
        offer(f"a fisheye ({spelled('span')} sets its angle across the shorter side)", "fisheye")
    else:
        offer("a full turn", "equirect")
        offer(f"a sweep, with its angle as {spelled('span')}", "cylinder")

    if picture.width == picture.height and not stereo:
        offer("a chrome ball", "mirror-ball")
    is_video_shaped = _VIDEO_FRAMES[0] < picture.aspect < _VIDEO_FRAMES[1]
    if is_video_shaped:
        offer("YouTube's cube map", "eac")
    grid = grid_by_shape(picture) or (WIDE_GRID if is_video_shaped else None)
    if grid and not stereo:  # the `stereo` option does not apply to cube maps
        offer("a cube map" if grid is not WIDE_GRID else "a plain cube map", grid.name)
    return "; ".join(choices[:-1]) + f"; or {choices[-1]}"
