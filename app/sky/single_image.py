"""Working out what one image is: a panorama, a cube map in some layout, or neither."""

import math

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..options.reading import CUBE_LAYOUTS, ReadingOptions
from .formats.picture import Picture
from .gpano import PhotoSphere
from .grids import layout_by_shape, sky_from_grid
from .layouts import Convention
from .lenses.bands import Equirect
from .lenses.choice import Inspection
from .model import Panorama, Sky


def sky_from_picture(
    picture: Picture, options: ReadingOptions, order: Convention | None, held_bytes: int
) -> Sky:
    """A panorama of more than `held_bytes` stays in its file, to be read in strips."""
    layout = options.layout
    sphere = PhotoSphere({}, picture.warn) if layout in CUBE_LAYOUTS else PhotoSphere.of(picture)
    said_to_be_panorama = (
        sphere.quietly().band(picture)
        or picture.envmap == "latlong"
        or options.span
        or options.horizon is not None
        or (options.stereo not in (None, "none") and picture.aspect not in (12, 1 / 12))
    )
    grid_layout = layout if layout in CUBE_LAYOUTS else None
    if not layout and (order or not said_to_be_panorama):
        grid_layout = layout_by_shape(picture)
    if order and not grid_layout:
        raise SkyError(
            f"{picture.name}: {spelled('face_order')} is for strips, grids, crosses and sets of "
            "six files, and this is none of them; leave it out"
        )

    if grid_layout or not picture.streams or picture.byte_count <= held_bytes:
        picture = picture.decoded()
    else:
        picture = picture.begun()
    if grid_layout and (
        sky := sky_from_grid(picture, grid_layout, order, certain=bool(layout or order))
    ):
        return sky
    return _panoramic_sky(picture, sphere, options)


def _panoramic_sky(picture: Picture, sphere: PhotoSphere, options: ReadingOptions) -> Sky:
    # Tags may describe a stereo pair's whole frame, or one eye of it.
    tagged = sphere.quietly().band(picture)
    is_placed = tagged is not None and (tagged != Equirect() or abs(picture.aspect - 2) < 0.05)
    inspection = Inspection(picture, options).of_one_eye(is_placed or picture.envmap == "latlong")
    picture = inspection.picture
    if tagged is None or inspection.is_eye:
        tagged = (sphere.quietly() if tagged else sphere).band(picture)
    found = inspection.finding(tagged, sphere.kind)
    if found is None:
        raise SkyError(f"{picture.name}: {picture.width}x{picture.height} {_why_no_sky(picture)}")

    pose_deg = options.pose
    if pose_deg is None:
        pitch_deg, roll_deg = sphere.pose_deg()
        pose_deg = pitch_deg, math.remainder(roll_deg + found.roll_deg, 360)
    panorama = Panorama(
        *(picture.width, picture.height, picture.dtype, picture.strips),
        lens=found.lens,
        pose_deg=pose_deg,
        warnings=picture.warnings,
    )
    initial_view = sphere.initial_view(found.lens, pose_deg)
    return Sky(
        picture.name,
        panorama,
        found.lens.name,
        reason=found.reason,
        file_format=picture.file_format,
        initial_view=initial_view,
        metadata=picture.metadata | ({"gpano": sphere.tags} if sphere.tags else {}),
        warnings=tuple(picture.warnings),
    )


def _why_no_sky(picture: Picture) -> str:
    if picture.width == picture.height:
        return (
            "is square like one cube face, but the other five are not beside it; "
            f"name six faces px nx py ny pz nz, or pass {spelled('layout', 'equirect')} if it "
            f"is a panorama, or {spelled('layout', 'mirror-ball')}"
        )
    if layout := layout_by_shape(picture):
        return (
            f"looks like an ordinary photo: it has the shape of a {layout} cube map, but no faces "
            f"that meet; use a 360° panorama, or insist with {spelled('layout', layout)} or "
            f"{spelled('layout', 'equirect')}"
        )
    return (
        "looks like an ordinary photo: no cube map has that shape, and its left and right edges "
        f"do not meet; use a 360° panorama, or insist with {spelled('layout', 'equirect')}"
    )
