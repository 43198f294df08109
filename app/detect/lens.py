"""Choosing a panorama's lens (its projection): from the options, else its tags, else its pixels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ..base.spelling import spelled
from ..formats.picture import Picture
from ..layouts.band import Band
from ..layouts.cylinder import Cylinder
from ..layouts.disc import Circle, Discs
from ..layouts.equirect import Equirect
from ..layouts.table import LENSES
from ..options.reading import ReadingOptions
from . import discs, pairs, squares, stereo, sweeps
from .advice import pole_to_pole_span_deg, spelled_together
from .circles import has_dark_corners
from .detection import Finding
from .recorded import adjusted
from .shapes import CROP_SLACK, SPHERE_ASPECT, is_two_to_one
from .thumbnail import Thumbnail, Thumbnails

# The lenses to choose between by whether the picture's left and right edges meet.
_BANDS = {kind.name: kind for kind in (Equirect, Cylinder)}
_POLE_SLACK_DEG = 1  # allows for a span that was rounded to whole degrees

_LEAST_WIDTH = 8  # in pixels; a narrower picture has too few columns to compare its ends
# Aspect ratios.
_NARROWEST_SPHERE = 0.99  # a whole sphere may be squeezed into a square, but no further
_NARROWEST_SQUARE_EYE, _WIDEST_SQUARE_EYE = 0.85, 1.15  # includes each half of a 16:9 frame


@dataclass(frozen=True, eq=False)
class Inspection:
    """The search for one picture's lens. It decodes pixels only if needed, and warns of guesses."""

    views: Thumbnails
    options: ReadingOptions
    warn: Callable[[str], None]
    stereo: str | None = None  # if the picture is one eye of a pair, how the pair was arranged

    @property
    def picture(self) -> Picture:
        return self.views.picture

    @property
    def is_eye(self) -> bool:
        return self.stereo is not None

    def of_one_eye(self, is_placed: bool) -> "Inspection":
        """Return an inspection of the first eye if the picture is a stereo pair, or else `self`.

        `is_placed` means that tags place the whole picture on the sphere. It is then taken as a
        pair only if the `stereo` option says so.
        """
        arrangement = self.options.stereo
        if arrangement is None and not is_placed:
            arrangement = pairs.find_pair(
                self.views, self.options, lambda: self._circles, self.warn
            )
        if arrangement in (None, "none"):
            return self
        eye = Thumbnails(stereo.first_eye(self.picture, arrangement))
        return replace(self, views=eye, stereo=arrangement)

    def finding(self, tagged: Band | None, tagged_kind: type[Band] | None) -> Finding | None:
        """Return the lens and the evidence for it, or None for an ordinary photo.

        `tagged` is where the GPano tags place the picture. `tagged_kind` is the projection that
        they name, which may be known even if `tagged` is None.
        """
        named = LENSES.get(self.options.layout or "")
        if isinstance(named, Discs):
            return discs.as_named(named, self.views, self.options, self.warn)
        if named and named.name not in _BANDS:
            lens = adjusted(named.placed(self.picture.aspect), self.picture, self.options)
            return Finding(lens, "user", "it was said to be one")
        if not (named or tagged_kind) and (square := self._folded_square()):
            return square
        # Some cameras tag even their unstitched fisheye frames as whole spheres.
        if not named and tagged in (None, Equirect()) and self._circles:
            return discs.as_seen(self._circles, self.views, self.options, self.warn, self.is_eye)
        found = self._band(tagged, type(named) if isinstance(named, Band) else tagged_kind)
        if found and isinstance(found.lens, Band) and self.options.horizon is not None:
            return replace(found, lens=sweeps.with_horizon(found.lens, self.options.horizon))
        return found

    @property
    def _thumbnail(self) -> Thumbnail:
        return self.views.whole

    @cached_property
    def _circles(self) -> tuple[Circle, ...] | None:
        return discs.find_discs(self.views)

    @property
    def _circles_on_black(self) -> bool:
        return bool(self._circles) and has_dark_corners(self._thumbnail.top_tenth, 1)

    @property
    def _is_given_a_place(self) -> bool:
        return bool(self.options.span) or self.options.horizon is not None

    @property
    def _size(self) -> str:
        size = f"{self.picture.width}x{self.picture.height}"
        return f"each eye of {size}" if self.is_eye else size

    @property
    def _is_two_to_one(self) -> bool:
        return is_two_to_one(self.picture)

    def _folded_square(self) -> Finding | None:
        if self._is_given_a_place or self._circles_on_black:
            return None
        # A square eye that goes right round is a squeezed sphere, however symmetrical it is.
        if self.is_eye and sweeps.ends_meet(self._thumbnail):
            return None
        return squares.find_folded_square(self.views, self.warn)

    def _band(self, tagged: Band | None, kind: type[Band] | None) -> Finding | None:
        """Choose an equirectangular or cylindrical lens, from the surest evidence available.

        The `span` option comes first, then tags, then the shape and whether the ends meet.
        """
        picture, span_deg = self.picture, self.options.span
        if span_deg:
            # With square pixels, would it reach exactly from pole to pole? Then it is no cylinder.
            has_poles = abs(span_deg / picture.aspect - 180) < _POLE_SLACK_DEG
            is_squeezed = span_deg == 360 and picture.aspect < SPHERE_ASPECT
            is_sphere = self.is_eye or has_poles or is_squeezed or picture.envmap == "latlong"
            kind = kind or (Equirect if is_sphere else Cylinder)
            lens = kind().placed(picture.aspect, span_deg)
            return Finding(lens, "user", f"it was said to span {span_deg:g}°")
        if tagged and type(tagged) is kind:
            return Finding(tagged, "tags", "its GPano tags place it on the sphere")
        if kind is Cylinder:
            if sweeps.ends_meet(self._thumbnail):
                return Finding(Cylinder().placed(picture.aspect), "seams", "it goes right round")
            return self._sweep()
        if picture.envmap == "latlong":
            return Finding(Equirect(), "tags", "its OpenEXR header says so")
        if self._is_two_to_one:
            return self._two_to_one()
        if self.is_eye:
            return self._squeezed_eye(is_said=bool(kind))
        if picture.aspect < SPHERE_ASPECT:
            return self._narrow(is_said=bool(kind))
        is_nearly_whole = (
            picture.aspect < SPHERE_ASPECT + CROP_SLACK or picture.width < _LEAST_WIDTH
        )
        if self.options.layout or is_nearly_whole or sweeps.ends_meet(self._thumbnail):
            return self._full_turn()
        return self._sweep()

    def _two_to_one(self) -> Finding:
        if abs(self.picture.aspect - SPHERE_ASPECT) < CROP_SLACK:
            return Finding(
                Equirect(),
                "shape",
                f"{'each eye' if self.is_eye else 'it'} is twice as wide as it is high",
            )
        self.warn(
            f"{self._size} is too small to tell what it is, and was taken as the whole sphere; "
            f"if it is not, name its {spelled('layout')}"
        )
        return Finding(Equirect(), "shape", "it is too small to tell, and within two pixels of 2:1")

    def _squeezed_eye(self, is_said: bool) -> Finding | None:
        """Choose the lens for one eye of a stereo pair, when that eye is not 2:1.

        If its ends meet, it is a whole sphere, squeezed so that two fit in one video frame. If they
        do not and it is square, it is VR180: the front half of the sphere.
        """
        if sweeps.ends_meet(self._thumbnail):
            return Finding(Equirect(), "seams", "each eye goes right round")
        if _NARROWEST_SQUARE_EYE < self.picture.aspect < _WIDEST_SQUARE_EYE:
            self.warn(
                f"{self._size} has ends that do not meet, and was taken as the front half of the "
                f"sphere; if it covers more or less, give its {spelled('span')}; if straight lines "
                f"look bent, try {spelled('layout', 'fisheye')}"
            )
            return Finding(
                Equirect(left=0.25, width=0.5), "shape", "each eye is square, with open ends"
            )
        if self.picture.aspect <= SPHERE_ASPECT:
            return self._narrow(is_said)
        if self.options.layout:
            return Finding(Equirect(), "user", "each eye was said to be a panorama")
        return self._sweep()

    def _narrow(self, is_said: bool) -> Finding | None:
        """Take a picture narrower than 2:1 as a whole sphere, or return None if it seems a photo.

        `is_said` means that the user or the tags say that it is a panorama.
        """
        picture = self.picture
        if is_said:
            reason = "it was said to be a panorama"
        elif (
            picture.aspect > _NARROWEST_SPHERE
            and picture.width >= _LEAST_WIDTH
            and sweeps.ends_meet(self._thumbnail)
        ):
            reason = "it goes right round"
        else:
            return None
        part = spelled_together(layout="equirect", span=pole_to_pole_span_deg(picture))
        self.warn(
            f"{self._size} is narrower than 2:1, and was taken as the whole sphere, as {reason}; "
            f"if it is only a part, from pole to pole, pass {part}"
        )
        return Finding(Equirect(), "tags" if is_said else "seams", reason)

    def _full_turn(self) -> Finding:
        lens = Equirect().placed(self.picture.aspect)
        if self.options.horizon is not None:
            return Finding(lens, "shape", "it is wider than 2:1")
        if sweeps.is_dome(self._thumbnail):
            self.warn(
                f"{self._size} is 4:1 with a top row of one colour, and was taken as a dome, from "
                f"zenith to horizon; for a band about the horizon, pass {spelled('horizon', 0.5)}"
            )
            return Finding(
                Equirect(height=0.5), "shape", "it is 4:1, and its top row is one colour"
            )
        self.warn(
            f"{self._size} is wider than 2:1, and was taken as a full turn, "
            f"{180 * lens.height:.0f}° high, with top and bottom missing; {spelled('horizon')} and "
            f"{spelled('span')} place it otherwise"
        )
        return Finding(lens, "shape", "it is wider than 2:1")

    def _sweep(self) -> Finding:
        span_deg, grounds = sweeps.sweep_span_deg(self.picture)
        self.warn(
            f"its ends do not meet, so it was taken as a sweep of {span_deg:g}°, {grounds}; "
            f"give the true angle with {spelled('span')}, or pass {spelled('layout', 'equirect')} "
            "if it is a full turn"
        )
        lens = Cylinder().placed(self.picture.aspect, span_deg)
        return Finding(lens, "seams", f"its ends do not meet; its span is {grounds}")
