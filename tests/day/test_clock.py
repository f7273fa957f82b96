"""Times of day on a plan, the points' windows, and the break."""

import datetime
import json

import pytest

import arcgis_route as ar
from tests.day.day_town import QUICK, at, collect, noted, sayings, stops, street, table
from tests.town import latlon


@pytest.fixture(scope="module")
def road():
    return street(0, 1000, 2000).load()


def bins(*cells):
    """One every 400 m."""
    return table(*((400 * number, -10, own) for number, own in enumerate(cells, 1)))


def test_every_step_stop_cue_and_point_has_its_time(road, tmp_path):
    plan = collect(road, points=bins({}, {}), start_time=datetime.time(6, 30), dump=latlon(2000, 0))
    steps = plan.steps
    assert (
        steps["clock_s"].iloc[0] == plan.stops["clock_s"].iloc[0] == plan.directions()["clock_s"].iloc[0] == at("6:30")
    )
    assert plan.stops["clock_s"].iloc[-1] == pytest.approx(at("6:30") + plan.routes["duration_s"].iloc[0])
    after_dump = steps[steps["seq"] == stops(plan, "dump")["seq"].iloc[0] + 1]
    assert after_dump["clock_s"].iloc[0] == pytest.approx(stops(plan, "dump")["clock_s"].iloc[0] + 900)
    assert (plan.points["clock_s"] > at("6:30")).all()
    assert plan.points["arrival"].str.fullmatch("06:[3-5].").all()

    plan.save(tmp_path)
    again = ar.load_plan(tmp_path)
    again.check()
    assert again.points["clock_s"].tolist() == plan.points["clock_s"].tolist()
    assert again.summary["format_version"] == 1
    assert 'start-time = "06:30:00"' in (tmp_path / "job.toml").read_text()
    assert "Time of day" in (tmp_path / "crews" / "R1.csv").read_text("utf-8-sig")


def test_with_no_clock_the_times_are_null_and_windows_only_warn(road, tmp_path):
    plan = collect(road, points=bins({"earliest": "noon"}))
    plan.save(tmp_path)
    features = json.loads((tmp_path / "steps.geojson").read_text())["features"]
    assert {feature["properties"]["clock_s"] for feature in features} == {None}
    assert "clock_s" not in plan.points
    assert noted(plan, "Give --start-time")


def test_windows_set_the_order_and_the_crew_waits(road):
    points = bins({"earliest": "09:00"}, {}, {"latest": "07:10"}, {"earliest": "8 am", "latest": "0805"})
    plan = collect(road, points=points, start_time="07:00")
    first, _, third, fourth = plan.points["clock_s"]
    assert third <= at("7:10") and at("8:00") <= fourth <= at("8:05") and first >= at("9:00")
    assert len(plan.routes) == 1 and plan.summary["format_version"] == 2
    assert plan.summary["totals"]["wait_s"] == pytest.approx(stops(plan, "wait")["duration_s"].sum())
    assert any(text.startswith("Wait here until 0") and "not due yet" in text for text in sayings(plan))
    assert any(text.startswith("Aguarde aqui até") for text in sayings(plan, lang="pt"))


def test_an_appointment_is_kept_to_the_second(road):
    plan = collect(road, points=bins({"earliest": "08:00", "latest": "08:00"}, {}), start_time="07:00")
    assert plan.points["clock_s"][0] == pytest.approx(at("8:00"), abs=0.11)


def test_a_window_that_cannot_be_met_is_listed_and_its_neighbours_are_served(road):
    points = table(
        (1900, -10, {"latest": "07:01"}), (1900, -10, {}), (1910, -10, {"earliest": "17:00"}), (100, -10, {})
    )
    plan = collect(road, points=points, start_time="07:00")
    assert plan.points["route"].notna().tolist() == [False, True, False, True]
    assert plan.points["reason"][0] == "its window (by 07:01) cannot be met: no crew can be there in time"
    assert plan.points["reason"][2] == "its window (from 17:00) cannot be met: the working day is 07:00-15:00"
    assert set(plan.unserved["reason"]) == set(plan.points["reason"].dropna())


def test_of_two_windows_that_one_crew_cannot_both_meet_one_is_listed(road):
    same_time = {"earliest": "08:00", "latest": "08:01"}
    plan = collect(road, points=table((100, -10, same_time), (1900, -10, same_time)), start_time="07:00", crews=1)
    assert plan.summary["totals"]["points_served"] == 1


def test_a_window_at_the_very_end_of_the_shift_does_not_fail_the_plan(road):
    points = table((100, -10, {}), (1900, -10, {"earliest": "14:55"}))
    plan = collect(road, points=points, start_time="07:00", dump=latlon(0, 0))
    assert plan.points["route"].notna().tolist() == [True, False]
    assert "window" in plan.points["reason"][1]


def test_a_night_shift_reads_small_hours_as_tomorrow(road):
    points = bins({"earliest": "23:30", "latest": "00:30"}, {"earliest": "01:00", "latest": "02:00"})
    first, second = collect(road, points=points, start_time="22:00").points["clock_s"]
    assert at("23:30") <= first <= at("24:30") and at("25:00") <= second <= at("26:00")


@pytest.mark.parametrize("job", [ar.meters, ar.sectors])
def test_readers_keep_windows_too(job):
    walk = street(0, 1000, 2000).load(travel="walk")
    points = bins({"earliest": "10:00", "latest": "10:30"}, {}, {"latest": "08:30"})
    plan = job(walk, points=points, start_time="08:00", crews=1, **QUICK)
    assert at("10:00") <= plan.points["clock_s"][0] <= at("10:30") and plan.points["clock_s"][2] <= at("8:30")


def test_the_break_begins_in_its_window(road):
    points = bins(*[{"minutes": 50}] * 4)
    plan = collect(road, points=points, start_time="07:00", break_time=30, break_window="08:00-09:00")
    assert at("8:00") <= stops(plan, "break")["clock_s"].item() <= at("9:00")
    short = collect(road, points=bins({}), start_time="07:00", break_time=30, break_window="08:00-09:00")
    assert stops(short, "break").empty and stops(short, "wait").empty


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": bins({}, {"earliest": "10:00", "latest": "9:00"})}, "row 2: earliest is after latest"),
        ({"points": bins({"latest": "soon"}, {"latest": "25:00"})}, 'rows 1, 2: latest "soon" is no time of day'),
        ({"start_time": "half past six"}, "--start-time half past six: write a time of day"),
        ({"weekday": "fri"}, "2026-03-03 is a Tuesday, and --weekday is Friday"),
        ({"break_window": "11:00-12:00"}, "--break-window needs --start-time and --break"),
        ({"break_window": "16:00-17:00", "break_time": 30}, "lies outside the day that begins at 07:00"),
    ],
)
def test_contradictions_are_named(road, options, message):
    with pytest.raises(ar.InputError, match=message):
        collect(road, **{"start_time": "07:00", **options})
