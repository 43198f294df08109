"""An angular light probe, as in Paul Debevec's gallery."""

from dataclasses import dataclass

from .disc import Discs


@dataclass(frozen=True)
class Angular(Discs):
    """Like a mirror ball, but the radius is proportional to the angle from the centre."""

    name = "angular"


DECLARES = [Angular()]
