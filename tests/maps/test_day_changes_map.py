import pandas as pd

import arcgis_route as ar
from tests.maps.canvas import pixels
from tests.town import HOSTILE, grid_town, latlon


def test_the_map_shows_who_moves_until_a_route_is_chosen(open_map, tmp_path):
    spots = [latlon(x, y + 5) for x in range(50, 400, 100) for y in (0, 100)]
    points = pd.DataFrame(spots, columns=["lat", "lon"]).assign(day=[HOSTILE] * 6 + ["B"] * 2)
    network = grid_town(5, 2).load(travel="walk")
    plan = ar.sectors(
        network, points=points, current_day="day", count=2, seconds_per_point=900, iterations=50, workers=1
    )
    plan.save(tmp_path)
    page = open_map(tmp_path)
    assert "2 of 8 points change day" in page.locator("#day-changes").text_content()
    assert page.locator("#day-changes li").all_text_contents() == [f"2 from {HOSTILE} to B"]
    moves = page.locator(".leaflet-days-pane canvas")
    assert moves.is_visible()
    assert pixels(page, "#111111", ".leaflet-days-pane canvas") > 100
    page.locator("#routes tr").first.click()
    assert not moves.is_visible()
