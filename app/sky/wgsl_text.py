"""Reading just enough of a user's WGSL to join it to ours. The compiler judges the rest."""

import re
from collections.abc import Collection, Iterator

_DECLARES = ("fn", "const", "struct", "alias", "override", "var")
# A member keeps its dot, and an attribute its @, so that neither is taken for a name.
_TOKEN = re.compile(r"[.@]\s*\w+|\w+|\S")
_COMMENT_MARK = re.compile(r"//|/\*|\*/|\n")


def without_comments(code: str) -> str:
    """Return the code with its comments taken out, and every line in its place."""
    kept, start = [], 0
    depth, is_in_line_comment = 0, False  # block comments nest
    while mark := _COMMENT_MARK.search(code, start):
        is_code = not (depth or is_in_line_comment)
        if is_code:
            kept.append(code[start : mark.start()])
        start = mark.end()
        if mark[0] == "\n":
            kept.append("\n")
            is_in_line_comment = False
        elif (is_code and mark[0] == "*/") or (depth and mark[0] == "//"):
            kept.append("*" if is_code else "")
            start -= 1  # its slash may begin another mark
        elif not is_in_line_comment:
            kept.append(" ")
            is_in_line_comment = mark[0] == "//"
            depth += {"/*": 1, "*/": -1, "//": 0}[mark[0]]
    return "".join(kept) + ("" if depth or is_in_line_comment else code[start:])


def declared_names(code: str) -> dict[str, int]:
    """Return each top-level name with its line, from 1. The code must have no comments."""
    names = {}
    is_awaited = is_in_brackets = False  # the brackets are those of `var<private>`
    for token, depth in _tokens(code):
        if is_awaited and token[0] in ("<", ">"):
            is_in_brackets = token[0] == "<"
        elif is_awaited and not is_in_brackets:
            names[token[0]] = code.count("\n", 0, token.start()) + 1
            is_awaited = False
        elif depth == 0 and token[0] in _DECLARES:
            is_awaited = True
    return names


def members_read(code: str, name: str) -> set[str]:
    """Return the members that code without comments reads of the struct called `name`."""
    if re.search(rf"=\s*&?{name}\s*;", code):  # it is copied, so any member may be one of its own
        return set(re.findall(r"\.\s*(\w+)", code))
    return set(re.findall(rf"(?<![.\w]){name}\s*\)?\s*\.\s*(\w+)", code))


def with_prefix(code: str, names: Collection[str], prefix: str) -> str:
    """Rename `names` in code without comments. A struct's members keep their names."""
    pieces, start, declaration = [], 0, ""
    for token, depth in _tokens(code):
        if depth == 0 and token[0] in _DECLARES:
            declaration = token[0]
        is_member = declaration == "struct" and code[token.end() :].lstrip().startswith(":")
        if token[0] in names and not is_member:
            pieces += [code[start : token.start()], prefix]
            start = token.start()
    return "".join(pieces) + code[start:]


def _tokens(code: str) -> Iterator[tuple[re.Match[str], int]]:
    """Yield each token, with the number of braces that are open after it."""
    depth = 0
    for token in _TOKEN.finditer(code):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        yield token, depth
