"""An argparse parser made from option declarations."""

import argparse
import difflib
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn, TypeVar

from ..base.errors import SkyError
from ..base.spelling import flag_of
from ..base.version import program_name
from ..options.kinds import Choice, ChoiceOrFile, Flag, Number, Option
from ..options.option_set import OptionSet

Options = TypeVar("Options", bound=OptionSet)

SKY_HELP = (
    "a photo, a video, a .wgsl shader, a folder of six faces or any one of them, or default, "
    "sunset, room, debug, atmosphere or space"
)
SKIES_HELP = """a file, a folder or zip of six faces or any one of them, a folder of
skies, a pattern such as *.jpg, a .wgsl shader, or default, sunset, room, debug,
atmosphere or space."""


class Parser(argparse.ArgumentParser):
    """A parser that collects every argument that is not an option in `files`, wherever it is."""

    def __init__(
        self,
        command: str,
        usage: str,
        description: str,
        examples: Mapping[str, str],
        everyday: Mapping[str, str],
    ) -> None:
        """`everyday` holds the options that `--help` shows, each with its meaning."""
        prog, width = f"{program_name()} {command}".strip(), max(map(len, examples))
        lines = [f"  {prog} {words:<{width}}  {what}" for words, what in examples.items()]
        super().__init__(
            prog=prog,
            usage=f"%(prog)s {usage}",
            description="\n".join(["examples:", *lines, "", description]),
            allow_abbrev=False,
            add_help=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        options = {**everyday, "--help-all": "show every option"}
        brief = [f"usage: {prog} {usage}", "", "examples:", *lines, "", "everyday options:"]
        brief += [f"  {words:<22}  {what}" for words, what in options.items()]
        self.add_argument(
            "-h", "--help", action=_Print, const="\n".join(brief), help="show the everyday options"
        )
        self.add_argument("--help-all", action="help", help="show every option")
        self._command = command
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
        """Parse `words`, and return argparse's namespace and the validated options."""
        joined: list[str] = []
        end = words.index("--") if "--" in words else len(words)
        for word in words[:end]:
            # argparse would take a value such as -1,0,2 for another option.
            if re.match(r"-\.?\d", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
                joined[-1] += f"={word}"
            else:
                joined.append(word)
        arguments, rest = self.parse_known_args(joined)
        for flag in (word.partition("=")[0] for word in rest):
            if re.fullmatch(r"--?[a-zA-Z][\w-]*", flag):
                known = {name.lstrip("-"): name for name in self._option_string_actions}
                hint = did_you_mean(flag, known) or f"see {self.prog} --help-all"
                raise SkyError(f"unrecognized arguments: {flag}; {hint}")
        arguments.files = [*rest, *words[end + 1 :]]
        typed = {name: text for name, text in vars(arguments).items() if name in kind.declared()}
        return arguments, kind.parse(**typed)

    def missing(self, what: str) -> NoReturn:
        if os.path.exists(self._command):
            what += f", or to look at the sky called {self._command}, type ./{self._command}"
        self.error(f"give {what}")

    def error(self, message: str) -> NoReturn:
        raise SkyError(f"{message}; see {self.prog} --help")


class _Print(argparse.Action):
    def __init__(self, option_strings: Sequence[str], dest: str, **options: Any) -> None:
        super().__init__(option_strings, argparse.SUPPRESS, nargs=0, **options)

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(self.const)
        parser.exit()


def did_you_mean(word: str, known: Mapping[str, str]) -> str | None:
    """Return a "did you mean" hint for a mistyped word, or None if nothing is close.

    `known` maps each name to how it is typed. A name that contains the word is preferred to one
    that only resembles it.
    """
    bare = word.lstrip("-").lower()
    holders = [name for name in known if len(bare) > 2 and f"-{bare}" in f"-{name}"]
    close = difflib.get_close_matches(bare, holders or known, n=1, cutoff=0 if holders else 0.65)
    return f"did you mean {known[close[0]]}?" if close else None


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
