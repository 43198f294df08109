"""The directional light that the printed code offers: when it is offered, and its numbers."""

import re

import numpy as np
import pytest
from engines.sunny import SUN_PITCH, SUN_YAW, TOWARDS_SUN, sunny_sky
from reference import formula_faces

from wgpu_skybox import convert
from wgpu_skybox.engines.lights import number

WITH_LIGHTS = ["three", "babylon", "godot", "bevy", "blender", "unity", "unreal"]
N = r"(-?\d+\.\d+)"
SRGB = "FFD59C"  # of the sun's 3:2:1


@pytest.mark.parametrize("engine", WITH_LIGHTS)
def test_only_a_sky_with_a_sun_gets_a_light(engine, tmp_path):
    assert "Optional" not in convert(formula_faces(8), tmp_path / "a", engine=engine)
    code = convert(sunny_sky(), tmp_path / "b", engine=engine)
    assert "The sky already holds this light" in code
    assert "unknown" not in code
    clipped = convert(sunny_sky(), tmp_path / "c", engine=engine, tonemap="aces")
    assert "strength and colour are unknown" in clipped


@pytest.mark.parametrize(
    ("engine", "angles", "expected", "strength", "scale"),
    [
        ("godot", rf"Vector3\({N}, {N}, 0", (-SUN_PITCH, 180 - SUN_YAW), "energy = ", 1 / np.pi),
        ("unity", f"X {N}, Y {N}, Z 0", (SUN_PITCH, SUN_YAW - 180), "Intensity ", 1 / np.pi),
        ("unreal", f"X 0, Y {N}, Z {N}", (-SUN_PITCH, SUN_YAW - 180), "Intensity ", 1),
        ("bevy", rf"Vec3::new\({N}, {N}, {N}", TOWARDS_SUN, "illuminance: ", 1000),
    ],
)
def test_the_light_is_in_the_engines_axes_and_units(
    engine, angles, expected, strength, scale, tmp_path
):
    code = convert(sunny_sky(), tmp_path, engine=engine)
    assert [*map(float, re.search(angles, code).groups())] == pytest.approx(expected, rel=0.02)
    assert float(re.search(strength + N, code)[1]) == pytest.approx(3 * scale, rel=0.02)
    assert ("linear_rgb(1.0, 0.66" if engine == "bevy" else SRGB) in code


def test_bevys_light_claims_only_the_version_that_has_its_field(tmp_path):
    """`DirectionalLight.shadows_enabled` became `shadow_maps_enabled` in Bevy 0.19."""
    code = convert(sunny_sky(), tmp_path, engine="bevy")
    assert code.startswith("// Bevy 0.19; for 0.15 to 0.18")
    assert re.search("shadow_maps_enabled: true, // .*0.15 to 0.18.* shadows_enabled: true", code)


def test_unitys_linear_intensity_is_a_whole_statement(tmp_path):
    lines = convert(sunny_sky(), tmp_path, engine="unity").splitlines()
    statement = "UnityEngine.Rendering.GraphicsSettings.lightsUseLinearIntensity = true;"
    assert statement in map(str.strip, lines)


def test_a_number_is_a_float_in_rust():
    values = [3, 123456.7, 0.000012345678, -0.0]
    assert [*map(number, values)] == ["3.0", "123500.0", "0.00001235", "0.0"]
