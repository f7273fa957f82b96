"""The pages, opened from disk in Chromium with the network off."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.report.survey import survey
from tests.maps.canvas import pixels
from tests.town import HELSINKI, HOSTILE, Town, collect, grid_town, inspect, latlon, lonlat, main_road_town, meters


def tooltip_at(page, xy):
    point = page.evaluate(
        "(at) => Object.values(window).find((v) => v instanceof L.Map).latLngToContainerPoint(at)",
        latlon(*xy),
    )
    box = page.locator(".leaflet-container").bounding_box()
    page.wait_for_timeout(100)  # Leaflet ignores moves that follow each other closely
    page.mouse.move(box["x"] + point["x"], box["y"] + point["y"])
    return page.locator(".leaflet-tooltip").last.text_content()


def test_routes_are_drawn_and_a_click_isolates_one(open_map, helsinki_plan, tmp_path):
    helsinki_plan.save(tmp_path)
    page = open_map(tmp_path)
    colours = page.evaluate("data.routes.map((route) => route.colour)")
    assert len(set(colours)) == page.locator("#routes tr").count() == len(helsinki_plan.routes) > 1
    assert all(pixels(page, colour) > 300 for colour in colours)
    assert pixels(page, "#d7191c") > 30
    assert "no legal way both in and out" in page.inner_text("#unserved")
    assert "OpenStreetMap contributors" in page.inner_text(".leaflet-control-attribution")
    page.click("#routes tr")
    assert [pixels(page, colour) > 10 for colour in colours] == [True] + [False] * (len(colours) - 1)
    assert (tmp_path / page.get_attribute("tr.detail a", "href")).is_file()
    page.click("#routes tr")
    assert all(pixels(page, colour) > 300 for colour in colours)


def test_todays_routes_are_compared_and_their_names_stay_text(open_map, tmp_path):
    points = pd.DataFrame([latlon(50, 5), latlon(50, 95), (None, None)], columns=["lat", "lon"]).assign(book=HOSTILE)
    meters(grid_town(2, 2).load(travel="walk"), points=points, demand=None, current="book", crews=2).save(tmp_path)
    page = open_map(tmp_path)
    assert page.locator("#changes tr").first.locator("td").all_text_contents() == ["Crews", "1", "2"]
    assert HOSTILE in page.locator("#routes").text_content()
    colours = page.evaluate("data.routes.map((route) => route.colour)")
    assert all(pixels(page, colour) > 100 for colour in colours)
    page.click("#today")
    assert page.locator("#routes td:first-child").all_text_contents() == [HOSTILE]
    assert sum(pixels(page, colour) > 100 for colour in colours) == 1
    assert len(ar.load_plan(tmp_path).current) == 2


def test_the_network_page_shows_what_is_out_of_reach(open_map, tmp_path):
    survey(ar.load_network(HELSINKI)).save(tmp_path)
    page = open_map(tmp_path)
    assert "weight limit (maxweight=4.5)" in page.inner_text("#reasons")
    assert pixels(page, "#d7191c") > 30 and pixels(page, "#0072b2") > 300


@pytest.mark.parametrize("kind", ["plan", "network"])
def test_hostile_names_stay_text(open_map, tmp_path, kind):
    town = Town()
    town.way((0, 0), (200, 0), (200, 200), name=HOSTILE)
    town.way((50, 100), (150, 100), name=f"Island {HOSTILE}")
    network = ar.load_network(town.save(tmp_path / "{{ 7+7 }}.osm"))
    if kind == "plan":
        collect(network).save(tmp_path / "out")
    else:
        survey(network).save(tmp_path / "out")
    page = open_map(tmp_path / "out")
    assert page.inner_text("#source") == "{{ 7+7 }}.osm"
    assert HOSTILE in tooltip_at(page, (100, 0))
    assert f"Island {HOSTILE}" in tooltip_at(page, (100, 100))
    assert page.locator("img").count() == 0


def test_sectors_with_days_trucks_and_a_dump(open_map, tmp_path):
    fleet = pd.DataFrame({"name": [HOSTILE], "capacity": 300, "fixed_cost": 120})
    trucks = {"depot": latlon(0, 0), "dump": latlon(400, 400), "fleet": fleet, "break_time": 10, "break_after": "20min"}
    plan = ar.sectors(grid_town(5, 5).load(), count=2, days=["mon", "<b>"], demand="length", iterations=2000, **trucks)
    plan.save(tmp_path / "plan")
    page = open_map(tmp_path / "plan")
    assert {"Depot", "Dump"} < set(page.locator(".pin").all_inner_texts())
    assert sorted(text[3:] for text in page.locator(".pin").all_inner_texts() if text[0] == "S") == ["<b>", "mon"]
    assert page.locator("#trucks td").all_text_contents() == [HOSTILE, "2", "240.00", "Total", "2", "240.00"]
    page.locator("#routes tr").first.click()
    assert "Break" in page.locator(".pin").all_inner_texts()
    assert page.locator("#stops").inner_text().count("Dump: ") == plan.routes["trips"][0]


def test_a_tour_shows_an_end_that_is_not_its_start(open_map, tmp_path):
    network = grid_town(3, 3).load()
    start, end = ((y, x) for x, y in network.node_xy[[0, -1]].tolist())
    for name, ends, pins in (("loop", {}, ["R1", "Start"]), ("path", {"end": end}, ["End", "R1", "Start"])):
        ar.cover(network, start=start, **ends, iterations=500).save(tmp_path / name)
        assert sorted(open_map(tmp_path / name).locator(".pin").all_text_contents()) == pins


def test_a_notebook_shows_the_plan(open_map, helsinki_plan, tmp_path):
    (tmp_path / "map.html").write_text(f'<meta charset="utf-8">{helsinki_plan._repr_html_()}', "utf-8")
    frame = open_map(tmp_path).frames[1]
    assert frame.locator("#routes tr").count() == len(helsinki_plan.routes)
    assert pixels(frame, frame.evaluate("data.routes[0].colour")) > 100


def test_a_calendar_chooses_the_day_and_lists_what_is_late(open_map, tmp_path):
    plan = inspect(main_road_town().load(), crews=2, horizon=7, every=["primary=2", 7], days_off="sat,sun")
    plan.save(tmp_path)
    page = open_map(tmp_path)
    assert page.locator("#days button").count() == 7 and page.locator("#days button:disabled").count() == 2
    assert "due every 2 days, and 1 late" in page.inner_text("#unserved")
    assert page.locator("#routes tr").count() == 10
    page.locator("#days button").nth(2).click()
    assert page.locator("#routes td:first-child").all_text_contents() == ["D3-C1", "D3-C2"]
    assert page.input_value("#day") == "3" and page.locator(".leaflet-marker-icon").count() == 3
    page.select_option("#day", "0")
    assert page.locator("#routes tr").count() == 10


def test_the_network_page_lists_obstacles_and_zooms_to_each(open_map, tmp_path):
    town = grid_town(12, 3)
    for column in range(12):
        x = 100 * column
        town.way((x, 0), town.node((x, -20), barrier="bollard"), (x, -50 - column), name=f"{HOSTILE} {column}")
    survey(town.load()).save(tmp_path)
    page = open_map(tmp_path)
    assert page.locator("#obstacles li").count() == 10
    page.click("#more")
    assert page.locator("#obstacles li").count() == 12 and page.is_hidden("#more")
    page.locator("#obstacles li").first.click()
    assert "41 m lost: barrier=bollard" in page.inner_text(".leaflet-popup")
    assert page.locator("img").count() == 0


def test_turn_arounds_obstacles_and_corrections_are_marked_and_stay_text(open_map, tmp_path):
    town = grid_town(2, 2)
    town.way((100, 0), (300, 0), name=HOSTILE, highway="secondary")
    town.way((0, 100), (0, 200), (0, 400), name=f"Far {HOSTILE}")
    town.node((0, 200), barrier="bollard")
    rules = gpd.GeoDataFrame({"rule": ["turn-round"]}, geometry=[shapely.Point(lonlat(100, 100))], crs=4326)
    plan = collect(town.load(), corrections=rules)
    plan.save(tmp_path / "plan")
    page = open_map(tmp_path / "plan")
    assert page.locator("#turn-arounds li").all_inner_texts() == ["1 on main roads", "1 at dead ends"]
    assert pixels(page, "#e8590c") > 10 and pixels(page, "#7b1113") > 10
    assert HOSTILE in tooltip_at(page, (300, 0)) and "Your corrections" in page.inner_text("#legend")
    assert f"Far {HOSTILE}" in page.locator("#obstacles li").text_content()
    page.click("#turn-arounds li")
    page.wait_for_timeout(600)
    centre = page.evaluate("Object.values(window).find((v) => v instanceof L.Map).getCenter()")
    assert (centre["lat"], centre["lng"]) == pytest.approx(latlon(300, 0), abs=2e-5)
    assert page.locator("img").count() == 0
    assert pixels(open_map(tmp_path / "plan" / "crews" / "R1.html"), "#ffd43b") > 30
