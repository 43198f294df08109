"""Making a joined shader fit to be pasted before or after someone else's."""

import re
from collections.abc import Collection

_COMMENT = re.compile(r"//.*")
_DECLARED = re.compile(r"\b(?:fn|struct|const|var(?:<[^>]*>)?) +(\w+)")
_BINDING = re.compile(r"@group\(\d+\) @binding\(\d+\)")
_NAME = re.compile(r"(?<![.@\w])[A-Za-z_]\w*")  # not a member after a dot, and not an attribute


def snippet(code: str, offered: Collection[str], prefix: str, group: int, bound: list[str]) -> str:
    """Return the `offered` functions and all that they use, with `prefix` on every other name.

    `bound` names the resources, in the order of the bindings that they are to have in `group`.
    """
    declarations = _declarations(code)
    used = list(offered)
    for name in used:
        found = dict.fromkeys(_references(declarations[name]))
        used += [each for each in found if each in declarations and each not in used]
    hidden = set(used) - set(offered)
    parts = []
    for name in used:
        text = _with_prefix(declarations[name], hidden, prefix)
        if _BINDING.match(text):
            text = _BINDING.sub(f"@group({group}) @binding({bound.index(name)})", text)
        parts.append(text)
    # The first newline ends any comment on the last line of the code that comes before.
    return "\n" + "\n".join(parts) + "\n"


def _declarations(code: str) -> dict[str, str]:
    """Return the top-level declarations by name, without their comments."""
    lines = [line.rstrip() for line in _COMMENT.sub("", code).splitlines()]
    found = {}
    text = ""
    for line in filter(None, lines):
        text += f"{line}\n"
        is_balanced = text.count("{") == text.count("}") and text.count("(") == text.count(")")
        if is_balanced and line.endswith(("}", ";")) and (name := _DECLARED.search(text)):
            found[name[1]], text = text, ""
    return found


def _references(declaration: str) -> list[str]:
    return [match[0] for match in _NAME.finditer(declaration) if not _is_member(match)]


def _with_prefix(declaration: str, names: Collection[str], prefix: str) -> str:
    """A local variable with one of those names gets the prefix too, which does no harm."""

    def renamed(match: re.Match[str]) -> str:
        return prefix + match[0] if match[0] in names and not _is_member(match) else match[0]

    return _NAME.sub(renamed, declaration)


def _is_member(match: re.Match[str]) -> bool:
    return match.string.startswith("struct") and match.string[match.end()] == ":"
