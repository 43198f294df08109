import numpy as np
import pytest

from wgpu_skybox import SkyError, load_sky
from wgpu_skybox.reading.listing import is_folder_of_faces, skies_in

WIDE, SQUARE = np.zeros((4, 8, 3), np.uint8), np.zeros((4, 4, 3), np.uint8)


def names(folder):
    return [path.name for path in skies_in(folder)]


def test_skies_come_in_natural_order(tmp_path, save, save_faces):
    wanted = ["a.png", "a 2.png", "IMG_2.JPG", "img_9.png", "IMG_10.jpg", "sky", "z.png"]
    for name in {*wanted, ".hidden.png", ".draft-12ab.png", "other/photo.png"} - {"sky"}:
        save(name, WIDE)
    save_faces([SQUARE] * 6)
    save("a.png.bak", WIDE, format="png")
    (tmp_path / "notes.txt").write_text("no sky")
    assert names(tmp_path) == wanted
    assert not is_folder_of_faces(tmp_path)


@pytest.mark.parametrize("stems", ["1 2 3 4 5 6", "north south", "front back left"])
def test_only_square_pictures_are_taken_for_faces(tmp_path, save, stems):
    for stem in stems.split():
        save(f"wide/{stem}.png", WIDE)
        save(f"square/{stem}.png", SQUARE)
    assert not is_folder_of_faces(tmp_path / "wide")
    assert len(names(tmp_path / "wide")) == len(stems.split())
    assert is_folder_of_faces(tmp_path / "square")


def test_a_preview_beside_the_faces_leaves_them_one_sky(tmp_path, save, save_faces):
    save_faces([SQUARE] * 6)
    preview = save("sky/preview.png", WIDE)
    assert is_folder_of_faces(tmp_path / "sky")
    assert not is_folder_of_faces(preview)


def test_each_set_of_loose_faces_is_listed_once(tmp_path, save_faces):
    for pattern in ("day_{}.png", "night_{}.png"):
        save_faces([SQUARE] * 6, pattern=pattern)
    assert not is_folder_of_faces(tmp_path / "sky")
    assert names(tmp_path / "sky") == ["day_px.png", "night_px.png"]
    assert len(load_sky(skies_in(tmp_path / "sky")[0]).files) == 6


def test_a_folder_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(SkyError, match="gone: cannot be read"):
        skies_in(tmp_path / "gone")
