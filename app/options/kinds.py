"""The kinds of option. Each reads a value from the command line or from Python, and checks it."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

Auto = Literal["auto"]
Triple = tuple[float, float, float]


@dataclass(frozen=True)
class Option:
    """The base of all kinds. For a bad value, `parse` raises ValueError saying what it expected."""

    group: str
    help: str
    _: KW_ONLY
    metavar: str | None = None

    def parse(self, value: Any) -> Any:
        raise NotImplementedError

    def format(self, value: Any) -> str:
        """Return a parsed value as it would be typed on the command line."""
        return str(value)


@dataclass(frozen=True)
class Flag(Option):
    def parse(self, value: Any) -> bool:
        if value not in (True, False):
            raise ValueError("True or False")
        return bool(value)


@dataclass(frozen=True)
class Choice(Option):
    choices: tuple[Any, ...]

    def parse(self, value: Any) -> Any:
        for choice in self.choices:
            if str(choice) == str(value).lower():
                return choice
        raise ValueError("one of " + ", ".join(map(str, self.choices)))


@dataclass(frozen=True)
class ChoiceOrFile(Choice):
    def parse(self, value: Any) -> str:
        if not isinstance(value, str | os.PathLike):
            raise ValueError(f"a file, or one of {', '.join(self.choices)}")
        return str(os.fspath(value))


@dataclass(frozen=True)
class Number(Option):
    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    slider: tuple[float, float] | None = None  # the useful range, if narrower than the legal one
    names: Mapping[str, float] = field(default_factory=dict)
    when_bare: float | None = None  # what the option means with no value, or with True

    def parse(self, value: Any) -> float:
        if value is True and self.when_bare is not None:
            return self.when_bare
        try:
            number = float(self.names.get(str(value).lower(), value))
        except (TypeError, ValueError):
            number = math.nan
        if math.isfinite(number) and self.low <= number <= self.high:
            return number
        bounds = f" from {self.low:g} to {self.high:g}" if math.isfinite(self.low) else ""
        names = f", or one of {', '.join(self.names)}" if self.names else ""
        raise ValueError(f"a number{bounds}{names}")

    def format(self, value: float) -> str:
        return _decimal(value)


@dataclass(frozen=True)
class NumberOrAuto(Number):
    def parse(self, value: Any) -> Any:
        try:
            return "auto" if str(value).lower() == "auto" else super().parse(value)
        except ValueError as expected:
            raise ValueError(f"{expected}, or auto") from None

    def format(self, value: Any) -> str:
        return "auto" if value == "auto" else super().format(value)


@dataclass(frozen=True)
class Count(Option):
    high: int | None = None

    def parse(self, value: Any) -> int:
        count = _whole(value)
        if count < 1 or (self.high and count > self.high):
            raise ValueError(f"a whole number from 1 {f'to {self.high}' if self.high else 'up'}")
        return count


@dataclass(frozen=True)
class Seed(Option):
    """A whole number that a shader's f32 holds exactly."""

    def parse(self, value: Any) -> int:
        seed = _whole(value)
        if not 0 <= seed <= 2**24 or (seed == 0 and value not in (0, "0")):
            raise ValueError(f"a whole number from 0 to {2**24}")
        return seed


@dataclass(frozen=True)
class Size(Option):
    def parse(self, value: Any) -> tuple[int, int]:
        parts = re.split("[xX×,]", value) if isinstance(value, str) else value
        sides = [_whole(part) for part in parts] if isinstance(parts, Iterable) else []
        if len(sides) != 2 or min(sides) < 1:
            raise ValueError("a width and a height in pixels, as in 1280x720")
        return sides[0], sides[1]


@dataclass(frozen=True)
class Text(Option):
    """Any text. The code that uses the value checks it."""

    def parse(self, value: Any) -> Any:
        return value

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) else ",".join(value)


@dataclass(frozen=True)
class Point(Option):
    limit: float

    def parse(self, value: Any) -> Triple:
        triple = _triple(value)
        if triple is None or not all(abs(part) <= self.limit for part in triple):
            raise ValueError(f"three numbers within ±{self.limit:g}, as in 0,1,5")
        return triple

    def format(self, value: Triple) -> str:
        return ",".join(map(_decimal, value))


@dataclass(frozen=True)
class BoxSize(Option):
    low: float
    high: float

    def parse(self, value: Any) -> Triple:
        triple = _triple(re.sub("[xX×]", ",", value) if isinstance(value, str) else value)
        if triple is None or not all(self.low <= side <= self.high for side in triple):
            raise ValueError(
                f"a width, a height and a depth from {self.low:g} to {self.high:g}, as in 14,8,18"
            )
        return triple

    def format(self, value: Triple) -> str:
        return ",".join(map(_decimal, value))


@dataclass(frozen=True)
class Tilt(Option):
    """A pitch and a roll, in degrees."""

    def parse(self, value: Any) -> tuple[float, float]:
        try:
            pitch, roll = map(float, value.split(",") if isinstance(value, str) else value)
        except (TypeError, ValueError):
            pitch = roll = math.nan
        if not (abs(pitch) <= 90 and abs(roll) <= 360):
            raise ValueError("a pitch within ±90 and a roll within ±360 degrees, as in 5,-2")
        return pitch, math.remainder(roll, 360)

    def format(self, value: tuple[float, float]) -> str:
        return ",".join(map(_decimal, value))


@dataclass(frozen=True)
class Direction(Option):
    """A yaw and a pitch, in degrees."""

    def parse(self, value: Any) -> tuple[float, float]:
        try:
            yaw, pitch = map(float, value.split(",") if isinstance(value, str) else value)
        except (TypeError, ValueError):
            yaw = pitch = math.nan
        if not (abs(yaw) <= 360 and abs(pitch) <= 90):
            raise ValueError("a yaw within ±360 and a pitch within ±90 degrees, as in 40,12")
        return yaw, pitch

    def format(self, value: tuple[float, float]) -> str:
        return ",".join(map(_decimal, value))


@dataclass(frozen=True)
class Directions(Option):
    """Directions as (yaw, pitch): a list, or a count to space evenly around the horizon."""

    most: int

    def parse(self, value: Any) -> tuple[tuple[float, float], ...]:
        if 1 <= (count := _whole(value)) <= self.most and value is not True:
            return tuple((360 * index / count, 0.0) for index in range(count))
        try:
            listed = value.split(",") if isinstance(value, str) else value
            pairs = [each.split(":") if isinstance(each, str) else each for each in listed]
            angles = tuple((float(yaw), float(pitch)) for yaw, pitch in pairs)
        except (TypeError, ValueError):
            angles = ()
        if 1 <= len(angles) <= self.most and all(abs(y) <= 360 and abs(p) <= 90 for y, p in angles):
            return angles
        raise ValueError(
            f"a number of views from 1 to {self.most}, or yaws and pitches, as in 0:0,90:-30"
        )

    def format(self, value: tuple[tuple[float, float], ...]) -> str:
        return ",".join(":".join(map(_decimal, pair)) for pair in value)


@dataclass(frozen=True)
class RangeAndPower(Option):
    def parse(self, value: Any) -> tuple[float, float]:
        parts = value.split(",") if isinstance(value, str) else value
        try:
            scale, *rest = map(float, parts if isinstance(parts, Iterable) else [parts])
            (power,) = rest or [2.0]
            if 0 <= scale <= 65504 and 1 <= power <= 4 and value is not True:
                return scale, power
        except (TypeError, ValueError):
            pass
        raise ValueError("a range, and perhaps a power from 1 to 4, as in 8 or 16,1")

    def format(self, value: tuple[float, float]) -> str:
        return ",".join(map(_decimal, value))


@dataclass(frozen=True)
class Color(Option):
    """A colour, parsed to sRGB values in 0..1."""

    def parse(self, value: Any) -> Triple:
        from PIL import ImageColor

        triple = _triple(value)
        if triple and all(0 <= part <= 1 for part in triple):
            return triple
        try:
            red, green, blue = (triple or ImageColor.getrgb(str(value)))[:3]
            if all(0 <= part <= 255 and part == int(part) for part in (red, green, blue)):
                return red / 255, green / 255, blue / 255
        except ValueError:
            pass
        raise ValueError("a colour such as gold, '#b3141a' or 0.7,0.1,0.1")

    def format(self, value: Triple) -> str:
        return ",".join(map(_decimal, value))


def _whole(value: Any) -> int:
    """Return the value as an integer, or 0 if it is not a whole number."""
    try:
        return int(float(value)) if float(value).is_integer() else 0
    except (TypeError, ValueError):
        return 0


def _triple(value: Any) -> Triple | None:
    try:
        x, y, z = map(float, value.split(",") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        return None
    return x, y, z


def _decimal(value: float) -> str:
    return f"{value:.4f}".rstrip("0").rstrip(".")
