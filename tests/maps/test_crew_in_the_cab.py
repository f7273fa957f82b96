"""A crew's page that follows a simulated truck."""

from itertools import groupby

import gpxpy
import numpy as np
import pandas as pd
import pytest

import arcgis_route as ar
from tests.maps.cab import PHONE, Cab
from tests.maps.canvas import pixels
from tests.town import HOSTILE, Town, collect, grid_town, latlon, metres, walks

SKIPPED = "#b5179e"
NEAR_M = 45  # so close to where one direction ends and the next begins, either may show


@pytest.fixture(scope="module")
def tangle(tmp_path_factory):
    """Each street is driven at least twice, the route crosses itself, and it goes to a dump in mid-shift."""
    town = grid_town(3, 3, step=150)
    town.way((300, 150), (520, 150), name="Long Close")
    town.way((150, 300), (150, 420), name="Short Close")
    plan = collect(town.load(), sides="each", capacity=500, dump=latlon(300, 0))
    folder = tmp_path_factory.mktemp("tangle")
    plan.save(folder)
    return plan, folder / "crews" / "R1.html"


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    """A one-way ring with a close off its first side, so there is only one route. Each street has a house or two."""
    town = Town()
    corners = [(0, 0), (300, 0), (900, 0), (900, 600), (0, 600), (0, 0)]
    for start, end, name in zip(corners, corners[1:], ["South", "South", "East", "North", "West"], strict=False):
        town.way(start, end, name=name, oneway="yes")
    town.way((300, 0), (300, 200), name=HOSTILE)
    houses = [(100, 12), (200, 12), (312, 150), (600, 12), (888, 300), (450, 588), (12, 300)]
    bins = pd.DataFrame([(number, *latlon(*xy)) for number, xy in enumerate(houses, 1)], columns=["id", "lat", "lon"])
    plan = collect(town.load(), points=bins, demand=None)
    folder = tmp_path_factory.mktemp("ring")
    plan.save(folder)
    return plan, folder / "crews" / "R1.html"


def ring_cab(open_map, ring):
    return Cab(open_map(ring[1], **PHONE))


def test_a_noisy_track_takes_the_page_through_the_route_without_a_wrong_pass(open_map, tangle):
    plan, page = tangle
    cab = Cab(open_map(page, **PHONE), noise_m=8)
    cab.page.click("#speak")
    corners = np.array(walks(plan)[0], float)
    along_m = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    moves_m = np.random.default_rng(1).choice([0, 0, 25, 40], 1000)  # it stands at bins half of the time
    places_m = np.minimum(np.append(0, moves_m.cumsum()), along_m[-1])
    places_m = places_m[: places_m.argmax() + 3]
    xy = np.column_stack([np.interp(places_m, along_m, axis) for axis in corners.T])

    half = len(xy) // 2
    before = cab.replay(xy[:half], every_s=5)
    spoken = cab.spoken
    cab.page.reload()
    cab.page.wait_for_selector("#report")
    steps, is_astray = np.hstack([before, cab.replay(xy[half:], every_s=5)])

    cues = plan.directions()
    begins_m = cues["at_m"].to_numpy()[steps]
    ends_m = begins_m + cues["length_m"].to_numpy()[steps]
    assert (begins_m - NEAR_M <= places_m).all() and (places_m <= ends_m + NEAR_M).all()
    assert not is_astray.any() and set(steps) == set(range(len(cues)))
    assert (cues["turn"] == "dump").sum() > 1
    said = [text for text, _ in groupby(spoken + cab.spoken)]
    assert set(said) == set(cues["instruction"]) and len(said) <= len(cues) + 2  # the reload repeats the last
    assert cab.page.evaluate("cab.wakeLocks") == 1 and cab.page.is_visible("#finish")


def test_leaving_the_route_is_told_and_coming_back_resumes(open_map, ring):
    cab = ring_cab(open_map, ring)
    cab.page.click("#speak")
    cab.drive((0, 0), (150, 0))
    steps, is_astray = cab.drive((150, 0), (150, -400))
    assert is_astray[-1] and set(steps) == {0} and "Step 1 is 400 m" in cab.page.inner_text("#astray")
    _, is_astray = cab.drive((150, -400), (150, 0), (300, 0), (300, 100))
    assert not is_astray[-1] and HOSTILE in cab.page.text_content("#instruction")
    assert [text for text in cab.spoken if "the route" in text] == ["You have left the route", "Back on the route"]


def test_a_trip_to_unload_along_later_streets_loses_no_work(open_map, ring):
    cab = ring_cab(open_map, ring)
    cab.drive((0, 0), (200, 0))
    steps, is_astray = cab.drive((200, 0), (200, -100), (-100, -100), (-100, 300), (0, 300), (0, 30), speed_ms=12)
    assert set(steps) == {0} and is_astray[-1] and cab.page.is_visible("#go-on")
    steps, is_astray = cab.drive((0, 30), (0, 0), (300, 0), (300, 100))
    assert steps[-1] == 1 and not is_astray[-1] and not cab.page.locator("[data-skipped]").count()


def test_a_skipped_street_is_told_at_once_and_can_be_made_up(open_map, ring):
    cab = ring_cab(open_map, ring)
    cab.drive((0, 0), (420, 0))
    assert cab.page.text_content("#message") == f"Skipped: {HOSTILE}" and pixels(cab.page, SKIPPED) > 300
    cab.drive((420, 0), (300, 0), (300, 200), (300, 0), (500, 0))
    assert not cab.page.locator("[data-skipped]").count() and "South" in cab.page.inner_text("#instruction")


def test_the_file_that_is_handed_back_is_read_by_driven(open_map, ring, tmp_path):
    plan, page = ring
    cab = Cab(open_map(page, **PHONE), noise_m=5)
    cab.drive((-900, 0), (0, 0), (190, 0))  # from home
    for label in ("1", "2"):
        cab.page.click("#report")
        cab.page.click(f"#bins button:text-is('{label}')")
    cab.page.click("#report")
    cab.page.click("#marks li:last-child button")
    cab.page.click("#streets button:nth-child(2)")
    cab.page.reload()
    cab.page.wait_for_selector("#report")
    cab.drive((190, 0), (900, 0), (900, 600), (0, 600), (0, 0))
    assert not cab.page.locator("[data-skipped]").count()
    with cab.page.expect_download() as download:
        cab.page.click("#finish")
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)

    assert gpxpy.parse(file.read_text("utf-8")).get_bounds().min_longitude > latlon(-100, 0)[1]
    result = ar.driven(plan, file)
    assert result.missed[["name", "reason"]].to_numpy().tolist() == [[HOSTILE, "the crew marked it as blocked"]]
    assert result.points["mark"].tolist() == [None, "not-out", None, None, None, None, None]
    assert (result.points["status"] == "driven").tolist() == [True, True, False, True, True, True, True]

    cab.page.click("#report")
    cab.page.click("#restart", click_count=2)
    cab.page.click("#report")
    assert cab.page.is_disabled("#hand-back") and "Step 1/" in cab.page.inner_text("#facts")
    cab.page.click("#stop")
    assert cab.page.evaluate("[cab.watchers.size, cab.wakeLocks]") == [0, 0]


def test_the_browsers_own_positions_move_the_page_on(open_map, ring):
    def position(x, y):
        return dict(zip(("latitude", "longitude"), latlon(x, y), strict=True))

    page = open_map(ring[1], geolocation=position(0, 0), permissions=["geolocation"], **PHONE)
    page.wait_for_selector("text=In 300 m")
    for xy in ((100, 0), (200, 0), (300, 0), (300, 80)):
        page.context.set_geolocation(position(*xy))
    page.wait_for_selector("text=Step 2/")


def test_a_plan_with_a_clock_shows_times_of_day_and_waits(open_map, tmp_path):
    town = Town()
    town.way((0, 0), (300, 0), name="First Street")
    town.way((300, 0), (600, 0), name="Second Street")
    bins = pd.DataFrame([(*latlon(100, 10), ""), (*latlon(500, 10), "08:00")], columns=["lat", "lon", "earliest"])
    plan = collect(town.load(), points=bins, demand=None, start_time="07:00")
    plan.save(tmp_path)
    cab = Cab(open_map(tmp_path / "crews" / "R1.html", **PHONE))
    assert "07:00" in cab.page.text_content("header p") and cab.page.text_content("th:last-child") == "Time of day"
    wait = plan.stops.geometry[plan.stops["kind"] == "wait"].iloc[0]
    cab.drive((0, 0), (1, 0), metres(wait.x, wait.y))
    assert cab.page.inner_text("#instruction").startswith("Wait here until 0")
    assert " · 07:0" in cab.page.inner_text("#facts")
