"""Detecting a sky's layout from the user's options and the pictures' tags, names and pixels.

The result is a `Detection`, a description from which `reading/` builds the sky. The modules:

    one picture   `image` tries it as a cube map (`grid`, `grid_clues`), then as a panorama (`lens`)
    records       `gpano` reads a camera's tags, and `recorded` the layout that we noted in a file
    panoramas     `discs`, `squares` and `sweeps` examine a `thumbnail`, and its shape (`shapes`)
    stereo pairs  `stereo` compares two halves, and `pairs` decides whether they are eyes
    circles       `circles` and `outline` find them; `one_circle` and `fisheyes` say what they are
    video frames  `video_grids` knows stretched and equi-angular 3×2 grids
    videos        `video` reads their tags, or has a few frames vote
    six faces     `faces` and `face_order` compare edges (`seams`); `face_search` tries all orders
    which way up  `upright` scores the scene of a mended cube, a folded square or two fisheyes
    messages      `advice` words the options in a refusal, and `seam_report` the faults of edges
"""

from ..layouts.conventions import Convention
from ..options.reading import ReadingOptions
from .detection import Detection, Pictures
from .faces import detect_faces
from .image import detect_image


def detect(pictures: Pictures, options: ReadingOptions, order: Convention | None) -> Detection:
    """Return the layout of the pictures, or raise SkyError if they are not a sky.

    `order` is the parsed `face_order` option.
    """
    if pictures.are_faces:
        return detect_faces(pictures, options, order)
    return detect_image(pictures.first, options, order)
