"""The sky that is being resampled, as the texture that `shaders/bake/source/` reads."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Pixels
from ..base.errors import SkyError
from ..directions import (
    direction_from_face,
    face_from_direction,
    normalized,
    panorama_from_direction,
)
from ..gpu.textures import ReusedTexture, max_texture_size, upload
from ..layouts.band import Band
from ..layouts.equirect import Equirect
from ..sky.model import Cube, Panorama
from .tiles import Shape, Tile

_SPARE_ROWS = 128  # in the ring, beyond those that any one tile needs
_MOST_UPLOAD_ROWS = 512  # at a time, as an upload is copied before it reaches the texture
_GRID = 33  # `demand` samples each tile on a grid with this many points a side


class CubeSource:
    """Holds the six faces as layers, each with a border of one texel from its neighbours."""

    shader = "cube"

    def __init__(self, reused: ReusedTexture, cube: Cube, texture_format: str) -> None:
        device = reused.device
        if cube.size + 2 > max_texture_size(device):
            raise SkyError(
                f"faces of {cube.size} pixels are more than this adapter can resample "
                f"({max_texture_size(device) - 2}); scale them down first"
            )
        # Seven layers, because OpenGL treats any texture of six square layers as a cube map, and
        # returns zeros when it is sampled as an array.
        size = (cube.size + 2, cube.size + 2, 7)
        self.texture = reused.get(size, texture_format)
        self.uniforms: dict[str, ArrayLike] = {
            "source_size": (cube.size, cube.size),
            "layer_width": cube.size,
            "source_wraps": False,
            "fill": (0, 0, 0),
        }
        self.is_all_there = False
        self._device, self._cube = device, cube

    def feed(self, tiles: list[Tile]) -> Iterator[Tile | None]:
        """Upload the faces, yielding None after each. Then yield the tiles."""
        if not self.is_all_there:
            for face in range(6):
                upload(self._device, self.texture, self._with_border(face), (0, 0, face))
                yield None
            self.is_all_there = True
        yield from tiles

    def _with_border(self, face: int) -> Pixels:
        size = self._cube.size
        padded = np.pad(self._cube.faces[face], ((1, 1), (1, 1), (0, 0)))
        is_border = np.pad(np.zeros((size, size), bool), 1, constant_values=True)
        rows, columns = np.nonzero(is_border)
        uv = (np.stack([columns, rows], axis=-1) - 0.5) / size
        neighbours, neighbour_uv = face_from_direction(direction_from_face(face, uv))
        x, y = np.clip(neighbour_uv * size, 0, size - 1).astype(int).T
        for neighbour in np.unique(neighbours):
            mine = neighbours == neighbour
            padded[rows[mine], columns[mine]] = self._cube.faces[neighbour][y[mine], x[mine]]
        return padded


class PanoramaSource:
    """Streams a panorama through a ring buffer of rows, so that it need not all be held at once.

    The picture gains a border row above and below. Row y of that goes to row y mod the ring's
    height. A picture wider than a texture is split among layers.
    """

    shader = "panorama"

    def __init__(
        self,
        reused: ReusedTexture,
        panorama: Panorama,
        texture_format: str,
        rows_needed: dict[Tile, range],
    ) -> None:
        self._device, self._panorama, self._rows_needed = reused.device, panorama, rows_needed
        self._wraps = panorama.lens.wraps
        self.is_all_there = False
        limit = max_texture_size(self._device)
        layers = max(2, math.ceil(panorama.width / (limit - 2)))  # OpenGL needs two for an array
        self.layer_width = math.ceil(panorama.width / layers)
        self.uniforms: dict[str, ArrayLike] = {
            "source_size": (panorama.width, panorama.height),
            "layer_width": self.layer_width,
            "source_wraps": self._wraps,
            "fill": panorama.fill_linear,
        }
        self._ring_rows = max(map(len, rows_needed.values())) + _SPARE_ROWS
        if self._ring_rows == self.layer_width + 2:  # OpenGL takes square layers for a cube map
            self._ring_rows += 1
        if self._ring_rows > limit:
            raise SkyError(
                f"this picture needs {self._ring_rows} rows on the GPU at once, and this adapter "
                f"holds {limit}; scale it down first"
            )
        size = (self.layer_width + 2, self._ring_rows, layers)
        self.texture = reused.get(size, texture_format)

    def feed(self, tiles: list[Tile]) -> Iterator[Tile | None]:
        """Yield each tile as soon as its rows are in the ring, and None while waiting."""
        if self.is_all_there:
            yield from tiles
            return
        waiting = sorted(tiles, key=lambda tile: self._rows_needed[tile].stop, reverse=True)
        uploaded, first_needed = 0, min(rows.start for rows in self._rows_needed.values())
        # Read to the end even if no tile needs those rows, so that a truncated file is noticed.
        for strip in _read_ahead(self._bordered_strips()):
            yield None
            while strip is not None and len(strip):
                row = uploaded % self._ring_rows
                # Going no further than the next tile's last row overwrites none that are needed.
                missing = self._rows_needed[waiting[-1]].stop - uploaded if waiting else len(strip)
                if uploaded < first_needed:
                    missing = first_needed - uploaded
                count = min(len(strip), missing, _MOST_UPLOAD_ROWS, self._ring_rows - row)
                if waiting and uploaded >= first_needed:
                    self._upload(strip[:count], row)
                strip, uploaded = strip[count:], uploaded + count
                while waiting and self._rows_needed[waiting[-1]].stop <= uploaded:
                    yield waiting.pop()
        self.is_all_there = all_rows(self._panorama) in self._rows_needed.values()

    def _bordered_strips(self) -> Iterator[Pixels]:
        lens = self._panorama.lens
        has_zenith = isinstance(lens, Equirect) and lens.top <= 0
        has_nadir = isinstance(lens, Equirect) and lens.top + lens.height >= 1
        for index, strip in enumerate(self._panorama.strips()):
            if index == 0:
                yield self._beyond(strip[:1], is_pole=has_zenith)
            yield strip
        yield self._beyond(strip[-1:], is_pole=has_nadir)

    def _beyond(self, row: Pixels, is_pole: bool) -> Pixels:
        """Return the border row that goes above the first row or below the last.

        Across a pole lies the same row, turned by 180°. Simply repeating it would pinch the pole.
        """
        if self._panorama.lens.folds:
            return row[:, ::-1]
        return np.roll(row, row.shape[1] // 2, axis=1) if is_pole and self._wraps else row

    def _upload(self, rows: Pixels, ring_row: int) -> None:
        width = rows.shape[1]
        before, after, border_row = rows[:, :1], rows[:, -1:], ring_row
        if self._wraps:
            before, after = after, before
        elif self._panorama.lens.folds:  # the border is the same column, upside down
            before, after = before[::-1], after[::-1]
            border_row = self._panorama.height + 2 - ring_row - len(rows)
        for layer, left in enumerate(range(0, width, self.layer_width)):
            right = left + self.layer_width
            parts = [(rows[:, max(left - 1, 0) : right + 1], int(left == 0), ring_row)]
            if left == 0:
                parts.append((before, 0, border_row))
            if right >= width:
                parts.append((after, width - left + 1, border_row))
            for pixels, x, y in parts:
                upload(self._device, self.texture, pixels, (x, y, layer))


@dataclass(frozen=True)
class Demand:
    """Which rows of a panorama one tile reads, and how much it shrinks them."""

    rows: range  # the rows that its filter can touch; row 0 is the top border
    footprint: float  # the most panorama texels that one of the tile's texels spans


def all_rows(panorama: Panorama) -> range:
    """Return the range of all rows, including the border row above and the one below."""
    return range(panorama.height + 2)


def demand(panorama: Panorama, shape: Shape, tile: Tile, canvas_from_target: Floats) -> Demand:
    if not isinstance(panorama.lens, Band):  # in other layouts, a row is not one latitude
        return Demand(all_rows(panorama), math.inf)
    size, turn = (panorama.width, panorama.height), tuple(canvas_from_target.flat)
    return _demand_of_band(panorama.lens, size, shape, tile, turn)


@lru_cache(maxsize=1024)  # the frames of a video, and most batches, repeat the same arguments
def _demand_of_band(
    band: Band, size: tuple[int, int], shape: Shape, tile: Tile, turn: tuple[float, ...]
) -> Demand:
    directions = shape.directions(tile, _GRID) @ np.reshape(turn, (3, 3)).T
    uv = panorama_from_direction(directions)
    least_v, most_v = uv[..., 1].min(), uv[..., 1].max()
    uv[..., 1] = band.canvas_v(uv[..., 1]).clip(min(band.top, 0), max(band.top + band.height, 1))
    canvas = np.divide(size, (band.width, band.height))
    across, down = np.diff(uv, axis=1)[:-1], np.diff(uv, axis=0)[:, :-1]
    for steps in (across, down):  # undo the jump at the wrap
        steps[..., 0] -= np.round(steps[..., 0])
    footprint = (np.hypot(across / tile.width, down / tile.height) * canvas).max() * (_GRID - 1)

    # Add a margin for the gaps between grid points and for the filter's width. Latitude cannot
    # change by more than the angle that those texels span.
    slack_texels = max(tile.width, tile.height) / (_GRID - 1) + 2
    slack_v = slack_texels * shape.layout.largest_texel_rad(shape.width, shape.height) / math.pi
    if shape.layout.has_breaks:  # such layouts' texels vary too much in size, so measure them
        gaps = (np.linalg.norm(np.diff(normalized(directions), axis=i), axis=-1) for i in (0, 1))
        gap_rad = max(float(each.max()) for each in gaps) * math.pi / 2  # an arc, from its chord
        slack_v += gap_rad * (1 + 3 * _GRID / min(tile.width, tile.height)) / math.pi
    top = (band.canvas_v(least_v - slack_v) - band.top) * canvas[1] - 1
    bottom = (band.canvas_v(most_v + slack_v) - band.top) * canvas[1] + 4
    first, stop = np.clip(top, 0, size[1]), np.clip(bottom, 2, size[1] + 2)
    return Demand(range(int(first), int(stop)), float(footprint))


def _read_ahead(strips: Iterator[Pixels]) -> Iterator[Pixels | None]:
    """Decode the next strip while this one is in use. None means that it is not ready yet."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, strips, None)
        while True:
            while not wait([coming], timeout=0.02).done:
                yield None
            if (strip := coming.result()) is None:
                return
            coming = thread.submit(next, strips, None)
            yield strip
