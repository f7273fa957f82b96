"""The pages, opened from disk in Chromium with the network off."""

import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import arcgis_route as ar
from arcgis_route.jobs.survey import survey
from arcgis_route_maps.network_map import write_network_map
from tests.town import HELSINKI, Town, collect, grid_town, latlon, meters

HOSTILE = "</script><img src=x onerror=alert(1)><!--`${x}` {{ 7*7 }} {% if {{ \\ \u2028 end"

COUNT_PIXELS = """(colour) => {
  const canvas = document.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += wanted.every((value, k) => value === data[i + k]);
  return count;
}"""


@pytest.fixture(scope="module")
def browser():
    found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")]
    path = os.environ.get("ARCGIS_ROUTE_CHROMIUM") or next(filter(None, found), None)
    if not path:
        pytest.skip("install Chromium, or set ARCGIS_ROUTE_CHROMIUM to it")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def open_map(browser):
    page, troubles = browser.new_page(offline=True, viewport={"width": 1200, "height": 800}), []
    page.on("pageerror", troubles.append)
    page.on("dialog", troubles.append)
    page.on("request", lambda request: request.url.endswith("/map.html") or troubles.append(request.url))

    def show(folder):
        page.goto((folder / "map.html").as_uri())
        return page

    yield show
    page.close()
    assert troubles == []


def pixels(page, colour):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(COUNT_PIXELS, colour)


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
    assert "OpenStreetMap contributors" in page.inner_text(".leaflet-control-attribution")
    page.click("#routes tr")
    assert [pixels(page, colour) > 10 for colour in colours] == [True] + [False] * (len(colours) - 1)
    page.click("#routes tr")
    assert all(pixels(page, colour) > 300 for colour in colours)


def test_todays_routes_are_compared_and_their_names_stay_text(open_map, tmp_path):
    points = pd.DataFrame([latlon(50, 5), latlon(50, 95), (None, None)], columns=["lat", "lon"]).assign(book=HOSTILE)
    meters(grid_town(2, 2).load(travel="walk"), points=points, demand=None, current="book", crews=2).save(tmp_path)
    page = open_map(tmp_path)
    assert page.locator("#changes tr").first.locator("td").all_text_contents() == ["Crews", "1", "2"]
    assert HOSTILE in page.locator("#routes").text_content()


def test_the_network_page_shows_what_is_out_of_reach(open_map, tmp_path):
    survey(ar.load_network(HELSINKI)).save(tmp_path, write_network_map)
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
        survey(network).save(tmp_path / "out", write_network_map)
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
