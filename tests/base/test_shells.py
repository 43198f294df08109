"""Quoting for Windows, against the rules that Microsoft documents for each shell."""

import sys

import pytest

from wgpu_skybox.base.shells import shell_line

SAME_IN_BOTH = {
    r"--sky=C:\Users\Łukasz\sky.jpg": r"--sky=C:\Users\Łukasz\sky.jpg",
    r"--sky=C:\my skies\a.jpg": r'"--sky=C:\my skies\a.jpg"',
    r"--sky=C:\R&D\a.jpg": r'"--sky=C:\R&D\a.jpg"',
    r"--sky=C:\it's(1);^2.jpg": r'''"--sky=C:\it's(1);^2.jpg"''',
    "--position=1,2,3": '"--position=1,2,3"',
}


@pytest.mark.parametrize(
    ("word", "for_cmd", "for_powershell"),
    [
        *((word, quoted, quoted) for word, quoted in SAME_IN_BOTH.items()),
        (r"C:\$it's`.jpg", r'''"C:\$it's`.jpg"''', r"'C:\$it''s`.jpg'"),
        (r"C:\%TEMP%.jpg", r'"C:\\"^%"TEMP"^%".jpg"', r'"C:\%TEMP%.jpg"'),
        ("“a”.jpg", '"“a”.jpg"', "'“a”.jpg'"),
    ],
)
def test_words_survive_cmd_and_powershell(monkeypatch, word, for_cmd, for_powershell):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setenv("PROMPT", "$P$G")
    assert shell_line([word]) == for_cmd
    monkeypatch.delenv("PROMPT")
    assert shell_line([word]) == for_powershell
