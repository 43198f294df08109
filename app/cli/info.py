"""`info SKY...`."""

from collections.abc import Sequence
from pathlib import Path

from ..base.progress import activity
from ..hosts.facts import facts_about
from ..options.commands import InfoOptions
from ..reading.load import open_sky
from .arguments import SKIES_HELP, Parser
from .batch import for_each
from .inputs import Input, expanded, skies_named
from .sky_report import print_info

_DESCRIPTION = f"Say what a sky is, and what is wrong with it.\n\nSKY is {SKIES_HELP}"
_EXAMPLES = {"photo.jpg": "its layout, size and faults", "*.jpg --json": "a line of JSON for each"}
_EVERYDAY = {
    "--json": "print a JSON object for each sky",
    "--layout NAME": "what the file is, if the guess is wrong",
}


def parser() -> Parser:
    result = Parser("info", "SKY... [options]", _DESCRIPTION, _EXAMPLES, _EVERYDAY)
    output = result.group("output")
    output.add_argument("--json", action="store_true", help="print a JSON object for each sky")
    result.add_options(InfoOptions)
    return result


def run(words: Sequence[str]) -> None:
    command = parser()
    arguments, options = command.read(words, InfoOptions)
    if not arguments.files:
        command.missing("a sky")
    inputs = skies_named(expanded(arguments.files), options.layout)
    is_batch = len(arguments.files) > 1 or [each.source for each in inputs] != arguments.files

    def report(each: Input, label: str) -> None:
        with activity(label):
            sky = open_sky(each.source, options)
        with activity(f"measuring {Path(sky.name).name}"):
            facts = facts_about(sky, options.harmonics, options.adapter)
        print_info(sky, facts, arguments.json, in_batch=is_batch)

    for_each(inputs, "reading", report)
