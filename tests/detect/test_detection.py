"""Detection gives typed evidence, which can be carried out on other pictures of the same kind."""

import numpy as np
import pytest
from reference import formula_faces, formula_panorama

from wgpu_skybox.detect import detect
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.assemble import assemble
from wgpu_skybox.reading.sources import find_pictures

FACES = formula_faces(32)
STRIP = np.hstack(FACES[[4, 0, 5, 1, 2, 3]])


def pictures(pixels):
    return find_pictures(pixels, ReadingOptions())


@pytest.mark.parametrize(
    ("pixels", "options", "layout", "basis"),
    [
        (formula_panorama(128), {}, "equirect", "shape"),
        (formula_panorama(128), {"layout": "cylinder"}, "cylinder", "user"),
        (FACES, {}, "faces", "names"),
        (FACES[[0, 1, 3, 2, 4, 5]], {}, "faces", "seams"),
        (STRIP, {}, "strip", "seams"),
    ],
)
def test_it_says_what_settled_the_layout(pixels, options, layout, basis):
    found = detect(pictures(pixels), ReadingOptions.parse(**options), order=None)
    assert (found.layout.name, found.basis) == (layout, basis)


def test_one_detection_serves_a_picture_that_could_not_tell():
    found = detect(pictures(STRIP), ReadingOptions(), order=None)
    numbered = np.arange(6, dtype=np.uint8).repeat(32)[:, None] + np.zeros((32, 1, 3), np.uint8)
    sky = assemble(pictures(numbered), found)
    assert [face[0, 0, 0] for face in sky.pixels.faces] == [1, 3, 4, 5, 0, 2]
