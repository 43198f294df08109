"""Converting to sRGB from a file's ICC profile, or from OpenEXR's chromaticities."""

import io
import struct
from collections.abc import Callable, Sequence

import numpy as np
from PIL import Image, ImageCms

from ..arrays import Floats, Pixels
from ..color import from_linear, linear_from_srgb, to_linear
from .picture import Picture

SRGB_CHROMATICITIES = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290)
_CONES_FROM_XYZ = np.array(  # Bradford's matrix, for moving between white points
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_BAD_PROFILE = (OSError, ValueError, KeyError, TypeError, struct.error, ImageCms.PyCMSError)


def with_profile(picture: Picture, icc: bytes) -> Picture:
    """Return an RGB or grey picture that converts from its ICC profile to sRGB as it is read."""
    try:
        profile = ImageCms.ImageCmsProfile(io.BytesIO(icc))
        picture.metadata["icc_profile"] = profile.profile.profile_description
        if picture.dtype == np.uint8 and profile.profile.xcolor_space.strip() == "RGB":
            return _through_littlecms(picture, profile)
        return _through_curves_and_matrix(picture, profile, icc)
    except _BAD_PROFILE:
        picture.warn("its ICC profile cannot be applied, so its colours are taken as sRGB")
        return picture


def rgb_from_cmyk(image: Image.Image, picture: Picture) -> Image.Image:
    if icc := image.info.get("icc_profile"):
        try:
            profile = ImageCms.ImageCmsProfile(io.BytesIO(icc))
            return _transform(profile, "CMYK").apply(image)
        except _BAD_PROFILE:
            picture.warn("its ICC profile cannot be applied, so its colours are approximate")
    return image.convert("RGB")


def with_chromaticities(picture: Picture, xy: Sequence[float]) -> Picture:
    """Convert a linear picture to linear sRGB from the primaries and white point `xy`."""
    if np.allclose(xy, SRGB_CHROMATICITIES, atol=2e-3):
        return picture
    picture.metadata["chromaticities"] = [round(value, 5) for value in xy]
    try:
        with np.errstate(all="raise"):
            srgb_from_file = srgb_from_primaries(xy)
    except (np.linalg.LinAlgError, FloatingPointError):
        picture.warn("its chromaticities are unusable, so its primaries are taken as sRGB's")
        return picture
    return _through_matrix(picture, srgb_from_file)


def srgb_from_primaries(xy: Sequence[float]) -> Floats:
    return np.linalg.solve(_cones(SRGB_CHROMATICITIES), _cones(xy))


def _cones(xy: Sequence[float]) -> Floats:
    """Return the matrix from RGB to cone responses, scaled so that white gives (1, 1, 1)."""
    x, y = np.reshape(xy, (4, 2)).T
    cones = _CONES_FROM_XYZ @ np.array([x, y, 1 - x - y])
    primaries = cones[:, :3] / cones[:, 3:]
    cones_from_rgb: Floats = primaries * np.linalg.solve(primaries, np.ones(3))
    return cones_from_rgb


def _srgb() -> ImageCms.ImageCmsProfile:
    return ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))


def _transform(profile: ImageCms.ImageCmsProfile, mode: str) -> ImageCms.ImageCmsTransform:
    return ImageCms.buildTransform(profile, _srgb(), mode, "RGB")


def _through_littlecms(picture: Picture, profile: ImageCms.ImageCmsProfile) -> Picture:
    transform = _transform(profile, "RGB")

    def convert(pixels: Pixels) -> Pixels:
        return np.asarray(transform.apply(Image.fromarray(pixels)))

    # Most profiles are equivalent to sRGB. Test a grid of colours, and skip the conversion if so.
    probe = (np.indices((6, 6, 6)) * 51).astype(np.uint8).reshape(3, 36, 6).transpose(1, 2, 0)
    if np.abs(convert(probe).astype(int) - probe).max() <= 2:
        return picture
    return picture.mapped(convert)


def _through_curves_and_matrix(
    picture: Picture, profile: ImageCms.ImageCmsProfile, icc: bytes
) -> Picture:
    """Apply the profile's curves and matrix with NumPy, as Pillow's LittleCMS is 8-bit only."""
    srgb_from_file: Floats
    if profile.profile.xcolor_space.strip() == "GRAY":
        curve_tags, srgb_from_file = [b"kTRC"] * 3, np.eye(3)
    else:
        curve_tags = [b"rTRC", b"gTRC", b"bTRC"]
        srgb_from_file = np.linalg.solve(_xyz_from_rgb(_srgb()), _xyz_from_rgb(profile))
    same_primaries = np.allclose(srgb_from_file, np.eye(3), atol=2e-3)
    if picture.dtype.kind == "f":  # linear already
        return picture if same_primaries else _through_matrix(picture, srgb_from_file)

    stored = np.linspace(0, 1, np.iinfo(picture.dtype).max + 1)
    curves = np.array([_tone_curve(icc, tag, stored) for tag in curve_tags], np.float32)
    if same_primaries and np.allclose(curves, linear_from_srgb(stored), atol=5e-4):
        return picture
    return _through_matrix(picture, srgb_from_file, lambda pixels: curves[np.arange(3), pixels])


def _through_matrix(
    picture: Picture, srgb_from_file: Floats, decode: Callable[[Pixels], Floats] = to_linear
) -> Picture:
    rows = srgb_from_file.T.astype(np.float32)
    return picture.in_bands().mapped(lambda part: from_linear(decode(part) @ rows, part.dtype))


def _xyz_from_rgb(profile: ImageCms.ImageCmsProfile) -> Floats:
    colorants = (getattr(profile.profile, f"{name}_colorant") for name in ("red", "green", "blue"))
    return np.array([xyz for xyz, _ in colorants]).T


def _tone_curve(icc: bytes, tag: bytes, stored: Floats) -> Floats:
    """Convert `stored` (0..1) to linear light by the profile's curveType or parametricCurveType."""
    (tag_count,) = struct.unpack_from(">I", icc, 128)
    table = struct.iter_unpack(">4sII", icc[132 : 132 + 12 * tag_count])
    start = {name: offset for name, offset, _ in table}[tag]
    if icc[start : start + 4] == b"curv":
        (count,) = struct.unpack_from(">I", icc, start + 8)
        points = np.frombuffer(icc, ">u2", count, start + 12)
        if count <= 1:
            return stored ** (float(points[0]) / 256 if count else 1.0)
        return np.asarray(np.interp(stored, np.linspace(0, 1, count), points / 65535))

    (kind,) = struct.unpack_from(">H", icc, start + 8)
    count = {0: 1, 1: 3, 2: 4, 3: 5, 4: 7}[kind]
    parameters = [0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    parameters[:count] = (np.frombuffer(icc, ">i4", count, start + 12) / 65536).tolist()
    gamma, a, b, c, d, e, f = parameters
    power: Floats = np.maximum(a * stored + b, 0) ** gamma
    return power + c if kind <= 2 else np.where(stored >= d, power + e, c * stored + f)
