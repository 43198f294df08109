"""Choosing a panorama's lens (its projection): from the options, else its tags, else its pixels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ..base.spelling import spelled
from ..formats.picture import STRIP_ROWS, Picture
from ..layouts.band import Band
from ..layouts.cylinder import Cylinder
from ..layouts.disc import Discs
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.equirect import Equirect
from ..layouts.layout import Lens
from ..layouts.mirror_ball import MirrorBall
from ..layouts.table import LENSES
from ..options.reading import ReadingOptions
from . import circles, fisheyes, stereo, sweeps
from .detection import Basis, refuse_unused
from .thumbnail import Thumbnail

# The lenses to choose between by whether the picture's left and right edges meet.
_BANDS = {kind.name: kind for kind in (Equirect, Cylinder)}
_QUICK_BYTES = 32_000_000  # above this size, check the top rows before decoding the whole picture


@dataclass(frozen=True)
class Finding:
    lens: Lens
    basis: Basis
    reason: str
    roll_deg: float = 0.0  # the roll that sets sideways fisheye lenses upright


@dataclass(frozen=True, eq=False)
class Inspection:
    """The search for one picture's lens. It decodes pixels only if needed, and warns of guesses."""

    picture: Picture
    options: ReadingOptions
    warn: Callable[[str], None]
    stereo: str | None = None  # if the picture is one eye of a pair, how the pair was arranged

    @property
    def is_eye(self) -> bool:
        return self.stereo is not None

    def of_one_eye(self, is_placed: bool) -> "Inspection":
        """Return an inspection of the first eye if the picture is a stereo pair, or else `self`.

        `is_placed` means that tags place the whole picture on the sphere. It is then taken as a
        pair only if the `stereo` option says so.
        """
        arrangement = self.options.stereo
        if arrangement is None and not is_placed and (arrangement := self._found_stereo()):
            half = "top" if arrangement == "over-under" else "left"
            self.warn(
                f"its halves look alike, so it was taken as a stereo pair ({arrangement}), and the "
                f"{half} one is used; if it is one picture, pass {spelled('stereo', 'none')}"
            )
        if arrangement in (None, "none"):
            return self
        return replace(
            self, picture=stereo.first_eye(self.picture, arrangement), stereo=arrangement
        )

    def finding(self, tagged: Band | None, tagged_kind: type[Band] | None) -> Finding | None:
        """Return the lens and the evidence for it, or None for an ordinary photo.

        `tagged` is where the GPano tags place the picture. `tagged_kind` is the projection that
        they name, which may be known even if `tagged` is None.
        """
        # Some cameras tag even their unstitched fisheye frames as whole spheres.
        may_be_raw = tagged in (None, Equirect())
        if (may_be_raw or self.options.layout) and (discs := self._discs()):
            return discs
        found: Finding | None
        if self.options.layout and self.options.layout not in _BANDS:
            lens = LENSES[self.options.layout].placed(self.picture.aspect, self.options.span)
            found = Finding(lens, "user", "it was said to be one")
        else:
            found = self._band(tagged, _BANDS.get(self.options.layout or "", tagged_kind))
        if found and isinstance(found.lens, Band) and self.options.horizon is not None:
            return replace(found, lens=sweeps.with_horizon(found.lens, self.options.horizon))
        return found

    @cached_property
    def _thumbnail(self) -> Thumbnail:
        return Thumbnail.at(self.picture)

    @cached_property
    def _first_rows(self) -> Thumbnail:
        return Thumbnail.at(self.picture, STRIP_ROWS)

    @cached_property
    def _first_quarter(self) -> Thumbnail:
        return Thumbnail.at(self.picture, self.picture.height // 4)

    def _top_rules_out(self, speaks_against: Callable[[Thumbnail], bool]) -> bool:
        """Tell whether the picture is large, and its top rows alone rule out a layout.

        This saves decoding most large panoramas in full just to make a thumbnail.
        """
        return self.picture.byte_count > _QUICK_BYTES and (
            speaks_against(self._first_rows) or speaks_against(self._first_quarter)
        )

    @property
    def _size(self) -> str:
        return f"{'each eye of ' * self.is_eye}{self.picture.width}x{self.picture.height}"

    @property
    def _is_two_to_one(self) -> bool:
        width, height = self.picture.width, self.picture.height
        return abs(width - 2 * height) <= max(2, width // 500)

    def _found_stereo(self) -> str | None:
        layout, aspect = self.options.layout, self.picture.aspect
        if (layout and layout not in _BANDS) or aspect < 0.9 or self._circles:
            return None
        if self._is_two_to_one and self._top_rules_out(stereo.has_unlike_sides):
            return None
        found = stereo.find_stereo(self._thumbnail, needs_parallax=self._is_two_to_one)
        return None if found == "side-by-side" and aspect < 1.5 else found

    @cached_property
    def _circles(self) -> Discs | None:
        """The mirror ball or dual fisheye lens, if the picture shows one circle or two on black."""
        aspect = self.picture.aspect
        kind = MirrorBall if 0.95 < aspect < 1.05 else DualFisheye if 1.7 < aspect < 2.1 else None
        if not kind:
            return None
        count = len(kind.signs)
        if self._top_rules_out(lambda top: not circles.has_dark_corners(top.top_tenth, count)):
            return None
        found = circles.find_circles(self._thumbnail, count)
        return kind(found) if found else None

    def _discs(self) -> Finding | None:
        layout, span_deg = self.options.layout, self.options.span
        lens = LENSES.get(layout or "")
        if isinstance(lens, Discs):
            found = circles.find_circles(self._thumbnail, len(lens.signs))
            lens = replace(lens, circles=found) if found else lens.placed(self.picture.aspect)
        elif not layout and self._circles:
            lens = self._circles
        else:
            return None
        refuse_unused(self.picture.name, self.options, f"a {lens.name} picture", "horizon")
        if isinstance(lens, DualFisheye):
            return self._fisheyes(replace(lens, span_deg=span_deg or lens.span_deg))
        refuse_unused(self.picture.name, self.options, f"a {lens.name} picture", "span")
        if not layout:
            self.warn(
                "is a circle on black, and was taken as a mirror ball; if it is an angular light "
                f"probe, as files named *_probe often are, pass {spelled('layout', 'angular')}"
            )
        return Finding(
            lens, "shape", "it was said to be one" if layout else "it is a circle on black"
        )

    def _fisheyes(self, lens: DualFisheye) -> Finding:
        lens = fisheyes.matched(self._thumbnail, lens)
        roll_deg = fisheyes.likely_roll_deg(self._thumbnail, lens)
        if not self.options.layout:
            self.warn(
                f"holds two circles, and was unwarped as two fisheye lenses of {lens.span_deg:g}°; "
                "the camera's own software stitches better. If the seam does not fit, try another "
                f"{spelled('span')}; if it is stitched already, {spelled('layout', 'equirect')}"
            )
        if roll_deg and self.options.pose is None:
            self.warn(
                f"its lenses seem to lie on their sides, so it was rolled by {roll_deg:g}°; if it "
                f"is not upright, pass {spelled('pose', '0,0')} or "
                f"{spelled('pose', f'0,{-roll_deg:g}')}"
            )
        reason = "it was said to be one" if self.options.layout else "it holds two circles"
        if lens.circles[1].radius_v < 0:
            reason += "; they agree at the seam once the right one is half turned"
        return Finding(lens, "shape", reason, roll_deg)

    def _band(self, tagged: Band | None, kind: type[Band] | None) -> Finding | None:
        """Choose an equirectangular or cylindrical lens, from the surest evidence available.

        The `span` option comes first, then tags, then the shape and whether the ends meet.
        """
        picture, span_deg = self.picture, self.options.span
        if span_deg:
            is_sphere = self.is_eye or (span_deg == 360 and self._is_two_to_one)
            kind = kind or (Equirect if is_sphere else Cylinder)
            lens = kind().placed(picture.aspect, span_deg)
            return Finding(lens, "user", f"it was said to span {span_deg:g}°")
        if tagged and type(tagged) is kind:
            return Finding(tagged, "tags", "its GPano tags place it on the sphere")
        if kind is Cylinder:
            if sweeps.ends_meet(self._thumbnail):
                return Finding(Cylinder().placed(picture.aspect), "seams", "its ends meet")
            return self._sweep()
        if picture.envmap == "latlong":
            return Finding(Equirect(), "tags", "its OpenEXR header says so")
        if self._is_two_to_one:
            return self._two_to_one()
        if self.is_eye:
            return self._squeezed_eye(is_said=bool(kind))
        if picture.aspect < 2:
            return self._narrow(is_said=bool(kind))
        is_nearly_whole = picture.aspect < 2.05 or picture.width < 8
        if self.options.layout or is_nearly_whole or sweeps.ends_meet(self._thumbnail):
            return self._full_turn()
        return self._sweep()

    def _two_to_one(self) -> Finding:
        if abs(self.picture.aspect - 2) < 0.05:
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
            return Finding(Equirect(), "seams", "the left and right edges of each eye meet")
        if 0.85 < self.picture.aspect < 1.15:
            self.warn(
                f"{self._size} has ends that do not meet, and was taken as the front half of the "
                f"sphere; if it covers more or less, give its {spelled('span')}"
            )
            return Finding(
                Equirect(left=0.25, width=0.5), "shape", "each eye is square, with open ends"
            )
        return self._sweep() if self.picture.aspect > 2 else self._narrow(is_said)

    def _narrow(self, is_said: bool) -> Finding | None:
        """Take a picture narrower than 2:1 as a whole sphere, or return None if it seems a photo.

        `is_said` means that the user or the tags say that it is a panorama.
        """
        picture = self.picture
        if is_said:
            reason = "it was said to be a panorama"
        elif picture.aspect > 0.99 and picture.width >= 8 and sweeps.ends_meet(self._thumbnail):
            reason = "its left and right edges meet"
        else:
            return None
        self.warn(
            f"{self._size} is narrower than 2:1, and was taken as the whole sphere, as {reason}; "
            f"if it covers less, give its {spelled('span')}"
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
