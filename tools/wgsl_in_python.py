"""Highlight Python for the site, with the WGSL in its strings highlighted as WGSL."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer, WgslLexer
from pygments.token import Error, String, Text

# What marks a string as WGSL. The editors use this too, so it must also suit JavaScript.
IS_WGSL_PATTERN = r"\bfn \w+\(|\bstruct \w+ \{|@group\(|\b(let|var|const) \w+ =|\breturn [^\n]*;"

_STRING = re.compile(r'("+)(.*?)("*)', re.DOTALL)


class _Lexer(PythonLexer):  # type: ignore[misc]
    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        tokens = super().get_tokens_unprocessed(text)
        for is_string, group in groupby(tokens, key=lambda token: token[1] is String.Double):
            run = list(group)
            start, string = run[0][0], _STRING.fullmatch("".join(piece for *_, piece in run))
            if not (is_string and string and re.search(IS_WGSL_PATTERN, string[2])):
                yield from run
                continue
            yield start, String.Double, string[1]
            for offset, kind, piece in WgslLexer().get_tokens_unprocessed(string[2]):
                yield start + string.start(2) + offset, Text if kind is Error else kind, piece
            yield start + string.start(3), String.Double, string[3]


def python_html(source: str, *_: object, **__: object) -> str:
    """The markup that the theme expects of a listing. As a fence's formatter it gets more."""
    return str(highlight(source, _Lexer(), HtmlFormatter(wrapcode=True)))
