"""`quality` either changes the file, or is said to do nothing."""

import warnings

import pytest
from reference import formula_panorama

from wgpu_skybox import convert, load_sky, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.formats.table import WRITERS

SKY = formula_panorama(64)


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_quality_is_used_or_warned_of(suffix, tmp_path):
    low, high = tmp_path / f"low{suffix}", tmp_path / f"high{suffix}"
    with warnings.catch_warnings(record=True, action="always") as caught:
        convert(SKY, low, quality=20)
        convert(SKY, high, quality=90)
    told = sum(f"`quality` does nothing for {suffix}" in str(each.message) for each in caught)
    is_unused = (to_array(load_sky(low)) == to_array(load_sky(high))).all()
    assert told == (2 if is_unused else 0)


@pytest.mark.parametrize("options", [{}, {"views": 2}, {"engine": "bevy"}])
def test_a_folder_of_results_gets_one_warning(options, tmp_path):
    with pytest.warns(SkyWarning, match="`quality` does nothing") as caught:
        convert(SKY, tmp_path, quality=50, **options)
    assert len(caught) == 1
