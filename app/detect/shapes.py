"""The aspect ratios (width over height) that several detectors test for."""

from ..formats.picture import Picture

SPHERE_ASPECT = 2  # of a whole equirectangular panorama
# By how much an aspect ratio may miss a layout's: after a resize, or after a small crop too.
RESIZE_SLACK = 0.02
CROP_SLACK = 0.05

# A resize may leave a 2:1 picture's width off by this many pixels, or by one pixel in this many.
_ROUNDING_PIXELS, _ROUNDING_ONE_IN = 2, 500


def is_two_to_one(picture: Picture) -> bool:
    """Tell whether it is twice as wide as it is high, but for the rounding of a resize."""
    slack_pixels = max(_ROUNDING_PIXELS, picture.width // _ROUNDING_ONE_IN)
    return abs(picture.width - SPHERE_ASPECT * picture.height) <= slack_pixels
