"""Working out what pictures show, from the options and their tags, names, shapes and seams.

Detection looks at pixels, but builds none: it returns a `Detection`, which `reading/` carries out.

    one picture   image, which asks grid and grid_clues whether it is a cube map, and else asks lens
    lenses        gpano reads tags; circles, fisheyes, stereo and sweeps judge a thumbnail
    six faces     faces and face_order, which measure seams, and may try every way by face_search
"""

from ..layouts.conventions import Convention
from ..options.reading import ReadingOptions
from .detection import Detection, Pictures
from .faces import detect_faces
from .image import detect_image


def detect(pictures: Pictures, options: ReadingOptions, order: Convention | None) -> Detection:
    """`order` is the parsed `face_order`. Raises SkyError for pictures that are no sky."""
    if pictures.are_faces:
        return detect_faces(pictures, options, order)
    return detect_image(pictures.first, options, order)
