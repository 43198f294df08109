"""From a file to its pictures, and what any sky takes over from them, whatever its layout."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from .formats import basis, dds, detect, ktx1, ktx2, pfm, rgbm, vtf
from .formats.decode import open_picture
from .formats.picture import Picture
from .formats.texture_file import TextureFile
from .light_range import with_gain_maps
from .model import Sky

_TEXTURE_READERS: dict[str, Callable[[TextureFile], list[Picture]]] = {
    "basis": basis.read,
    "dds": dds.read,
    "ktx": ktx1.read,
    "ktx2": ktx2.read,
    "pfm": pfm.read,
    "vtf": vtf.read,
}


def pictures_in(path: Path, max_pixels: int) -> list[Picture]:
    """One, or the six faces of a cube map texture."""
    if read_texture := _TEXTURE_READERS.get(detect.file_format(path)):
        return read_texture(TextureFile(path, max_pixels))
    return [open_picture(path, max_pixels)]


def sky_of(
    pictures: Sequence[Picture],
    arrange: Callable[[list[Picture]], Sky],
    rgbm_formula: rgbm.Formula | None,
) -> Sky:
    """The sky that `arrange` makes of them, with their tags and all their light."""
    pictures = [rgbm.decoded(picture, rgbm_formula) for picture in pictures]
    sky = with_gain_maps(arrange(pictures), pictures, arrange)
    if rgbm_formula is None and (warning := rgbm.warning(sky.name, pictures)):
        sky = replace(sky, warnings=(warning, *sky.warnings))
    return replace(sky, exif=pictures[0].exif, xmp=pictures[0].xmp)
