"""Every engine, by name."""

from ..base.discovery import declared_in
from .engine import Engine

ENGINES: dict[str, Engine] = {each.name: each for each in declared_in(__package__, "DECLARES")}
assert len(ENGINES) == len(declared_in(__package__, "DECLARES")), "two engines have the same name"
