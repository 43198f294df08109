"""The site holds every page, needs no other host, and is not built with a broken link."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.slow


def page(site, path):
    name = path.parent if path.stem in ("README", "index") else path.with_suffix("")
    return (site / name.relative_to(ROOT) / "index.html").read_text(encoding="utf-8")


def test_every_page_is_built_and_can_be_searched_for(site):
    index = json.loads((site / "search/search_index.json").read_text(encoding="utf-8"))
    found = {entry["location"] for entry in index["docs"]}
    for path in [*ROOT.glob("docs/**/*.md"), *ROOT.glob("notebooks/*.*[db]")]:
        assert (
            f"{path.relative_to(ROOT).with_suffix('').as_posix()}/".replace("README/", "") in found
        )
    texts = " ".join(entry["text"] for entry in index["docs"])
    assert "Code from earlier lessons" not in texts
    assert "Switch on a classic bug" not in texts
    assert "live/live.js" in page(site, ROOT / "README.md")
    assert "mermaid.min.js" in page(site, ROOT / "docs/architecture.md")


def test_lessons_keep_their_pictures_solutions_and_formulas(site):
    for path in ROOT.glob("notebooks/*.ipynb"):
        source, built = path.read_text(encoding="utf-8"), page(site, path)
        shown = built.count('class="pictures"') + built.count('<figure class="live"')
        assert shown == source.count('"alt": ') > 0, path.name
        assert built.count("<summary>Solution") == source.count("<summary>Solution")
        assert built.count('class="formula"') == source.count("$$") // 2, path.name
        prose = re.sub(r"<(code|script).*?</\1>", "", built, flags=re.DOTALL)
        assert re.findall(r".{0,30}(?:\$|```|\\[a-z]+).{0,30}", prose) == [], path.name


def test_nothing_is_loaded_from_another_host(site):
    remote = re.compile(r"""(<(?!a )\w+ [^>]*(src|href)=|url\(|@import )["']?(https?:)?//""")
    for path in [*site.rglob("*.html"), *site.rglob("*.css")]:
        assert not remote.search(path.read_text(encoding="utf-8")), path


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[a](missing.md)", "broken link to missing.md"),
        ("[a](../README.md#missing)", "#missing"),
        ('<a href="missing/">a</a>', "broken link to missing/"),
        ('<a href="#missing">a</a>', "broken anchor in #missing"),
        ('<img src="https://example.invalid/a.png">', "from another host"),
    ],
)
def test_a_broken_link_fails_the_build(tool, tmp_path, caplog, text, words):
    root = tmp_path / "checkout"
    (root / "docs").mkdir(parents=True)
    (root / "pyproject.toml").write_text('[project]\nname = "a"\nversion = "1"\n')
    (root / "a.svg").write_text("<svg/>")
    (root / "README.md").write_text("# Front\n\n![a](a.svg)\n")
    (root / "docs/new.md").write_text(f"# New\n\n{text}\n")
    with pytest.raises(tool.SiteError) as error:
        tool.build(tmp_path / "out", root)
    assert words in f"{error.value}{caplog.text}"
    assert not (tmp_path / "out").exists()


def test_only_an_earlier_build_is_replaced(tool, tmp_path):
    out = tmp_path / "out"
    for name in ("old", "new"):
        (tmp_path / name / name).mkdir(parents=True)
        (tmp_path / name / name / "index.html").touch()
        tool.install(tmp_path / name, out)
    assert {path.name for path in out.iterdir()} == {"new", tool.MANIFEST}

    (out / "new/notes.txt").touch()
    with pytest.raises(tool.SiteError, match=r"such as new/notes\.txt"):
        tool.build(out)
    assert tool.files_in(out) == {"new/index.html", "new/notes.txt", tool.MANIFEST}
