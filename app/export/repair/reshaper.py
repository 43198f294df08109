"""Making a result's pixels with the repairs that its `Change` asks for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ...arrays import Pixels
from ...bake.tiles import Shape, Tile
from ...directions import normalized
from ...sky.metering import exposure_stops
from ...sky.model import Sky, texels_around
from ..reshape import Change, Reshaper, adjustments_for
from .gaps import SURVEY_WIDTH
from .patch import Patch, paint_over
from .seam import joined_panorama, with_seam_blended

_SURVEY = Change(Shape.panorama(SURVEY_WIDTH), np.dtype(np.float32), alpha="premultiplied")
_GRID = 17  # a tile is searched for the patch on a grid with this many points a side

_Painter = Callable[[Tile, Pixels], Pixels]


class RepairingReshaper(Reshaper):
    """Paints the patch over finished pixels, so that all others stay exactly as they are."""

    def images(self, sky: Sky, change: Change) -> Iterator[tuple[int, Pixels]]:
        sky, change, painted = self._prepared(sky, change)
        width, height = change.shape.width, change.shape.height
        for index, image in super().images(sky, change):
            yield index, painted(Tile(index, 0, 0, width, height), image)
            del image  # or it would be kept while the next is made

    def tiles(self, sky: Sky, change: Change) -> Iterator[tuple[Tile, Pixels]]:
        sky, change, painted = self._prepared(sky, change)
        for tile, pixels in super().tiles(sky, change):
            yield tile, painted(tile, pixels)

    def _prepared(self, sky: Sky, change: Change) -> tuple[Sky, Change, _Painter]:
        repairs, patch = change.repairs, None
        if repairs.seam and (panorama := joined_panorama(sky)):
            # Meter the sky as it was, or the blend could change the exposure of all of it.
            change = replace(change, exposure=exposure_stops(sky, change.exposure))
            sky = replace(sky, pixels=with_seam_blended(panorama))
        if repairs.holes or repairs.nadir_deg:
            ((_, survey),) = super().images(sky, _SURVEY)
            texel_deg = 360 / min(texels_around(sky.pixels), change.shape.texels_around)
            patch = Patch.of(sky, survey, repairs, texel_deg)
        if patch is None:
            return sky, change, lambda tile, pixels: pixels
        return sky, change, self._painter(sky, change, patch)

    def _painter(self, sky: Sky, change: Change, patch: Patch) -> _Painter:
        """The patch is resampled as the sky is, with the same turn, exposure and tone mapping."""
        from ...bake.resample import Resampler

        adjustments = replace(adjustments_for(sky, change), alpha="straight")
        resampler = Resampler(self.device, patch.cube, change.shape, np.float32, adjustments)

        def shows_patch(tile: Tile) -> bool:
            directions = normalized(change.shape.directions(tile, _GRID))
            return patch.may_show_among(directions @ adjustments.source_from_target.T)

        def painted(tile: Tile, pixels: Pixels) -> Pixels:
            resampler.tiles = list(filter(shows_patch, _pieces(tile, resampler.texture.width)))
            if not resampler.tiles:
                return pixels
            pixels = pixels.copy()  # they may be the source's own
            for piece, over in resampler.tile_pixels():
                under = pixels[piece.y - tile.y :, piece.x - tile.x :]
                paint_over(under[: piece.height, : piece.width], over, change.alpha)
            return pixels

        return painted


def _pieces(tile: Tile, size: int) -> list[Tile]:
    """Cut a tile into pieces of at most `size` pixels a side."""
    right, bottom = tile.x + tile.width, tile.y + tile.height
    return [
        Tile(tile.image, x, y, min(size, right - x), min(size, bottom - y))
        for y, x in product(range(tile.y, bottom, size), range(tile.x, right, size))
    ]
