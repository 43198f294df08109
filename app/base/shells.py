"""Quoting a command's arguments, so that the user's shell passes them on unchanged."""

import os
import re
import shlex
import sys
from collections.abc import Iterable


def shell_line(words: Iterable[str]) -> str:
    if sys.platform != "win32":
        return shlex.join(words)
    is_cmd = "PROMPT" in os.environ  # cmd sets it, and PowerShell does not
    return " ".join(_for_windows(word, is_cmd) for word in words)


def _for_windows(word: str, is_cmd: bool) -> str:
    """Quote an argument for cmd or PowerShell.

    Both take double quotes, but each still expands a few characters inside them.
    """
    if re.fullmatch(r"[\w=:./\\+-]+", word):
        return word
    if not is_cmd and re.search("[$`\u201c-\u201e]", word):
        return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"
    pieces = word.split("%") if is_cmd else [word]
    # A backslash before a quote would escape it.
    return "^%".join('"' + re.sub(r"\\+$", r"\g<0>\g<0>", piece) + '"' for piece in pieces)
