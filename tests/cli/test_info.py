import json

import numpy as np
import pytest
from reference import formula_faces, formula_panorama

from wgpu_skybox import info
from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.cli import main, sky_report
from wgpu_skybox.hosts.facts import facts_about
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky


def print_info(sky, as_json):
    sky_report.print_info(sky, facts_about(sky, False, None), as_json, in_batch=False)


def test_the_function_returns_what_the_command_prints(save, capsys):
    path = save("a.exr", formula_panorama(64, np.float32))
    assert main(["info", str(path), "--json", "--harmonics", "--pose", "5,0"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert info(path, harmonics=True, pose=(5, 0)) == printed
    assert np.shape(printed["harmonics"]) == (9, 3)
    assert "harmonics" not in info(formula_faces(8))


def test_json_of_a_panorama(save, capsys):
    pixels = np.full((8, 32, 3), 0.25, np.float16)
    pixels[3, 4] = 900
    print_info(open_sky(save("a.exr", pixels)), True)
    expected = {
        "layout": "equirect",
        "width": 32,
        "height": 8,
        "hdr": True,
        "range": [0.25, 900],
        "coverage_deg": [360, 90],
    }
    facts = json.loads(capsys.readouterr().out)
    assert {key: facts[key] for key in expected} == expected
    assert "top and bottom missing" in facts["warnings"][0]


def test_a_strip_with_a_turned_face(save, capsys):
    faces = formula_faces(32)
    faces[2] = faces[2, ::-1, ::-1]
    as_stored = ReadingOptions.parse(face_order="px,nx,py,ny,pz,nz")
    sky = open_sky(save("a.png", np.hstack(faces)), as_stored)
    print_info(sky, False)
    text = capsys.readouterr().out
    for fact in ("strip", "192x32, six faces of 32x32", "8 of 12 meet", "+Y looks turned 180°"):
        assert fact in text
    print_info(sky, True)
    assert json.loads(capsys.readouterr().out)["edges"]["apart"] == [
        "+X/+Y",
        "-X/+Y",
        "+Y/-Z",
        "+Y/+Z",
    ]


def test_nan_in_a_streamed_file_is_reported(save, capsys):
    pixels = np.zeros((1200, 2400, 3), np.float32)
    pixels[-1, -1] = np.nan
    print_info(open_sky(save("a.exr", pixels)), True)
    assert "NaN" in json.loads(capsys.readouterr().out)["warnings"][0]


def test_damage_in_a_streamed_file_is_found_before_anything_is_printed(save, capsys):
    path = save("big.jpg", formula_panorama(200).repeat(24, axis=0).repeat(24, axis=1))
    path.write_bytes(path.read_bytes()[:-5000])
    sky = open_sky(path)
    with pytest.raises(SkyError, match="cut off"):
        print_info(sky, False)
    assert capsys.readouterr().out == ""


def test_the_sun_is_measured_clipped_or_absent(save, capsys):
    def report(name, pixels):
        sky = open_sky(save(name, pixels))
        print_info(sky, True)
        sun = json.loads(capsys.readouterr().out)["sun"]
        print_info(sky, False)
        return sun, capsys.readouterr().out

    light = np.full((180, 360, 3), 0.25, np.float32)
    sun, text = report("none.exr", light)
    assert sun is None
    assert "sun          none found" in text

    light[58:62, 268:272] += 1000
    sun, text = report("sun.exr", light)
    assert (sun["yaw_deg"], sun["pitch_deg"]) == pytest.approx((90, 30), abs=0.05)
    assert sun["radius_deg"] == pytest.approx(2.1, abs=0.05)
    assert sun["irradiance"] == pytest.approx([4.22] * 3, rel=0.01)
    assert "yaw 90, pitch 29.99, radius 2.1 degrees; irradiance 4.2" in text

    sun, text = report("sun.png", (light.clip(0, 1) * 255).astype(np.uint8))
    assert sun["irradiance"] is None
    assert "clipped, so its strength is unknown" in text


def test_a_pair_with_a_line_at_the_join_is_not_said_both_to_meet_and_not_to(capsys):
    eye = formula_panorama(512)[::2]
    eye[:, -1] = 0
    print_info(open_sky(np.vstack([eye, eye]), ReadingOptions.parse(stereo="over-under")), False)
    report = capsys.readouterr().out
    assert "covering 360 by 180" in report and "open seam" in report
    assert "do not meet" not in report

    print_info(open_sky(formula_panorama(512)[128:, :256]), False)
    assert "open seam: left and right do not meet" in capsys.readouterr().out
