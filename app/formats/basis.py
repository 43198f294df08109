"""Basis Universal (ETC1S and UASTC), in KTX2 or .basis files, decoded by its own transcoder."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.packages import require
from .picture import Picture
from .pillow_reader import blaming
from .texture_file import TextureFile, faces_and_layers


def read(file: TextureFile, file_format: str = "basis") -> list[Picture]:
    name = str(file.path)
    basisu = require(
        "opengl_basisu",
        f"{name}: its format, Basis Universal,",
        otherwise="unpack it with `ktx extract` or `basisu -unpack`",
        error=SkyError,  # so that a batch goes on to its other files
    )
    with blaming(name):
        texture = basisu.Texture(file.read(0, file.path.stat().st_size))
    if not texture.supports(basisu.Target.RGBA8):
        raise file.unsupported(f"Basis Universal {texture.codec.name}")
    shape = (texture.height, texture.width)
    face_count, layer_count = faces_and_layers(shape, texture.faces, texture.layers)
    file.check_shape(shape, 1, face_count, texture.levels)

    def rgba(index: int) -> Iterator[Pixels]:
        layer, face = divmod(index, texture.faces)
        with blaming(name):
            yield texture.transcode(basisu.Target.RGBA8, face=face, layer=layer).data

    def rgb(index: int) -> Iterator[Pixels]:
        return (pixels[..., :3] for pixels in rgba(index))

    metadata = {"texel_format": f"Basis {texture.codec.name}", "mip_levels": texture.levels}
    pictures = [
        Picture(
            name,
            texture.width,
            texture.height,
            np.dtype(np.uint8),
            file_format,
            strips=partial(rgb, index),
            rgba_strips=partial(rgba, index) if texture.has_alpha else None,
            metadata=metadata,
        )
        for index in range(face_count)
    ]
    if layer_count > 1:
        pictures[0].warn(f"is an array of {layer_count} textures; the first was used")
    bottom_up = texture.y_flipped and face_count == 1
    return [picture.upright(4 if bottom_up else 1) for picture in pictures]
