"""A crew's page, opened from disk at the size of a phone, with the network off."""

import pytest

from tests.maps.canvas import pixels
from tests.town import HOSTILE, Town, collect, grid_town, latlon

PHONE = {"width": 390, "height": 760}
NOW, DONE, TO_DO = "#e8590c", "#b4bcc3", "#0072b2"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    plan = collect(grid_town(3, 3).load(), sides="each", lang="pt")
    plan.save(folder)
    return folder / "crews" / "R1.html", plan.directions()["instruction"].tolist()


def test_stepping_highlights_the_step_and_survives_a_reload(open_map, saved):
    page, directions = open_map(saved[0], **PHONE), saved[1]
    assert page.inner_text("#instruction") == directions[0] and page.is_disabled("#previous")
    assert pixels(page, NOW) > 100 and pixels(page, TO_DO) > 1000 and not pixels(page, DONE)
    assert "Row 100" in page.get_attribute("#labels", "aria-label")
    for button in ("#next", "#next", "#next", "#previous"):
        page.click(button)
    assert page.inner_text("#instruction") == directions[2] and pixels(page, DONE) > 100
    page.goto(saved[0].as_uri())
    assert page.inner_text("#instruction") == directions[2] and "Passo 3/" in page.inner_text("#facts")
    page.click("#list")
    page.click("#cues tr:last-child")
    assert page.inner_text("#instruction") == "Fim da rota" and page.is_disabled("#next")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_progress_survives_where_there_is_no_storage(open_map, saved):
    page = open_map(saved[0], **PHONE)
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied'); } })")
    page.reload()
    page.keyboard.press("ArrowRight")
    page.reload()
    assert page.inner_text("#instruction") == saved[1][1]


def test_repeat_passes_are_drawn_apart(open_map, tmp_path):
    """The only street is one-way, so both kerbs are served in one direction, on two laps."""
    town = Town()
    town.way((0, 0), (200, 0), (200, 200), (0, 200), (0, 0), oneway="yes")
    collect(town.load(), sides="each").save(tmp_path)
    page = open_map(tmp_path / "crews" / "R1.html")
    assert pixels(page, NOW) > 5000 and pixels(page, TO_DO) > 3000


def test_the_position_is_shown_or_its_lack_explained(open_map, saved):
    position = dict(zip(("latitude", "longitude"), latlon(50, 0), strict=True))
    page = open_map(saved[0], geolocation=position, permissions=["geolocation"], **PHONE)
    page.click("#locate")
    page.wait_for_selector(".pin.here")
    page = open_map(saved[0], **PHONE)
    page.click("#locate")
    page.wait_for_selector("text=Sem posição")


def test_it_prints_as_a_sheet_with_a_map(open_map, saved):
    page = open_map(saved[0], **PHONE)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.is_visible("#cues tr:last-child") and not page.is_visible("#next")
    assert pixels(page, TO_DO, "#paper") > 3000 and not pixels(page, NOW, "#paper")
    assert page.locator("canvas:visible").count() == 1
    assert "OpenStreetMap" in page.inner_text("#credit")


def test_the_directions_show_with_no_script(open_map, saved):
    page = open_map(saved[0], java_script_enabled=False, **PHONE)
    assert page.locator("#cues td:nth-child(2)").all_inner_texts() == saved[1]


def test_hostile_names_stay_text(open_map, tmp_path):
    town = Town()
    town.way((0, 0), (900, 0), name=HOSTILE + "<!--credit--> {side}")
    collect(town.load()).save(tmp_path)
    page = open_map(tmp_path / "crews" / "R1.html", 1800)
    assert HOSTILE + "<!--credit--> {side}" in page.text_content("#instruction")
    assert HOSTILE in page.get_attribute("#labels", "aria-label")
    assert page.locator("img").count() == 0
