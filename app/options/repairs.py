"""The value of `--repair`, and how it is read."""

from dataclasses import dataclass
from typing import Any

from .kinds import Number, Option

_CAP_RADIUS = Number("", "", 0.1, 90)


@dataclass(frozen=True)
class Repairs:
    holes: bool = False
    seam: bool = False
    nadir_deg: float = 0.0  # the radius of the cap to cover, or 0 for none


NO_REPAIRS = Repairs()


@dataclass(frozen=True)
class RepairList(Option):
    """Names of repairs, as a list or with commas between them."""

    def parse(self, value: Any) -> Repairs:
        if isinstance(value, Repairs):
            return value
        try:
            listed = value.split(",") if isinstance(value, str) else value
            words = {word.strip().lower() for word in listed}
            caps = [word.partition(":") for word in words - {"holes", "seam"}]
            if len(caps) <= 1 and all(name == "nadir" for name, _, _ in caps):
                nadir_deg = _CAP_RADIUS.parse(caps[0][2]) if caps else 0.0
                return Repairs("holes" in words, "seam" in words, nadir_deg)
        except (AttributeError, TypeError, ValueError):
            pass
        raise ValueError(
            "any of holes, seam and nadir:DEG, as in holes,nadir:20, where DEG is the radius of "
            f"the cap, from {_CAP_RADIUS.low:g} to {_CAP_RADIUS.high:g}"
        )

    def format(self, value: Repairs) -> str:
        nadir = f"nadir:{_CAP_RADIUS.format(value.nadir_deg)}"
        chosen = {"holes": value.holes, "seam": value.seam, nadir: value.nadir_deg > 0}
        return ",".join(word for word, is_chosen in chosen.items() if is_chosen)
