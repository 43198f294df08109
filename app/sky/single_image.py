"""Working out what one image is: a panorama, a cube map in some layout, or neither."""

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..options.reading import CUBE_LAYOUTS
from .cubes import layout_by_shape, sky_from_grid
from .formats.picture import Picture
from .gpano import PhotoSphere
from .layouts import Convention
from .lenses.bands import Equirect
from .model import Panorama, Sky
from .recognize import wraps_around


def sky_from_picture(
    picture: Picture, layout: str | None, order: Convention | None, held_bytes: int
) -> Sky:
    """A panorama of more than `held_bytes` stays in its file, to be read in strips."""
    sphere = PhotoSphere({}, picture.warn) if layout in CUBE_LAYOUTS else PhotoSphere.of(picture)
    crop = sphere.band(picture)
    said_to_be_panorama = layout == "equirect" or crop is not None or picture.envmap == "latlong"
    grid_layout = layout if layout in CUBE_LAYOUTS else None
    if not layout and (order or not said_to_be_panorama):
        grid_layout = layout_by_shape(picture)
    if order and grid_layout not in ("strip", "3x2"):
        raise SkyError(
            f"{picture.name}: {spelled('face_order')} is for strips, 3x2 grids and sets of "
            "six files, "
            "and this is none of them; leave it out"
        )

    if grid_layout or not picture.streams or picture.byte_count <= held_bytes:
        picture = picture.decoded()
    if grid_layout and (
        sky := sky_from_grid(picture, grid_layout, order, certain=bool(layout or order))
    ):
        return sky

    if crop:
        reason = "its GPano tags place it on the sphere"
    elif picture.envmap == "latlong":
        crop, reason = Equirect(), "its OpenEXR header says so"
    else:
        crop, reason = _crop_by_shape(picture, said_to_be_panorama or bool(sphere.tags))
    panorama = Panorama(
        *(picture.width, picture.height, picture.dtype, picture.strips),
        lens=crop,
        pose_deg=sphere.pose_deg(),
        warnings=picture.warnings,
    )
    initial_view = sphere.initial_view(crop, panorama.pose_deg)
    return Sky(
        picture.name,
        panorama,
        crop.name,
        reason=reason,
        file_format=picture.file_format,
        initial_view=initial_view,
        metadata=picture.metadata | ({"gpano": sphere.tags} if sphere.tags else {}),
        warnings=tuple(picture.warnings),
    )


def _crop_by_shape(picture: Picture, said_to_be_panorama: bool) -> tuple[Equirect, str]:
    size = f"{picture.width}x{picture.height}"
    if abs(picture.width - 2 * picture.height) <= max(2, picture.width // 500):
        return Equirect(), "it is twice as wide as it is high"
    if picture.aspect > 2:
        height = 2 / picture.aspect
        picture.warn(
            f"{size} is wider than 2:1, and was taken as a full turn, {180 * height:.0f}° high, "
            "with top and bottom missing"
        )
        return Equirect(top=(1 - height) / 2, height=height), "it is wider than 2:1"

    if said_to_be_panorama:
        reason = "it was said to be a panorama"
    elif picture.aspect > 0.99 and wraps_around(picture, photo_shaped=picture.aspect < 1.55):
        reason = "its left and right edges meet"
    else:
        raise SkyError(f"{picture.name}: {size} {_why_no_sky(picture)}")
    picture.warn(f"{size} is narrower than 2:1, and was taken as the whole sphere, as {reason}")
    return Equirect(), reason


def _why_no_sky(picture: Picture) -> str:
    if picture.width == picture.height:
        return (
            "is square like one cube face, but the other five are not beside it; "
            f"name six faces px nx py ny pz nz, or pass {spelled('layout', 'equirect')} if it "
            "is a panorama"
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
