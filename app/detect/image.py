"""Working out what one image is: a panorama, a cube map in some layout, or neither."""

import math
from dataclasses import replace

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.picture import Picture
from ..layouts.conventions import YOUTUBE, Convention
from ..layouts.eac import EquiAngular
from ..layouts.equirect import Equirect
from ..layouts.grids import WIDE_GRID, Grid
from ..layouts.table import GRIDS
from ..options.reading import ReadingOptions
from . import recorded, video_grids
from .advice import options_to_try
from .detection import Detection, Finding, GridDetection, NotASkyError, PanoramaDetection
from .gpano import PhotoSphere
from .grid import detect_grid, grid_by_shape
from .lens import Inspection
from .shapes import CROP_SLACK, SPHERE_ASPECT
from .thumbnail import Thumbnails


def detect_image(picture: Picture, options: ReadingOptions, order: Convention | None) -> Detection:
    notes: list[str] = []
    sphere = PhotoSphere({}, notes.append)
    if options.layout not in GRIDS:
        sphere = PhotoSphere.of(picture, notes.append)
    if lens := recorded.noted_lens(picture, options):
        is_pair = options.stereo not in (None, "none")
        if recorded.has_shape_of(picture, lens) and not (is_pair or order):
            lens = recorded.adjusted(lens, picture, options)
            found = Finding(lens, "tags", "the note that this program wrote in it says so")
            return _panorama_detection(found, sphere, options, notes, stereo=None)
        # The note cannot place a cropped picture or half of one, but it still names the lens.
        if options.span or is_pair or order:
            options = options.changed(layout=lens.name)

    views = Thumbnails(picture)
    grid = _detect_grid(views, options, order)
    if grid and grid.placements == YOUTUBE.placements and not (options.layout or order):
        return _plain_or_equi_angular(grid, views, sphere, options, notes)
    if grid:
        return replace(grid, notes=(*notes, *grid.notes))
    return _detect_panorama(views, sphere, options, notes)


def _detect_grid(
    views: Thumbnails, options: ReadingOptions, order: Convention | None
) -> GridDetection | None:
    picture = views.picture
    if layout := possible_grid(picture, options, order):
        is_certain = bool(options.layout or order)
        if found := detect_grid(picture, layout, order, is_certain=is_certain):
            return found
    is_open = not options.layout and not _is_said_to_be_a_panorama(picture, options)
    if is_open and layout is not WIDE_GRID and video_grids.is_stretched_grid(views):
        found = detect_grid(picture, WIDE_GRID, order, is_certain=True)
        return found and replace(found, basis="seams")
    return None


def _plain_or_equi_angular(
    grid: GridDetection,
    views: Thumbnails,
    sphere: PhotoSphere,
    options: ReadingOptions,
    notes: list[str],
) -> Detection:
    """Choose between plain and equi-angular faces, whose edges meet equally well."""
    lens = EquiAngular()
    if not video_grids.looks_equi_angular(views):
        note = (
            "360° videos in this order are often equi-angular, but its faces look plain; if "
            f"straight lines look bent, pass {spelled('layout', lens.name)}"
        )
        return replace(grid, notes=(*notes, note, *grid.notes))
    notes.append(
        f"was taken as an equi-angular cube map ({spelled('layout', lens.name)}), as YouTube's "
        f"are; if straight lines look bent, pass {spelled('layout', grid.layout.name)}"
    )
    found = Finding(lens, "seams", "its faces meet in YouTube's order, and look equi-angular")
    return _panorama_detection(found, sphere, options, notes, stereo=None)


def possible_grid(
    picture: Picture, options: ReadingOptions, order: Convention | None
) -> Grid | None:
    """Return the grid of faces that the picture may be, judged without decoding it."""
    layout = GRIDS.get(options.layout or "")
    if not options.layout and (order or not _is_said_to_be_a_panorama(picture, options)):
        layout = grid_by_shape(picture)
    if order and not layout:
        raise SkyError(
            f"{picture.name}: {spelled('face_order')} is for strips, grids, crosses and sets of "
            "six files, and this is none of them; leave it out"
        )
    return layout


def _is_said_to_be_a_panorama(picture: Picture, options: ReadingOptions) -> bool:
    if recorded.is_recorded_as_a_cube(picture):
        return False
    return bool(
        PhotoSphere.of(picture, warn=lambda _: None).band(picture)
        or picture.envmap == "latlong"
        or options.span
        or options.horizon is not None
        or (options.stereo not in (None, "none") and picture.aspect not in (12, 1 / 12))
    )


def _detect_panorama(
    views: Thumbnails, sphere: PhotoSphere, options: ReadingOptions, notes: list[str]
) -> PanoramaDetection:
    picture = views.picture
    # Tags may describe a stereo pair's whole frame or just one eye. Try the whole frame first,
    # without warnings, and try again below once it is known whether the picture is a pair.
    tagged = sphere.quietly().band(picture)
    has_sphere_shape = abs(picture.aspect - SPHERE_ASPECT) < CROP_SLACK
    is_placed = tagged is not None and (tagged != Equirect() or has_sphere_shape)
    inspection = Inspection(views, options, notes.append)
    inspection = inspection.of_one_eye(is_placed or picture.envmap == "latlong")
    picture = inspection.picture
    if tagged is None or inspection.is_eye:
        tagged = (sphere.quietly() if tagged else sphere).band(picture)
    found = inspection.finding(tagged, sphere.kind)
    if found is None:
        advice = options_to_try(views.picture, options.stereo)
        raise NotASkyError(f"{picture.name}: {_why_no_sky(views.picture)}. {advice}")
    return _panorama_detection(found, sphere, options, notes, inspection.stereo)


def _panorama_detection(
    found: Finding,
    sphere: PhotoSphere,
    options: ReadingOptions,
    notes: list[str],
    stereo: str | None,
) -> PanoramaDetection:
    pose_deg = options.pose
    if pose_deg is None:
        pitch_deg, roll_deg = sphere.pose_deg()
        pose_deg = pitch_deg, math.remainder(roll_deg + found.roll_deg, 360)
    initial_view = sphere.initial_view(found.lens, pose_deg)
    return PanoramaDetection(
        layout=found.lens,
        basis="user" if options.layout else found.basis,
        reason=found.reason,
        notes=tuple(notes),
        stereo=stereo,
        pose_deg=pose_deg,
        initial_view=initial_view,
        gpano_tags=sphere.tags,
    )


def _why_no_sky(picture: Picture) -> str:
    size = f"{picture.width}x{picture.height}"
    if picture.width == picture.height:
        return (
            f"{size} is square like one cube face, but the other five are not beside it; "
            "name six faces px nx py ny pz nz"
        )
    if grid := grid_by_shape(picture):
        return (
            f"{size} looks like an ordinary photo: it has the shape of a {grid.name} cube map, "
            "but no faces that meet"
        )
    return (
        f"{size} looks like an ordinary photo: no cube map has that shape, and it does not go "
        "right round"
    )
