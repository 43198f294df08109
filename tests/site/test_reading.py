"""The built site as a new reader meets it in Chromium: first screen, keys, search and formulas."""

import re
from urllib.parse import urlsplit

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.linux]


def bottom(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("size", [(1366, 680), (1280, 620), (1024, 680), (1920, 950)])
def test_the_whole_demo_is_on_the_first_screen(page, address, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.goto(address)
    page.wait_for_selector("[data-state=live]")
    parts = page.locator(".live-hint, .live-pause, .live-status, .live-bug").all()
    assert len(parts) == 7
    assert max(bottom(part) for part in parts) <= size[1]


def test_without_webgpu_the_reason_is_on_the_first_screen(page, address):
    page.add_init_script("delete Navigator.prototype.gpu")
    page.goto(address)
    assert (
        bottom(page.wait_for_selector(".live-reason:has-text('no WebGPU')"))
        <= page.viewport_size["height"]
    )


def test_the_themes_shortcuts_work_only_outside_the_demo(page, address):
    page.goto(address)
    page.wait_for_selector("[data-state=live]")
    for part in ("#live canvas", ".live-pause"):
        page.focus(part)
        for key in "sf/np.,":
            page.keyboard.press(key)
            assert page.locator(f"{part}:focus").count() == 1, key
    assert page.url == address
    page.click("h1")
    page.keyboard.press("n")
    page.wait_for_url(f"{address}notebooks/")


@pytest.mark.parametrize(
    ("bug", "lesson", "words"),
    [
        ("translation", 7, "translation"),
        ("no_flip", 3, "mirrored"),
        ("less", 9, "no sky"),
        ("model_normals", 10, "model space"),
    ],
)
def test_a_switch_links_to_its_section(page, address, bug, lesson, words):
    page.goto(address)
    link = page.locator(f".live-bug:has([name={bug}]) a")
    assert link.inner_text().split() == ["Lesson", str(lesson)]
    link.click()
    assert words in page.locator(":target").inner_text()
    assert page.locator("h1").inner_text().startswith(f"{lesson}.")


@pytest.fixture(scope="module")
def search(chromium, address):
    """Type a query, and return the address and the text of each page's best result."""
    page = chromium.new_page(viewport={"width": 1366, "height": 680})
    page.goto(f"{address}docs/api/")
    page.click(".md-search__input")

    def results(query):
        for text, summary in [("", "Type to start"), (query, "matching document")]:
            page.fill(".md-search__input", text)
            page.keyboard.press("End")  # the theme reads the box when a key is released
            page.wait_for_selector(f".md-search-result__meta:has-text('{summary}')")
        found = []
        for link in page.locator(".md-search-result__item > a:last-of-type").all():
            url = urlsplit(link.get_attribute("href"))
            found.append((f"{url.path}#{url.fragment}", link.inner_text()))
        return found

    yield results
    page.close()


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        ("EAC", "/docs/skies/"),
        ("cube map seams", "/04_textures/#classic-mistake-filtering-that-stops-at-the-edge"),
        ("cubemap", "/03_cube_maps/"),
        ("mipmaps", "/05_mips/"),
        ("tone mapping", "/13_hdr/#tone-mapping"),
        ("gamma", "/02_directions/"),
        ("godot", "/engines/#godot"),
        ("depth test", "/09_depth/#the-depth-test"),
        ("skybox mirrored", "/03_cube_maps/#classic-mistake-a-mirrored-sky"),
        ("refrac", "/15_glass/"),
        ("panoramma", "/12_panoramas/"),
        ("create_bind_group", "/04_textures/"),
    ],
)
def test_a_search_gives_the_answer_first(search, query, answer):
    assert answer in search(query)[0][0]


def test_a_search_for_eac_finds_no_each(search):
    assert all(re.search(r"\beac\b", text, re.IGNORECASE) for _, text in search("EAC"))


@pytest.mark.parametrize("query", ["device", "create_render_pipeline", "vec3f"])
def test_a_result_is_a_few_words_and_not_a_cell(search, query):
    assert max(len(text) for _, text in search(query)) < 400


def test_a_result_shows_angle_brackets_as_text(search):
    assert any("texture_cube<f32>" in text for _, text in search("texture_cube f32"))


@pytest.mark.parametrize("lesson", ["02_directions", "15_glass", "16_rough"])
def test_brackets_stretch_in_the_sites_own_font(page, address, lesson):
    page.goto(f"{address}notebooks/{lesson}/")
    fonts = page.evaluate("document.fonts.ready.then(all => [...all].map(font => font.status))")
    assert fonts == ["loaded"]
    brackets = page.locator(".formula mo:is([minsize], [stretchy=true])").all()
    assert brackets
    for bracket in brackets:
        size = float(bracket.evaluate("mo => parseFloat(getComputedStyle(mo).fontSize)"))
        assert bracket.bounding_box()["height"] > 1.15 * size
    for formula in page.locator(".formula:has([minsize])").all():
        opening, closing = formula.locator("[minsize]").all()
        assert bottom(opening) == pytest.approx(bottom(closing), abs=1)
