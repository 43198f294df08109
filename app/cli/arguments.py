"""An argparse parser made from option declarations."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn, TypeVar

from ..base.errors import SkyError
from ..base.spelling import flag_of
from ..base.version import program_name
from ..options.kinds import Choice, ChoiceOrFile, Flag, Number, Option
from ..options.option_set import OptionSet

Options = TypeVar("Options", bound=OptionSet)

SKY_HELP = "a file, a folder of six faces or any one of them, or default, sunset or debug"


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str, epilog: str = "") -> None:
        super().__init__(
            prog=f"{program_name()} {command}".strip(),
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self._groups: dict[str, Any] = {}

    def group(self, title: str) -> Any:
        if title not in self._groups:
            self._groups[title] = self.add_argument_group(title)
        return self._groups[title]

    def add_options(self, kind: type[OptionSet]) -> None:
        for name, option in kind.declared().items():
            self.group(option.group).add_argument(
                flag_of(name), help=option.help, default=argparse.SUPPRESS, **_form(option)
            )

    def read(self, words: Sequence[str], kind: type[Options]) -> tuple[argparse.Namespace, Options]:
        """The command's own arguments, and its options, checked."""
        joined: list[str] = []
        for word in words:
            # argparse would take a value such as -1,0,2 for another option.
            if re.match(r"-\.?\d", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
                joined[-1] += f"={word}"
            else:
                joined.append(word)
        arguments = self.parse_args(joined)
        typed = {name: text for name, text in vars(arguments).items() if name in kind.declared()}
        return arguments, kind.parse(**typed)

    def error(self, message: str) -> NoReturn:
        raise SkyError(f"{message}; see {self.prog} --help")


def _form(option: Option) -> dict[str, Any]:
    if isinstance(option, Flag):
        return {"action": "store_true"}
    if isinstance(option, Choice):
        extra = ["PATH"] if isinstance(option, ChoiceOrFile) else []
        return {"metavar": "|".join([*map(str, option.choices), *extra])}
    if isinstance(option, Number):
        bare = {"nargs": "?", "const": True} if option.when_bare else {}
        return {"metavar": "|".join([option.metavar or "N", *option.names]), **bare}
    return {"metavar": option.metavar}
