import re
import zipfile

import pytest
from playwright.sync_api import expect

import arcgis_route as ar
from benchmarks.made_tracks import made_tracks
from tests.town import HOSTILE, lonlat

COMPILING_MS = 300_000  # a wait that may take in the first use of some kernels


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"^{name}")).first


def pixel(page, x, y):
    """Where on the screen the map shows a spot of the town."""
    west, south, east, north = map(float, page.locator(".map").get_attribute("data-bounds").split(","))
    box = page.locator(".map").bounding_box()
    longitude, latitude = lonlat(x, y)
    return (
        box["x"] + box["width"] * (longitude - west) / (east - west),
        box["y"] + box["height"] * (north - latitude) / (north - south),
    )


def click_map(page, x, y):
    page.mouse.click(*pixel(page, x, y))


def expect_status(page, text):
    expect(page.locator(".status")).to_have_text(text, timeout=COMPILING_MS)


def expect_toast(page, text):
    expect(page.locator(".toast")).to_contain_text(text, timeout=COMPILING_MS)
    expect(page.locator(".activity")).to_be_hidden()


def route_of(plan, name):
    served = plan.steps[plan.steps["action"] == "service"]
    return set(served["route"][served["name"] == name])


@pytest.fixture
def plan_page(client, open_tab):
    page = open_tab(client, "plan?plan=trucks")
    expect_status(page, "Saved")
    return page


def test_from_the_empty_page_to_the_crews_files(start, open_tab, tmp_path):
    page = open_tab(start(tmp_path / "empty"))
    expect(page.get_by_text("No plans yet")).to_be_visible()
    button(page, "Refuse trucks").click()
    expect(page.get_by_text("3 types of truck")).to_be_visible()
    page.get_by_label("Search time").fill("600")
    page.get_by_text("More options").click()
    page.locator("summary", has_text="Search").click()
    page.get_by_label("Workers").fill("1")
    button(page, "Plan the routes").click()

    expect(page.get_by_text("The best so far")).to_be_visible(timeout=COMPILING_MS)
    page.reload()
    button(page, "Stop and keep the best plan").click()
    expect(page.locator(".totals")).to_contain_text("1,351")
    button(page, "Results").click()
    with page.expect_download() as download:
        button(page, "Download the crews' files").click()

    plan = ar.load_plan(tmp_path / "empty" / "Collection routes")
    plan.check()
    assert plan.summary["search"]["interrupted"]
    wanted = {f"crews/{route}.{suffix}" for route in plan.routes["route"] for suffix in ("html", "csv", "gpx")}
    assert wanted <= set(zipfile.ZipFile(download.value.path()).namelist())


def test_lasso_move_lock_improve_undo_save_and_reopen(plan_page, open_tab, start, folder):
    page = plan_page
    first = ar.load_plan(folder / "trucks")
    button(page, "Lasso").click()
    page.mouse.move(*pixel(page, 20, 480))
    page.mouse.down()
    for corner in ((20, 520), (250, 520), (480, 520), (480, 480), (250, 480)):
        page.mouse.move(*pixel(page, *corner))
    page.mouse.up()
    expect(page.get_by_role("heading", name="5 segments selected")).to_be_visible()
    button(page, "Move to New route").click(timeout=COMPILING_MS)
    expect_toast(page, "to R4")
    expect(page.locator("tr.route")).to_have_count(4)
    expect(page.locator(".tile", has_text="Routes")).to_contain_text("+1")

    button(page, "Lock R2").click()
    expect_toast(page, "Lock R2")
    button(page, "Improve").click()
    button(page, "For 3 minutes").click()
    button(page, "Stop and keep the best").click()
    expect_toast(page, "Improve")
    button(page, "Lock R3").click()
    expect_toast(page, "Lock R3")
    page.keyboard.press("Control+z")
    expect(button(page, "Lock R3")).to_have_attribute("aria-pressed", "false")
    expect_status(page, "Unsaved edits")
    expect(page.locator(".activity")).to_be_hidden()
    page.keyboard.press("Control+s")
    expect_status(page, "Saved")

    saved = ar.load_plan(folder / "trucks")
    saved.check()
    assert route_of(saved, HOSTILE) == {"R4"} and "R4" not in route_of(first, HOSTILE)
    reopened = open_tab(start(folder))
    reopened.get_by_role("link", name="trucks").click()
    expect(reopened.locator("tr.route")).to_have_count(4)
    expect(reopened.locator(".lock [aria-pressed=true]")).to_have_accessible_name("Lock R2")


def test_the_keyboard_alone_moves_and_plays_a_street_whose_name_stays_text(plan_page, open_tab, client):
    page = plan_page
    other_tab = open_tab(client, "plan?plan=trucks")
    expect_status(other_tab, "Saved")
    page.keyboard.press("/")
    page.keyboard.type("onerror")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="5 segments selected")).to_be_visible()
    page.keyboard.press("Escape")
    page.keyboard.press("Enter")  # at the cross, which the search has put on the street
    expect(page.get_by_role("heading", name="1 segment selected")).to_be_visible()
    expect(button(page, "Move to New route")).to_be_visible()
    page.keyboard.press(str(page.locator("button.offer").count()))
    expect_toast(page, "to R4")
    expect_toast(other_tab, "changed outside this tab")
    expect(other_tab.locator("tr.route")).to_have_count(4)

    page.keyboard.press("Shift+N")
    page.keyboard.press("p")
    button(page, "Previous step").press("Enter")  # which pauses
    page.get_by_label("Time into the route").press("Home")
    doings = []
    for _ in range(12):
        button(page, "Next step").press("Enter")
        doings.append(page.locator(".player .now b").text_content())
    assert doings[0].startswith("Passing along") and f"Serving {HOSTILE}" in doings
    assert page.locator("main img").count() == 0


def test_streets_are_closed_reversed_and_banned_on_the_map(plan_page, folder):
    page = plan_page
    for key, clicks in (("c", [(350, 300)]), ("r", [(200, 250)]), ("b", [(50, 100), (100, 150)])):
        page.keyboard.press(key)
        for spot in clicks:
            click_map(page, *spot)
        expect(button(page, "Select")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("tab", name="Checks").click()
    page.get_by_text(re.compile("^Closed by a correction")).click()
    page.locator(".place", has_text="Row 300").click()
    box = page.locator(".map").bounding_box()
    assert pixel(page, 350, 300)[0] == pytest.approx(box["x"] + box["width"] / 2, abs=5)
    button(page, "Save").click()
    expect_status(page, "Saved")
    corrections = ar.load_plan(folder / "trucks").corrections
    assert list(corrections["rule"]) == ["closed", "one-way", "no-turn"] and corrections["applied"].all()


def test_a_plan_is_made_from_uploads_and_clicks(start, open_tab, town_folder, tmp_path):
    rows = ["{},{},{}".format(number, *lonlat(x, 5)) for number, x in enumerate((50, 150, 450))]
    (tmp_path / "bins.csv").write_text("\n".join(["Account,Across,Up", *rows]))
    page = open_tab(start(tmp_path / "own"), "new")
    page.locator("#field-area [type=file]").set_input_files(town_folder / "town.osm")
    expect(page.get_by_text("6.0 km of streets")).to_be_visible()
    button(page, "Draw the area").click()
    for corner in ((-20, -20), (250, -20), (250, 250), (-20, 250), (-20, -20)):
        click_map(page, *corner)
    expect(page.locator("#field-within .chosen")).to_be_visible()

    page.locator("#field-points [type=file]").set_input_files(tmp_path / "bins.csv")
    button(page, "Check the columns").click()
    page.get_by_label("Across is read as").select_option("longitude")
    expect(page.get_by_label("Across is read as")).to_have_class("used")
    page.get_by_label("Up is read as").select_option("latitude")
    expect(page.locator("dialog")).to_contain_text("3 rows, all on the map")
    button(page, "Done").click()
    for name, spot in (("Depot: pick on map", (0, 0)), ("Dumps: add on map", (200, 200))):
        button(page, name).click()
        click_map(page, *spot)
    button(page, "Type the trucks").click()
    page.get_by_label("Capacity (kg), row 1").fill("900")
    button(page, "Use these trucks").click()
    expect(page.locator("#field-fleet")).to_contain_text("1 type of truck")

    page.get_by_label("Shift").fill("soon")
    page.get_by_label("Search time").fill("0.2")
    page.reload()
    button(page, "Plan the routes").click()
    expect(page.locator("#error-shift")).to_contain_text("Shift soon: write a length of time")
    expect(page.get_by_label("Shift")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("4h")
    button(page, "Plan the routes").click()
    expect_status(page, "Saved")
    summary = ar.load_plan(tmp_path / "own" / "Collection routes").summary
    assert (summary["totals"]["points_served"], summary["totals"]["points_unserved"]) == (2, 1)
    assert (summary["settings"]["shift_s"], summary["fleet"][0]["capacity"]) == (4 * 3600, 900)
    assert summary["dumps"][0][::-1] == pytest.approx(lonlat(200, 200), abs=1e-4)


def test_tracks_lead_to_a_catch_up_and_a_scenario_to_a_comparison(plan_page, folder, tmp_path):
    page = plan_page
    plan = ar.load_plan(folder / "trucks")
    made_tracks(plan, 5, 3, 0.3, 1).fixes.to_csv(tmp_path / "tracks.csv", index=False)
    page.get_by_role("tab", name="Driven").click()
    page.locator("[type=file]").set_input_files(tmp_path / "tracks.csv")
    missed = ar.driven(plan, tmp_path / "tracks.csv").missed
    expect(page.locator("summary", has_text="Missed")).to_have_text(f"Missed{len(missed)}")
    button(page, "Plan a catch-up").click()
    button(page, "Plan the routes").click()
    expect(page.get_by_role("heading", name="trucks catch-up")).to_be_visible(timeout=COMPILING_MS)
    assert ar.load_plan(folder / "trucks catch-up").summary["totals"]["service_m"] == pytest.approx(
        missed["length_m"].sum(), abs=1
    )

    expect_status(page, "Saved")
    button(page, "More").click()
    button(page, "Save a copy as a scenario").click()
    page.get_by_label("Name of the copy").fill("Plan B & C's")
    page.keyboard.press("Enter")
    expect_toast(page, "Saved a copy")
    button(page, "More").click()
    page.get_by_role("link", name="Compare with another plan").click()
    expect(page.locator(".map-title")).to_have_text(["Plan B & C's", "trucks catch-up"])
    expect(page.locator("tr", has_text="Hours in all")).to_contain_text("same")
