"""A typed set of options, which records the ones that the user gave."""

import copy
import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Self, TypeVar, get_type_hints

from ..base.errors import SkyError
from ..base.spelling import flag_of, spelled
from .kinds import Flag, Option

Other = TypeVar("Other", bound="OptionSet")


@dataclass(frozen=True, eq=False, kw_only=True)
class OptionSet:
    """Each field of a subclass is `Annotated` with its kind: its range, its group and its help."""

    given: tuple[str, ...] = ()  # the names of the options that the user gave, in order

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Option]:
        hints = get_type_hints(cls, include_extras=True).items()
        return {name: hint.__metadata__[0] for name, hint in hints if hasattr(hint, "__metadata__")}

    @classmethod
    def parse(cls, /, **values: object) -> Self:
        """Check the values that a user gave, and return them as options. None means not given."""
        return cls().changed(**values)

    def changed(self, /, **values: object) -> Self:
        """Return a copy with these values checked and set. None resets an option to its default."""
        parsed = {name: self._checked(name, value) for name, value in values.items()}
        given = dict.fromkeys((*self.given, *values))
        kept = tuple(name for name in given if values.get(name, True) is not None)
        return self._with(parsed | {"given": kept})

    def without(self, names: Collection[str]) -> Self:
        return self.changed(**dict.fromkeys(names))

    def over(self, defaults: Other) -> Other:
        """Return `defaults`, overridden by the options that the user gave in this set."""
        names = tuple(name for name in self.given if name in defaults.declared())
        return defaults._with({name: getattr(self, name) for name in names} | {"given": names})

    def as_flags(self) -> list[str]:
        """Return the options that were given, as the words of a command."""
        words = []
        for name in self.given:
            kind, value = self.declared()[name], getattr(self, name)
            if not isinstance(kind, Flag):
                words.append(f"{flag_of(name)}={kind.format(value)}")
            elif value:
                words.append(flag_of(name))
        return words

    def _checked(self, name: str, value: object) -> object:
        declared = self.declared()
        if name not in declared:
            raise unknown_option(name, declared)
        try:
            return getattr(type(self), name) if value is None else declared[name].parse(value)
        except ValueError as expected:
            raise SkyError(f"{spelled(name)} is {value!r}; give {expected}") from None

    def _with(self, values: Mapping[str, object]) -> Self:
        """Do the job of `dataclasses.replace`, which is too slow to call several times a frame."""
        result = copy.copy(self)
        vars(result).update(values)
        return result


def unknown_option(name: str, known: Collection[str]) -> TypeError:
    close = difflib.get_close_matches(name, known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"there are {', '.join(known)}"
    return TypeError(f"no option is called {name!r}; {hint}")
