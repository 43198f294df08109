"""Finding a sky's dominant light, on the CPU, so that `info` needs no adapter."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..color import LUMINANCE
from ..directions import direction_from_panorama, panorama_from_direction
from .cells import Cells
from .model import Sky
from .spots import Spot, peaks, ring_luminance, spot_at

_DISC_LEVEL = 0.1  # the disc ends where its brightness falls to this fraction of the peak
_GLARE_LEVEL = 0.5  # the same, for a sun whose glare is too wide at `_DISC_LEVEL`
_LEAST_CONTRAST = 5.0  # between the disc and the sky around it
_LEAST_SHARE = 0.01  # of the irradiance that the whole sky gives an average surface
_FLAT_LEVEL = 0.85  # a clipped top is not quite flat, after resampling and compression
_WHITE = 0.9  # about 243 of 255
_HALF_FLOAT_CEILING = (65024.0, 65536.0)  # 65504, as other formats round it


@dataclass(frozen=True)
class Sun:
    yaw_deg: float
    pitch_deg: float
    radius_deg: float
    # Linear RGB on a surface that faces it, less the sky behind it. None if the sun is clipped.
    irradiance: tuple[float, float, float] | None

    @property
    def direction(self) -> Floats:
        """The unit world vector towards the sun."""
        return direction_from_panorama((0.5 + self.yaw_deg / 360, 0.5 - self.pitch_deg / 180))


def find_sun(sky: Sky) -> Sun | None:
    """Return the sky's dominant light, or None if it has none. This reads every strip once."""
    cells = Cells(sky.pixels)
    # A float file that peaks at 1 may be an ordinary photo. A real HDR sky that was scaled to peak
    # at 1 is told apart by being far darker on average.
    if not sky.hdr or (cells.brightest == 1 and cells.blocks.luminance.mean() > 0.02):
        return _white_sun(cells)
    sun = _measured_sun(cells)
    if sun is None:
        return _white_sun(Cells(sky.as_authored().pixels)) if sky.base else None
    # A gain map or an HDR video reaches a few stops above white, but a real sun is about fifteen
    # above. So in those it is always clipped.
    is_clipped = sky.base is not None or sky.has_few_stops
    is_at_ceiling = _HALF_FLOAT_CEILING[0] <= cells.brightest <= _HALF_FLOAT_CEILING[1]
    return replace(sun, irradiance=None) if is_clipped or is_at_ceiling else sun


def _sun_at(spot: Spot, irradiance: Floats | None = None) -> Sun:
    u, v = panorama_from_direction(spot.centre).tolist()
    rgb = None if irradiance is None else tuple(irradiance.tolist())
    return Sun(360 * u - 180, 90 - 180 * v, spot.radius_deg, rgb)


def _measured_sun(cells: Cells) -> Sun | None:
    """Return the strongest of the HDR sky's small, bright lights."""
    blocks = cells.blocks[cells.blocks.solid_angles > 0]
    if not blocks.light.any():
        return None
    sky_irradiance = math.pi * np.average(blocks.luminance, weights=blocks.solid_angles)
    best, strongest = None, _LEAST_SHARE * sky_irradiance
    # Blocks near a pole are tiny, and a bright one may hold little light.
    areas = np.minimum(blocks.solid_angles, np.median(blocks.solid_angles))
    for peak in peaks(blocks, blocks.luminance * np.sqrt(areas)):
        spot = spot_at(cells, peak, _DISC_LEVEL) or spot_at(cells, peak, _GLARE_LEVEL)
        irradiance = _irradiance(cells, spot) if spot else None
        if spot and irradiance is not None and irradiance @ LUMINANCE > strongest:
            best, strongest = (peak, spot, irradiance), irradiance @ LUMINANCE
    if best is None:
        return None
    peak, spot, irradiance = best
    top = _clipped_top(cells, peak)
    return _sun_at(top or spot, None if top or _is_cut_off(cells, spot) else irradiance)


def _irradiance(cells: Cells, spot: Spot) -> Floats | None:
    """Return the light in and just around a spot, less the sky's. None if it hardly stands out."""
    edge_deg = 1.2 * spot.reach_deg + max(1, 2 * cells.cell_deg)
    near = cells.near(spot.centre, 1.3 * edge_deg + 2 * cells.cell_deg)
    is_inside = near.apart_deg(spot.centre) <= edge_deg
    if is_inside.all():
        return None
    inside, background = near[is_inside], np.median(near.light[~is_inside], axis=0)
    # Compare with the brightest tenth of the surroundings. Against their median, a patch of cloud
    # would stand out from the land and buildings around it.
    beside = cells.near(spot.centre, 3 * spot.radius_deg + 3 * cells.cell_deg)
    is_beside = beside.apart_deg(spot.centre) > 2 * spot.radius_deg + cells.cell_deg
    if not is_beside.any():
        return None
    if spot.cells.luminance.max() < _LEAST_CONTRAST * np.quantile(beside.luminance[is_beside], 0.9):
        return None
    weights = inside.solid_angles * (inside.directions @ spot.centre).clip(0)
    irradiance: Floats = np.maximum(weights @ (inside.light - background), 0)
    return irradiance


def _clipped_top(cells: Cells, peak: Floats) -> Spot | None:
    """Return the flat top of a sun whose brightness was clipped, or None.

    A rendered disc is flat too, but it ends at once, where a glare goes on falling.
    """
    top = spot_at(cells, peak, _FLAT_LEVEL)
    if top is None or len(top.cells.light) < 6:
        return None
    half = spot_at(cells, peak, 0.5)
    is_flat = half and top.solid_angle > 0.4 * half.solid_angle  # unclipped, it is 0.2 to 0.3
    has_glare = ring_luminance(cells, top, 0.1, 0.4) > 0.1 * top.cells.luminance.max()
    return top if is_flat and has_glare else None


def _is_cut_off(cells: Cells, spot: Spot) -> bool:
    """Tell whether a spot in a glare is held at the file's highest value, in every channel."""
    at_ceiling = (spot.cells.light >= 0.9999 * cells.brightest).all(axis=-1)
    if at_ceiling.sum() <= 4:  # four cells around a centred sun may be equal without clipping
        return False
    return ring_luminance(cells, spot, 0.1, 0.4) > 2 * ring_luminance(cells, spot, 3, 4)


def _white_sun(cells: Cells) -> Sun | None:
    """Return a photo's sun: a round, white patch above the horizon, with darker sky around it.

    Clouds, walls and lamps can be as white, so it must also be a good part of all that is white.
    """
    blocks = cells.blocks[(cells.blocks.solid_angles > 0) & (cells.blocks.directions[:, 1] > -0.03)]
    is_white = blocks.luminance > _WHITE
    white, scores, best = blocks[is_white], blocks.luminance * (blocks.luminance > 0.1), None
    if white.solid_angles.sum() > 1:  # too much for any one patch to be a good part of it
        return None
    # All white is equally bright, so start from where there is most of it.
    others = white.directions[:: len(white.light) // 256 + 1]
    scores[is_white] += (white.directions @ others.T > math.cos(math.radians(6))).sum(axis=1)
    for peak in peaks(blocks, scores):
        for level in (0.92, 0.98):  # the second separates a sun from the bright haze beside it
            spot = spot_at(cells, peak, level, above_sky=False)
            if spot is None or spot.cells.luminance.max() < _WHITE or len(spot.cells.light) < 4:
                continue
            is_large = spot.solid_angle > 0.2 * white.solid_angles.sum()
            if is_large and spot.is_round and ring_luminance(cells, spot, 1, 2) < 0.8:
                best = spot if best is None or spot.solid_angle > best.solid_angle else best
                break
    return _sun_at(best) if best else None
