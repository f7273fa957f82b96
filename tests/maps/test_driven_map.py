"""The map of what was driven."""

import arcgis_route as ar
from tests.driven.drives import bin_table, track
from tests.maps.canvas import pixels
from tests.town import HOSTILE, Town, collect

MISSED = "#d7191c"


def test_it_lists_the_missed_and_says_when_an_address_was_served(open_map, tmp_path):
    town = Town()
    town.way((0, 0), (400, 0), name="Main Street")
    town.way((400, 0), (400, 200), name=HOSTILE)
    bins = bin_table([(300, 10), (410, 150)]).assign(address=["12 Main Street", "120 Side Street"])
    plan = collect(town.load(), points=bins, demand=None)
    ar.driven(plan, track((0, 0), (400, 0), vehicle=HOSTILE), out=tmp_path)
    page = open_map(tmp_path)
    assert pixels(page, MISSED) > 1000 and page.text_content("#missed b") == HOSTILE
    page.click("#routes tr")
    page.click("#missed li")
    assert "no track goes along it" in page.inner_text(".leaflet-popup")
    page.fill("#find", "12 main")
    assert page.locator("#found li").count() == 1 and "2025-03-31 07:02" in page.inner_text("#found")
    assert page.locator("img").count() == 0
