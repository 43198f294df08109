"""A sky as a matte or a rough surface reflects it, for `to_array(prefilter=...)`."""

from dataclasses import replace

import numpy as np

from ..bake.mips import read_cube
from ..bake.prefilter import prefilter
from ..bake.tiles import Shape
from ..color import from_linear, to_linear
from ..options.commands import ArrayOptions
from ..sky.model import Cube, Sky
from .reshape import Change, Reshaper, in_order
from .texture_levels import DIFFUSE_SIZE, irradiance, with_mips

_SMALLEST_SIZE, _LARGEST_SIZE = 32, 256
_TEXELS_PER_LOBE = 8  # a lobe covers about roughness² of a face's width
_SAFE_IN_16_BITS = 60_000


def blurred_sky(reshaper: Reshaper, sky: Sky, options: ArrayOptions) -> Sky:
    """Return a cube map at the sky's own depth, just large enough for the detail that is left."""
    device, kind, roughness = reshaper.device, options.prefilter, options.roughness
    size = DIFFUSE_SIZE if kind == "diffuse" else _size_for(roughness)
    change = Change(Shape.cube(2 * size), np.dtype(np.float32), repairs=options.repair)
    faces = in_order(reshaper.images(sky, change))
    # The blur works in 16-bit floats, and a sun may be brighter than those hold.
    scale = max(float(np.max(faces)) / _SAFE_IN_16_BITS, 1.0)
    cube = Cube(tuple((face / scale).astype(np.float16) for face in faces))
    if kind == "diffuse":
        faces = irradiance(device, cube, size).faces
    else:
        faces = read_cube(device, prefilter(device, with_mips(device, cube), size, [roughness]), 0)
    light = (scale * to_linear(face).astype(np.float32) for face in faces)
    pixels = Cube(tuple(from_linear(face, sky.pixels.dtype) for face in light))
    return replace(sky, pixels=pixels, base=None, read_alpha=None, read_stored=None)


def _size_for(roughness: float) -> int:
    size = _SMALLEST_SIZE
    while size < _LARGEST_SIZE and size * roughness**2 < _TEXELS_PER_LOBE:
        size *= 2
    return size
