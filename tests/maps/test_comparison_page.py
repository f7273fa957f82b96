import re

import pandas as pd

import arcgis_route as ar
from tests.town import HOSTILE, QUICK, grid_town, latlon


def test_the_page_is_offline_keeps_text_as_text_zooms_and_prints_on_two_sheets(open_map, tmp_path):
    town = grid_town(4, 4)
    for _, tags in town.ways.values():
        tags["name"] = "<b>Row</b>" if tags["name"].startswith("Row") else HOSTILE
    network = town.load(travel="walk")
    points = pd.DataFrame([latlon(x, y) for x in (50, 150, 250) for y in (5, 205)], columns=["lat", "lon"])
    a, b = (
        ar.meters(network, points=points.assign(book=names), current="book", keep_current=True, **QUICK)
        for names in (["<i>"] * 3 + [HOSTILE] * 3, ["<i>"] * 2 + [HOSTILE] * 4)
    )
    title = f"{HOSTILE} <!--credit-->"
    page = open_map(ar.compare_plans(a, b, name_a="<u>Today</u>", title=title).save(tmp_path / "council.html"))
    assert page.locator("h1").text_content() == title
    assert page.locator("figcaption").first.text_content() == "<u>Today</u>"
    assert {"<i>", "<b>Row</b>"} <= set(page.locator(".map text").all_text_contents())
    assert page.locator("img, u").count() == 0

    maps = page.locator("#maps .map")
    whole = maps.last.get_attribute("viewBox")
    maps.first.dblclick()
    assert maps.last.get_attribute("viewBox") == maps.first.get_attribute("viewBox") != whole
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 2
