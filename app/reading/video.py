"""Opening a video as a sky. Its layout is detected once, and used for every frame."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..arrays import Pixels
from ..detect.detection import Pictures, refuse_unused
from ..detect.stereo import first_eye
from ..detect.video import detect_video, doubts
from ..formats.picture import Picture
from ..formats.video.clip import Clip
from ..formats.video.frame import Frame
from ..formats.video.reader import Reader
from ..layouts.conventions import Convention
from ..layouts.extent import LEVEL_POSE
from ..layouts.grids import WIDE_GRID, split
from ..options.reading import ReadingOptions
from ..sky.model import Cube, Panorama, Sky
from ..sky.video import Video
from .assemble import arranged, assemble

_SAMPLED_AT = (0.25, 0.5, 0.75, 0.95)  # after the first frame, as fractions of the length


def video_sky(path: Path, container: str, options: ReadingOptions, order: Convention | None) -> Sky:
    refuse_unused(str(path), options, "a video", "rgbm")
    clip = Clip(path, container, options.max_pixels)
    first = Frame(clip, clip.first).picture()

    def pictures_of(picture: Picture) -> Pictures:
        return Pictures(
            clip.name, [_cropped(_left_eye_first(picture, clip), clip, options)], files=(path,)
        )

    def samples() -> Generator[Picture, None, None]:
        yield pictures_of(first).first
        with Reader(clip) as reader:
            for share in _SAMPLED_AT:
                yield pictures_of(reader.frame_at(share * clip.duration_s).picture()).first

    with closing(samples()) as pictures:
        found, typical = detect_video(pictures, clip.tags, options, order)
    refuse_unused(clip.name, options, "a cube map", *found.idle_options)

    def arrange(picture: Picture) -> Cube | Panorama:
        return arranged(pictures_of(picture), found)

    def arrange_with_alpha(picture: Picture) -> Cube | Panorama | None:
        read_alpha = assemble(pictures_of(picture), found).read_alpha
        return read_alpha() if read_alpha else None

    sky = assemble(pictures_of(first), found)
    notes = doubts(found, first, clip.tags, options, clip.pixel_aspect)
    warnings = [f"{clip.name}: {note}" for note in notes]
    if damage := clip.damage_warning():
        warnings.append(damage)
    video = Video(
        clip=clip,
        arrange=arrange,
        arrange_with_alpha=arrange_with_alpha,
        typical_pixels=arranged(Pictures(clip.name, [typical]), found),
    )
    sky = replace(
        sky,
        motion=video,
        stand_in_format="png" if first.rgba_strips else "jpg",
        has_few_stops=True,
        read_stored=None,
        warnings=(*warnings, *sky.warnings),
    )
    return sky if clip.tags.pose_deg == LEVEL_POSE else sky.posed(clip.tags.pose_deg)


def _left_eye_first(picture: Picture, clip: Clip) -> Picture:
    if not clip.tags.is_right_eye_first or clip.tags.stereo not in ("side-by-side", "over-under"):
        return picture
    axis = 0 if clip.tags.stereo == "over-under" else 1
    return _rearranged(picture, lambda pixels: np.roll(pixels, pixels.shape[axis] // 2, axis))


def _cropped(picture: Picture, clip: Clip, options: ReadingOptions) -> Picture:
    """Take the second eye and the padding out of a frame that is tagged as a cube map."""
    if clip.tags.layout is not WIDE_GRID or options.layout not in (None, WIDE_GRID.name):
        return picture
    stereo, edge = options.stereo or clip.tags.stereo, clip.tags.cube_padding
    picture = first_eye(picture, None if stereo == "none" else stereo)
    if not 0 < edge < min(picture.width, picture.height) // 8:
        return picture
    width, height = picture.width // 3 - edge, picture.height // 2 - edge

    def without_padding(pixels: Pixels) -> Pixels:
        faces = [cell[edge:height, edge:width] for cell in split(pixels, 3, 2)]
        return np.vstack([np.hstack(faces[:3]), np.hstack(faces[3:])])

    return _rearranged(picture, without_padding)


def _rearranged(picture: Picture, move: Callable[[Pixels], Pixels]) -> Picture:
    """Return a frame with its pixels moved, and their alpha with them."""
    pixels = move(picture.read())

    def rgba_strips() -> Iterator[Pixels]:
        yield move(picture.with_alpha().read())

    return replace(
        picture,
        width=pixels.shape[1],
        height=len(pixels),
        strips=lambda: iter([pixels]),
        rgba_strips=rgba_strips if picture.rgba_strips else None,
    )
