"""The six square views from the eye, and the panorama stitched from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .mesh import EYE, POSITION, Floats, direction

# Yaw and pitch in degrees. Cube maps are left-handed, so the +Z face looks along world -Z.
FACES = {"px": (90, 0), "nx": (-90, 0), "py": (0, 90), "ny": (0, -90), "pz": (0, 0), "nz": (180, 0)}
# Filters see past the edge of a face, so neighbouring faces agree along it.
MARGIN_PX = 24


@dataclass(frozen=True)
class View:
    yaw_deg: float
    pitch_deg: float
    size_px: int  # Of the 90° face, without its margin.

    @property
    def padded_px(self) -> int:
        return self.size_px + 2 * MARGIN_PX

    @property
    def axes(self) -> Floats:
        """Rows: the image's right, its down, and its centre, in the world."""
        down = direction(self.yaw_deg, self.pitch_deg - 90)
        centre = direction(self.yaw_deg, self.pitch_deg)
        return np.array([direction(self.yaw_deg + 90), down, centre])

    @property
    def reach(self) -> float:
        """The tangent of half the field of view, margin included."""
        return self.padded_px / self.size_px

    def visible(self, triangles: Floats) -> Floats:
        """Drop the triangles that lie wholly beyond one side of the view."""
        x, y, z = np.moveaxis((triangles[..., POSITION] - EYE) @ self.axes.T, -1, 0)
        beyond = [(side > 1.01 * self.reach * z).all(axis=1) for side in (x, -x, y, -y)]
        return np.asarray(triangles[~np.any(beyond, axis=0)])


def without_margin(image: Floats) -> Floats:
    return image[MARGIN_PX:-MARGIN_PX, MARGIN_PX:-MARGIN_PX]


def stitch_panorama(images: Mapping[View, Floats], width: int) -> Floats:
    """An equirectangular image with yaw 0 at its centre."""
    steps_deg = (np.arange(width) + 0.5) * 360 / width
    yaw_deg, pitch_deg = np.meshgrid(steps_deg - 180, 90 - steps_deg[: width // 2])
    rays = np.moveaxis(direction(yaw_deg, pitch_deg), 0, -1)
    nearest = np.argmax([rays @ view.axes[2] for view in images], axis=0)
    panorama = np.zeros(rays.shape, np.float32)
    for index, (view, image) in enumerate(images.items()):
        local = rays[nearest == index] @ view.axes.T
        place_px = (local[:, :2] / local[:, 2:] * view.size_px + view.padded_px - 1) / 2
        panorama[nearest == index] = _bilinear(image, place_px)
    return panorama


def _bilinear(image: Floats, place_px: Floats) -> Floats:
    x, y = place_px.astype(np.intp).T
    across, down = (place_px % 1).T[..., None]
    upper = image[y, x] * (1 - across) + image[y, x + 1] * across
    lower = image[y + 1, x] * (1 - across) + image[y + 1, x + 1] * across
    return np.asarray(upper * (1 - down) + lower * down)
