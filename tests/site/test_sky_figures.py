"""The figures of rays, texels, boxes, panoramas and materials show the numbers that numpy gets."""

import numpy as np
import pytest

pytestmark = pytest.mark.slow

_READ_CANVAS = """canvas => {
    const { width, height } = canvas;
    return [height, width, [...canvas.getContext("2d").getImageData(0, 0, width, height).data]];
}"""


def shows(figure, name, expected, digits=2):
    """The number is right in every digit that is shown."""
    np.testing.assert_allclose(figure[name], expected, rtol=0, atol=0.5001 * 10.0**-digits)


def painted(figure):
    """The bytes of the figure's first canvas."""
    height, width, data = figure.root.locator("canvas").first.evaluate(_READ_CANVAS)
    return np.reshape(data, (height, width, 4))[..., :3]


def light(pixels):
    srgb = pixels / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def shows_color(figure, name, expected):
    """The texels were read back as bytes, and near white half of a byte is 0.0045 of the light."""
    np.testing.assert_allclose(figure[name], expected, rtol=0, atol=0.005 + 0.0045)


def bilinear(texels, x, y):
    """Along each axis, a tent of width 2 stands on every texel's middle."""
    height, width, _ = texels.shape
    across = (1 - np.abs(np.arange(width) + 0.5 - np.clip(x, 0.5, width - 0.5))).clip(0)
    down = (1 - np.abs(np.arange(height) + 0.5 - np.clip(y, 0.5, height - 0.5))).clip(0)
    return np.einsum("y,x,yxc->c", down, across, texels)


def unit(vector):
    return np.divide(vector, np.linalg.norm(vector))


def test_a_pixels_ray_follows_its_place_and_the_field_of_view(open_figure):
    figure = open_figure("window_pane")

    def holds(x, y, fov_deg):
        half_height = np.tan(np.radians(fov_deg / 2))
        shows(figure, "screen", (x, y))
        shows(figure, "half_height", half_height)
        shows(figure, "ray", (1.6 * x * half_height, y * half_height, -1))

    figure.drag("The pixel", 0.1, 0.8)
    holds(-0.8, -0.6, 60)
    figure.slide("fov_y_deg", 35)
    figure.press("The pixel", "ArrowUp", 2)
    holds(-0.8, -0.4, 35)
    figure.press("The pane's bottom edge", "ArrowDown")
    holds(-0.8, -0.4, 40)
    figure.drag("The pane's bottom edge", 0.4, (1.35 + 1) / 2.7)  # one unit down
    holds(-0.8, -0.4, 90)


def test_a_sample_blends_its_four_texels_or_takes_the_nearest(open_figure):
    figure = open_figure("four_texels")
    texels = light(painted(figure))
    shows(figure, "weights", np.outer((0.4, 0.6), (0.3, 0.7)).ravel())  # as lesson 4 says

    figure.drag("The sample", 3.2 / 8, 3.8 / 5)
    shows(figure, "place", (3.2, 3.8))
    shows_color(figure, "rgb", bilinear(texels, 3.2, 3.8))
    figure.press("The same place, magnified", "ArrowRight", 5)
    shows_color(figure, "rgb", bilinear(texels, 3.7, 3.8))
    figure.control("Filter").uncheck()
    shows_color(figure, "rgb", texels[3, 3])

    figure.control("Filter").check()
    figure.drag("The sample", 0.999, 0.001)
    shows_color(figure, "rgb", bilinear(texels, 7.45, 0.5))


@pytest.mark.parametrize(("width", "level"), [(1, 0), (2.5, 1), (3, 2), (8, 3)])
def test_a_footprint_reads_the_level_of_its_own_size(open_figure, width, level):
    figure = open_figure("pixel_footprint")
    texels = light(painted(figure)[:16])
    figure.slide("Texels across a pixel", width)
    figure.drag("The pixel, without mips", 9.25 / 32, 3.5 / 21)
    figure.press("The pixel, with mips", "ArrowDown")

    x, y = np.add((9.25, 4), width / 2)
    quarters = texels.repeat(4, axis=0).repeat(4, axis=1)
    covered = quarters[16 : 16 + int(4 * width), 37 : 37 + int(4 * width)]
    size = 2**level
    mip = texels.reshape(16 // size, size, 32 // size, size, 3).mean(axis=(1, 3))
    shows(figure, "centre", (x, y))
    shows(figure, "level", np.log2(width))
    shows_color(figure, "true average", covered.mean(axis=(0, 1)))
    shows_color(figure, "without mips", bilinear(texels, x, y))
    shows_color(figure, "with mips", bilinear(mip, x / size, y / size))


def test_the_far_plane_cuts_a_large_box_and_a_small_one_hides_the_ball(open_figure):
    figure = open_figure("growing_box")

    def holds(half_size, yaw_deg):
        across = np.linspace(-1, 1, 200_001) * 1.6 * np.tan(np.radians(30))
        headings = np.arctan(across) + np.radians(yaw_deg)
        reach = half_size / np.maximum(np.abs(np.sin(headings)), np.abs(np.cos(headings)))
        ahead = reach / np.hypot(across, 1)
        shows(figure, "farthest wall", ahead.max())
        shows(figure, "its depth", (1 / 0.1 - 1 / ahead.max()) / (1 / 0.1 - 1 / 10), digits=4)
        is_hole = (painted(figure)[0] == 89).all(axis=-1)  # the byte of the cleared 0.1
        assert is_hole.mean() == pytest.approx(np.mean(ahead > 10), abs=2 / len(is_hole))

    def sees_ball():
        red, green, blue = np.moveaxis(painted(figure), -1, 0)
        return ((green > red + 30) & (green > blue + 30)).any()

    holds(8, 55)
    assert sees_ball()
    figure.press("The box's corner", "ArrowUp", 5)
    figure.press("The box's corner", "ArrowRight", 5)
    holds(9, 30)
    figure.slide("yaw", 0)
    holds(9, 0)
    figure.drag("The box's corner", 0.5, (14.6 - 5 * np.sqrt(2)) / 19)  # straight ahead
    holds(5, 45)
    assert not sees_ball()
    figure.drag("The ball", 0.5, (14.6 - 4) / 19)
    assert sees_ball()


def test_a_views_middle_and_corner_lie_where_the_panoramas_formula_says(open_figure):
    figure = open_figure("view_outline")

    def holds(yaw_deg, pitch_deg, fov_deg):
        yaw, pitch = np.radians([yaw_deg, pitch_deg])
        ahead = np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)])
        right = unit(np.cross(ahead, (0, 1, 0)))
        up = np.cross(right, ahead)
        x, y, z = unit(ahead + np.tan(np.radians(fov_deg / 2)) * (1.6 * right + up))
        shows(figure, "direction", ahead)
        shows(figure, "uv", (0.5 + yaw_deg / 360, 0.5 - pitch_deg / 180), digits=3)
        corner_uv = (0.5 + np.arctan2(x, -z) / (2 * np.pi), np.arccos(y) / np.pi)
        shows(figure, "top right uv", corner_uv, digits=3)

    figure.drag("The middle of the view", 350 / 360, 30 / 180)
    holds(170, 60, 60)
    figure.slide("fov", 110)
    figure.press("The middle of the view", "ArrowRight", 4)  # across the seam
    figure.press("The middle of the view", "ArrowDown")
    holds(-170, 55, 110)


def test_a_ray_obeys_snell_until_it_is_totally_reflected(open_figure):
    figure = open_figure("glass_ball")

    def holds(start, hit_deg, ratio):
        hit = np.array([np.cos(np.radians(hit_deg)), np.sin(np.radians(hit_deg))])
        incoming = unit(hit - start)
        onward = hit * np.sign(incoming @ hit)  # the normal, on the far side of the wall
        sideways = np.array([-onward[1], onward[0]])
        sine = incoming @ sideways
        shows(figure, "ratio", ratio)
        shows(figure, "θ₁", np.degrees(np.arcsin(abs(sine))), digits=0)
        if abs(ratio * sine) > 1:
            assert "total reflection" in figure.text("θ₂")
            shows(figure, "bent", (0, 0))
        else:
            theta = np.arcsin(ratio * sine)
            shows(figure, "θ₂", np.degrees(abs(theta)), digits=0)
            shows(figure, "bent", np.cos(theta) * onward + np.sin(theta) * sideways)

    assert (figure["θ₁"], figure["θ₂"]) == (60, 35)  # as lesson 15 prints
    figure.drag("The ray's start", 0.5 / 4.6, 2.05 / 3)
    figure.drag("Where the ray meets", 1.5 / 4.6, 1.55 / 3)
    holds((-2, -0.5), 180, 1 / 1.5)
    figure.press("Where the ray meets", "ArrowUp", 6)
    holds((-2, -0.5), 150, 1 / 1.5)

    figure.root.get_by_role("button", name="From inside").click()
    holds((-0.65, -0.55), 150, 1.5)
    assert "total reflection" in figure.text("θ₂")
    figure.slide("ior", 1.2)
    holds((-0.65, -0.55), 150, 1.2)
    assert figure["θ₂"] > figure["θ₁"]


def test_a_direction_of_the_lobe_is_weighed_by_ggx_and_its_cosine(open_figure):
    figure = open_figure("rough_lobe")

    def holds(eye_deg, sky_deg, roughness):
        to_eye, to_sky = ((np.sin(a), np.cos(a)) for a in np.radians([eye_deg, sky_deg]))
        tilt = np.arccos(unit(np.add(to_eye, to_sky))[1])
        common = 1 / (np.cos(tilt) ** 4 * (1 + np.tan(tilt) ** 2 / roughness**4) ** 2)
        shows(figure, "tilt", np.degrees(tilt), digits=1)
        shows(figure, "how common", common)
        shows(figure, "weight", common * to_sky[1])

    holds(-40, 20, 0.5)
    figure.drag("A direction of the sky", 2.6 / 3.2, 0.7 / 2)  # the point (1, 1)
    figure.slide("roughness", 0.25)
    holds(-40, 45, 0.25)
    figure.press("The eye", "ArrowRight", 4)
    figure.slide("roughness", 0.8)
    holds(-20, 45, 0.8)
