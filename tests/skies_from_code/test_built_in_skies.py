"""The built-in shader skies, held to a standard, to physics and to a half float's range."""

import itertools

import numpy as np
import psutil
import pytest
from skies_from_code.sky_runner import direction, sky_colors

pytestmark = pytest.mark.slow  # each shader takes a second to compile

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
HALF = np.finfo(np.float16)
SUN_RADIUS_RAD = np.radians(0.2666)
STAR_RADIUS_RAD = 0.0008


def spread_evenly(rows, columns):
    """Directions that each stand for the same solid angle: a Fibonacci spiral."""
    index = np.arange(rows * columns).reshape(rows, columns)
    pitch_deg = np.degrees(np.arcsin(1 - (2 * index + 1) / index.size))
    return direction(index * 180 * (3 - np.sqrt(5)), pitch_deg)


def patch(yaw_deg, pitch_deg, half_width_rad, size):
    """A small square of directions, and the solid angle of each."""
    ahead, right = direction(yaw_deg, pitch_deg), direction(yaw_deg + 90, 0)
    steps = ((np.arange(size) + 0.5) / size * 2 - 1) * half_width_rad
    square = ahead + steps[:, None] * right + steps[:, None, None] * np.cross(right, ahead)
    return square / np.linalg.norm(square, axis=-1, keepdims=True), (steps[1] - steps[0]) ** 2


def sun_irradiance(device, pitch_deg, **weather):
    """The light of the disc, less that of the sky in front of it."""
    square, solid_angle = patch(0, pitch_deg, 1.3 * SUN_RADIUS_RAD, 96)
    light = sky_colors(device, "atmosphere", square, direction(0, pitch_deg), **weather)
    return (light - light[0, 48]).sum(axis=(0, 1), dtype=float) * solid_angle


@pytest.mark.parametrize("sun_pitch_deg", [15, 35, 60])
def test_the_clear_sky_follows_the_cie_standard(device, sun_pitch_deg):
    """CIE S 011, type 12: a gradation with height, times an indicatrix round the sun."""
    rays, to_sun = spread_evenly(64, 128), direction(70, sun_pitch_deg)
    ours = sky_colors(device, "atmosphere", rays, to_sun) @ LUMINANCE
    from_sun = np.arccos(rays @ to_sun)
    judged = (rays[..., 1] > np.sin(np.radians(10))) & (from_sun > np.radians(10))
    rise, angle = rays[judged][:, 1], from_sun[judged]
    gradation = 1 - np.exp(-0.32 / rise)
    indicatrix = 1 + 10 * (np.exp(-3 * angle) - np.exp(-3 * np.pi / 2)) + 0.45 * np.cos(angle) ** 2
    assert np.log(ours[judged] / (gradation * indicatrix)).std() <= 0.25


@pytest.mark.parametrize(("haze", "haze_per_km"), [(0, 0.004), (0.3, 0.03775), (1, 0.344)])
@pytest.mark.parametrize("pitch_deg", [3, 10, 35, 90])
def test_the_sun_is_dimmed_by_the_beer_lambert_law(device, pitch_deg, haze, haze_per_km):
    """The shader has a formula for the air on a ray. Here it is summed in steps of 10 metres."""
    step_km = 0.01
    along_km = np.arange(step_km / 2, 1200, step_km)[:, None]
    places = (0, 6360.1, 0) + along_km * direction(0, pitch_deg)
    height_km = np.linalg.norm(places, axis=1, keepdims=True) - 6360
    per_km = (
        np.exp(-height_km / 8) * (0.0062, 0.0135, 0.0320)
        + np.exp(-height_km / 1.2) * haze_per_km * (0.88, 1, 1.16)
        + (abs(height_km - 25) < 15) * (0.0017, 0.00135, 0.00007)
    )
    optical_depth = -np.log(sun_irradiance(device, pitch_deg, haze=haze) / 4.4)
    assert optical_depth == pytest.approx(per_km.sum(axis=0) * step_km, rel=0.02, abs=0.005)


def test_the_sun_has_its_real_size(device):
    square, solid_angle = patch(40, 50, 2 * SUN_RADIUS_RAD, 128)
    light = sky_colors(device, "atmosphere", square, direction(40, 50)) @ LUMINANCE
    area = (light > light.max() / 2).sum() * solid_angle
    assert np.sqrt(area / np.pi) == pytest.approx(SUN_RADIUS_RAD, rel=0.01)


def test_at_noon_white_paper_is_near_one_and_lit_mostly_by_the_sun(device):
    rays = spread_evenly(64, 128)
    light = sky_colors(device, "atmosphere", rays, direction(0, 60)) @ LUMINANCE
    off_the_disc = rays @ direction(0, 60) < np.cos(2 * SUN_RADIUS_RAD)
    from_sky = 4 * np.pi * np.mean(light * rays[..., 1].clip(0) * off_the_disc)
    from_sun = sun_irradiance(device, 60) @ LUMINANCE * np.sin(np.radians(60))
    assert 0.9 < (from_sun + from_sky) / np.pi < 1.4
    assert 0.7 < from_sun / (from_sun + from_sky) < 0.9


@pytest.mark.parametrize("pitch_deg", [1, 3, 8, 30, 90])
def test_a_full_overcast_hides_the_sun(device, pitch_deg):
    assert np.abs(sun_irradiance(device, pitch_deg, clouds=1)).max() < 1e-3


def test_the_sky_only_darkens_as_the_sun_sinks(device):
    rays = spread_evenly(32, 64)
    suns = direction(0, np.arange(10, -20, -1.0))
    levels = [np.median(sky_colors(device, "atmosphere", rays, sun)[:16]) for sun in suns]
    assert (np.diff(np.log(levels)) < 0.01).all()
    assert levels[-1] < levels[0] / 50


@pytest.mark.parametrize("sun_pitch_deg", [-90, -18, -6, -1, 0, 0.2, 5, 45, 90])
def test_every_light_of_the_atmosphere_fits_a_half_float(device, sun_pitch_deg):
    to_sun = direction(0, sun_pitch_deg).round(12)
    rays = spread_evenly(32, 64)
    grazing = [(0, y, -1) for y in (1e-30, -1e-30, 1e-7, -1e-7, 1e-4, -1e-4)]
    rays[0, :14] = [*np.eye(3), *-np.eye(3), to_sun, -to_sun, *grazing]
    for haze, clouds in itertools.product([0, 0.3, 1], [0, 1e-6, 0.4, 1]):
        light = sky_colors(device, "atmosphere", rays, to_sun, haze, clouds)
        assert light.max() < HALF.max, (haze, clouds)  # NaN fails this too
        assert light.min() > 0, (haze, clouds)
        assert (light @ LUMINANCE).min() > HALF.smallest_normal, (haze, clouds)


def test_more_clouds_hide_more_of_the_blue(device):
    rays = spread_evenly(128, 128)[:48]
    shares = []
    for clouds in (0, 0.2, 0.4, 0.6, 1):
        skies = [sky_colors(device, "atmosphere", rays, clouds=clouds, seed=n) for n in range(4)]
        red, _, blue = np.moveaxis(skies, -1, 0)
        shares.append(np.mean(blue > 2 * red))
    assert (np.diff(shares) < 0).all()
    assert shares[0] > 0.6
    assert shares[-1] < 0.01


@pytest.mark.parametrize("name", ["atmosphere", "space"])
def test_each_seed_gives_its_own_sky(device, name):
    rays = spread_evenly(64, 64)[:32]
    seeds = [0, 1, 2, -1, 1000, 2**24 - 1, 2**24]
    skies = [sky_colors(device, name, rays, clouds=0.4, seed=seed) for seed in seeds]
    for one, other in itertools.combinations(skies, 2):
        assert np.abs(np.log(one / other)).mean() > 0.1
    assert np.array_equal(skies[1], sky_colors(device, name, rays, clouds=0.4, seed=1))


@pytest.mark.parametrize("seed", range(6))
def test_every_light_of_space_fits_a_half_float(device, seed):
    rays = spread_evenly(128, 128)
    rays[0, :6] = [*np.eye(3), *-np.eye(3)]
    light = sky_colors(device, "space", rays, seed=seed)
    assert HALF.smallest_normal < light.min() < light.max() < HALF.max


@pytest.mark.parametrize(("yaw_deg", "pitch_deg"), [(0, 90), (0, -90), (180, 0), (45, 35.26)])
def test_space_has_no_seam_or_cut_star(device, yaw_deg, pitch_deg):
    """Samples are an eighth of a star's radius apart. Between them, a Gaussian that stands a
    thousand times above its background changes by half, so a greater jump is an edge."""
    square, _ = patch(yaw_deg, pitch_deg, 32 * STAR_RADIUS_RAD, 512)
    light = np.log(sky_colors(device, "space", square) @ LUMINANCE)
    assert max(np.abs(np.diff(light, axis=axis)).max() for axis in (0, 1)) < np.log(1.5)


def test_stars_keep_their_light_with_4096_samples_round_the_horizon(device):
    def starlight(size):
        square, solid_angle = patch(0, 60, 64 * 2 * np.pi / 4096, size)
        light = sky_colors(device, "atmosphere", square, (0, -1, 0)) @ LUMINANCE
        return (light - np.median(light)).sum(dtype=float) * solid_angle

    assert starlight(128) == pytest.approx(starlight(512), rel=0.02)


@pytest.mark.parametrize("name", ["atmosphere", "space"])
def test_new_settings_do_not_pile_up_compiled_shaders(device, name):
    """Mesa keeps a copy of a shader, of megabytes, for each value of a uniform it branches on."""
    rays = spread_evenly(4, 4)
    used = []
    for step in range(1, 41):
        sky_colors(device, name, rays, direction(step, step), step / 50, step / 50, step)
        used.append(psutil.Process().memory_info().rss)
    assert used[-1] - used[4] < 10e6
