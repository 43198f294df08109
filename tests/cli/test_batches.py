"""`convert` and `info` on several skies."""

import json
import os
from pathlib import Path

import pytest
from PIL import Image

from wgpu_skybox import load_sky
from wgpu_skybox.cli import main
from wgpu_skybox.export.reshape import Reshaper

FACES = ("px", "nx", "py", "ny", "pz", "nz")
FLAT = ("--to", "equirect")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def skies(*names, size=(32, 16), first=0):
    """Each is a grey of its own: 10, 20 and so on."""
    for number, name in enumerate(names, first + 1):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("RGB", size, (10 * number,) * 3).save(name)


def greys(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {p.relative_to(folder).as_posix(): Image.open(p).getpixel((0, 0))[0] for p in files}


@pytest.mark.parametrize(
    "words",
    ["in/a.jpg in/b.png -o out", "in/a.jpg --force in/b.png out/", "--output out in/*", "in out"],
)
def test_each_result_is_named_after_its_input(capsys, words):
    skies("in/a.jpg", "in/b.png")
    assert main(["convert", *words.split()]) == 0
    assert greys() == {f"a/{f}.jpg": 10 for f in FACES} | {f"b/{f}.png": 20 for f in FACES}
    assert capsys.readouterr() == ("", "")


def test_the_format_names_single_files():
    skies("a.1.jpg", "b.jpg.png")
    assert main(["convert", "*g", "-o", "out", *FLAT, "--format", "webp"]) == 0
    assert main(["convert", "*g", "-o", "out", "--format", "KTX2"]) == 0
    assert main(["convert", "a.1.jpg", "-o", "out/", "--to", "cross"]) == 0
    layouts = {path.name: load_sky(path).layout for path in Path("out").iterdir()}
    assert sorted(layouts) == ["a.1.jpg", "a.1.ktx2", "a.1.webp", "b.ktx2", "b.webp"]
    assert (layouts["a.1.jpg"], layouts["b.webp"]) == ("cross", "equirect")


@pytest.mark.parametrize("words", ["a.png out/", "a.png -o out", "-- a.png out", "-- -a.png out"])
def test_the_faces_of_one_sky_go_straight_into_the_folder(words):
    skies("a.png", "-a.png")
    assert main(["convert", *words.split()]) == 0
    assert greys().keys() == {f"{face}.png" for face in FACES}


def test_a_bad_file_is_reported_and_the_rest_go_on(capsys):
    skies("a.png", "c.png")
    Path("b.png").write_text("not a picture")
    for command in (["convert", *FLAT, "-o", "out"], ["info", "--json"]):
        assert main([*command, "*.png", "*.exr"]) == 2
        out, err = capsys.readouterr()
        assert [line.split(": ")[1] for line in err.splitlines()] == [
            "b.png",
            "*.exr",
            "2 of 4 skies failed",
        ]
    assert greys() == {"a.png": 10, "c.png": 20}
    assert [json.loads(line)["name"] for line in out.splitlines()] == ["a.png", "c.png"]


def test_patterns_come_in_natural_order_and_brackets_are_letters_first(capsys):
    skies("trip [1]/IMG_10.png", "trip [1]/IMG_2.png", "trip 1/x.png", "[a].png", "a.png", "b.png")
    Path("trip [1]/IMG_2.png.bak").write_text("kept")
    assert main(["info", "--json", "trip [1]/*", "[a].png", "[ab].png", "./a.png"]) == 0
    names = [Path(json.loads(line)["name"]).stem for line in capsys.readouterr().out.splitlines()]
    assert names == ["IMG_2", "IMG_10", "[a]", "a", "b"]


def test_inputs_of_one_name_never_share_an_output(capsys):
    inputs = ("x/sky.png", "y/SKY.png", "x/sky.bmp", "x/sky-2.png", "x/é.png", "y/e\u0301.png")
    skies(*inputs)
    assert main(["convert", *inputs, "out", *FLAT, "--format", "png"]) == 0
    names = ("sky", "SKY-3", "sky-4", "sky-2", "é", "e\u0301-2")
    assert greys() == {f"{name}.png": 10 * number for number, name in enumerate(names, 1)}
    assert capsys.readouterr().err.count("another input is called") == 3


def test_an_output_never_replaces_another_input(capsys):
    skies("a.bmp", "a.png", "sky.png")
    skies(*(f"sky/{face}.png" for face in FACES), size=(8, 8), first=3)
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    assert main(["convert", "a.bmp", "a.png", ".", *FLAT, "--format=png", "--force"]) == 2
    assert main(["convert", "sky.png", "sky", ".", "--force"]) == 2
    assert capsys.readouterr().err.count("is also an input") == 2
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.png b.png c.png", "c.png: names a file, but 2 skies need a folder"),
        ("*.png -o new.png", "new.png: names a file"),
        ("*.png -o out --width 8", "--width is for a panorama"),
        ("*.png -o out --format xyz", ".xyz: cannot write this format"),
        ("*.png", "give IN and OUT"),
    ],
)
def test_a_wrong_call_is_said_once_and_writes_nothing(capsys, words, message):
    skies("a.png", "b.png", "c.png")
    assert main(["convert", *words.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert greys(".") == {"a.png": 10, "b.png": 20, "c.png": 30}


def test_six_faces_are_one_input_and_earlier_results_none():
    skies(*(f"cave/{face}.png" for face in FACES), size=(8, 8))
    skies(*(f"day_{face}.png" for face in FACES), size=(8, 8))
    for patterns in (["*.png", "cave/*"], ["*"]):
        assert main(["convert", *patterns, "-o", "out", "--to", "strip"]) == 0
        assert sorted(os.listdir("out")) == ["cave.png", "day.png"]


def test_a_folder_with_one_cube_is_that_cube_whatever_else_it_holds(capsys):
    skies(*(f"in/{face}.png" for face in FACES), size=(8, 8))
    skies(*(f"in/photo {number}.png" for number in range(10, 20)))
    assert main(["info", "in", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["layout"] == "faces"


def test_ctrl_c_keeps_what_is_finished_and_starts_no_more(monkeypatch):
    skies("a.png", "b.png", "c.png")
    images = Reshaper.images

    def interrupted(self, sky, change):
        for item in images(self, sky, change):
            yield item
            if sky.name == "b.png":
                raise KeyboardInterrupt

    monkeypatch.setattr(Reshaper, "images", interrupted)
    assert main(["convert", "*.png", "out"]) == 130
    assert os.listdir("out") == ["a"]
    assert len(greys()) == 6
