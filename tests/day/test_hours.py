"""Streets that close for a while, by corrections or by the map's timed tags."""

import pytest

import arcgis_route as ar
from tests.corrections import box, drawn, point
from tests.day.day_town import QUICK, at, collect, during, noted, on, sayings, spot, stops, street, table
from tests.layers import line
from tests.town import Town, follows, latlon

SCHOOL = box(900, -50, 1600, 50)
FAR_BIN = table((2900, -10, {}))


def bypass_town(**tags):
    """School Road is the short way east, and the Bypass the long one."""
    town = Town()
    town.way((0, 0), (1000, 0), name="West")
    town.way((1000, 0), (1500, 0), name="School Road", **tags)
    town.way((1500, 0), (2800, 0), (3000, 0), name="East")
    town.way((1000, 0), (1000, 900), (1500, 900), (1500, 0), name="Bypass")
    return town


@pytest.fixture(scope="module")
def bypass():
    return bypass_town().load()


@pytest.fixture(scope="module")
def cul_de_sac():
    return street(0, 1000, 1500, 2000).load()


def school_closed(hours="07:30-09:00", shape=None):
    return drawn(("closed", shape or line((1000, 0), (1500, 0))), hours=[hours])


def test_a_passing_truck_goes_round_only_while_the_street_is_closed(bypass):
    closed = collect(bypass, points=FAR_BIN, corrections=school_closed(), start_time="08:00")
    assert on(closed, "School Road").empty and stops(closed, "wait").empty
    # Out before it closes, and home by the bypass.
    both = collect(bypass, points=FAR_BIN, corrections=school_closed(), start_time="07:24")
    assert len(on(both, "School Road")) == len(on(both, "Bypass")) == 1


@pytest.mark.parametrize("start", ["07:10", "07:26"])
def test_a_zone_and_what_lies_behind_it_are_served_outside_its_hours(cul_de_sac, start):
    plan = collect(cul_de_sac, corrections=school_closed(shape=SCHOOL), start_time=start)
    assert plan.unserved.empty
    in_zone = plan.steps[plan.steps.intersects(SCHOOL.buffer(-1e-5))]
    assert len(in_zone) and during(in_zone, "7:30", "9:00").empty
    assert not any(SCHOOL.buffer(-1e-5).contains(wait) for wait in stops(plan, "wait").geometry)


def test_the_directions_tell_of_the_wait(cul_de_sac):
    plan = collect(cul_de_sac, corrections=school_closed(shape=SCHOOL), start_time="08:00")
    assert any(text.startswith("Wait here until 0") and "not open" in text for text in sayings(plan))
    assert noted(plan, "Crews wait")


def test_a_crew_leaves_a_zone_between_two_windows_inside_it(cul_de_sac):
    points = table((1100, -10, {"latest": "07:20"}), (1400, -10, {"earliest": "09:30"}))
    plan = collect(cul_de_sac, points=points, corrections=school_closed(shape=SCHOOL), start_time="07:00", crews=1)
    assert plan.summary["totals"]["points_served"] == 2
    assert all(
        not 900 < spot(wait)[0] < 1600 or wait.clock_s >= at("9:00") for wait in stops(plan, "wait").itertuples()
    )


def test_a_window_within_the_closure_is_listed_with_both(cul_de_sac):
    points = table((1200, -10, {"earliest": "07:45", "latest": "08:30"}), (100, -10, {}))
    plan = collect(cul_de_sac, points=points, corrections=school_closed(shape=SCHOOL), start_time="07:00")
    assert "window (07:45-08:30) cannot be met" in plan.points["reason"][0]
    assert "shut 07:30-09:00 (closed by a correction (the corrections, row 1))" in plan.points["reason"][0]


@pytest.mark.parametrize(
    ("source", "day", "is_used"),
    [
        ("map", {"weekday": "Thursday"}, True),
        ("map", {}, False),
        ("correction", {"weekday": "sat"}, True),
        ("correction on loading", {"weekday": "wed"}, False),
    ],
)
def test_rules_are_read_for_the_real_day(source, day, is_used):
    hours = "We 05:00-07:00"
    town = bypass_town(motor_vehicle__conditional=f"no @ ({hours})" if source == "map" else None)
    network = town.load(corrections=school_closed(hours) if source.endswith("loading") else None)
    corrections = school_closed(hours) if source == "correction" else None
    plan = collect(network, points=FAR_BIN, corrections=corrections, start_time="05:30", date=None, **day)
    assert on(plan, "School Road").empty != is_used


def test_a_date_takes_the_place_of_the_rules_date():
    network = bypass_town(access__conditional="no @ (2026 Mar 02-2026 Mar 06)").load(rules_date="2026-06-01")
    assert on(collect(network, points=FAR_BIN), "School Road").empty
    assert on(collect(network, points=FAR_BIN, date=None), "Bypass").empty


def test_a_high_street_is_served_in_its_delivery_hours():
    town = street(0, 500)
    town.way((500, 0), (800, 0), name="High Street", highway="pedestrian", hgv__conditional="delivery @ (05:00-07:00)")
    options = {"points": table((100, -10, {"minutes": 55}), (700, -5, {})), "snap_distance": 20}
    plan = collect(town.load(), start_time="06:10", **options)
    assert plan.points["clock_s"][1] < plan.points["clock_s"][0]
    assert len(on(plan, "High Street")) and during(on(plan, "High Street"), "7:00", "23:00").empty
    assert collect(town.load(), start_time="07:10", **options).points["route"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    "tags",
    [
        {"restriction__conditional": "no_straight_on @ (Mo-Fr 07:00-09:00)", "restriction": None},
        {"day_on": "Monday", "day_off": "Friday", "hour_on": "7;16:00", "hour_off": "9;18:00"},
    ],
)
def test_a_turn_is_banned_only_in_its_hours(tags):
    town = bypass_town()
    town.restrict("no_straight_on", 1, (1000, 0), 2, **tags)
    network = town.load()
    for start, is_taken in (("07:30", False), ("09:30", True)):
        plan = collect(network, points=FAR_BIN, start_time=start)
        assert follows(plan, (0, 0), (1000, 0), (1500, 0)) == is_taken


def test_a_gate_that_is_locked_at_night_stops_walkers_and_trucks():
    town = street(0, 500, 1000)
    town.node((500, 0), barrier="gate", access__conditional="no @ (22:00-08:00)")
    points = table((900, -10, {}))
    truck = collect(town.load(), points=points, start_time="07:00")
    reader = ar.meters(town.load(travel="walk"), points=points, start=latlon(0, 0), start_time="07:00", **QUICK)
    assert truck.points["clock_s"][0] > at("8:00") and reader.points["clock_s"][0] > at("8:00")


def test_a_junction_may_close_and_a_closed_street_open(bypass):
    junction = drawn(("closed", point(1500, 0)), hours=["7am to 9am"])
    assert collect(bypass, points=FAR_BIN, corrections=junction, start_time="08:00").points["clock_s"][0] > at("9:00")
    private = bypass_town(access="private").load()
    opening = drawn(("open", line((1000, 0), (1500, 0))), hours=["10:00-11:00"])
    plan = collect(private, corrections=opening, start_time="08:00")
    assert plan.unserved.empty and len(during(on(plan, "School Road"), "10:00", "11:00")) == len(
        on(plan, "School Road")
    )


def test_a_street_may_change_its_direction(bypass):
    east, west = line((1000, 0), (1500, 0)), line((1500, 0), (1000, 0))
    tidal = drawn(("one-way", east), ("one-way", west), hours=["06:00-12:00", "12:00-20:00"])
    for start, direction in (("08:00", "forward"), ("12:30", "backward")):
        plan = collect(bypass, points=FAR_BIN, corrections=tidal, start_time=start)
        assert on(plan, "School Road")["direction"].tolist() == [direction]


def test_skip_with_hours_keeps_work_away_but_lets_trucks_pass(cul_de_sac):
    quiet = drawn(("skip", SCHOOL), hours=["22:00-07:00"])
    points = table((1200, -10, {}), (1900, -10, {"latest": "06:20"}))
    plan = collect(cul_de_sac, points=points, corrections=quiet, start_time="06:00")
    assert plan.points["clock_s"][0] >= at("7:00") and plan.points["clock_s"][1] <= at("6:20")


@pytest.mark.parametrize(
    ("hours", "start", "seconds"),
    [
        (None, None, [180, 180]),
        ("07:00-09:00", "08:52", [180, 72]),
    ],
)
def test_a_speed_holds_at_all_hours_or_some(cul_de_sac, hours, start, seconds):
    slow = drawn(("speed", line((1000, 0), (1500, 0))), speed=[10], hours=[hours])
    points = table((1900, -10, {"minutes": 5}))
    plan = collect(cul_de_sac, points=points, corrections=slow, start_time=start)
    assert on(plan, "Street 1000")["duration_s"].tolist() == pytest.approx(seconds, abs=0.2)


def test_a_speed_with_hours_overrules_one_without(cul_de_sac):
    road = line((1000, 0), (1500, 0))
    speeds = drawn(("speed", road), ("speed", road), speed=["10", "25 mph"], hours=["", "05:00-07:00"])
    plan = collect(cul_de_sac, points=table((1900, -10, {"minutes": 60})), corrections=speeds, start_time="06:00")
    assert on(plan, "Street 1000")["duration_s"].tolist() == pytest.approx([44.8, 180], abs=0.2)


def test_with_no_clock_hours_are_read_for_the_working_day(bypass):
    assert on(collect(bypass, points=FAR_BIN, corrections=school_closed("20:00-23:00")), "Bypass").empty
    assert len(collect(bypass, corrections=school_closed("06:00-18:00")).unserved) == 1
    partly = collect(bypass, corrections=school_closed())
    assert partly.unserved.empty and noted(partly, "row 1: the hours are not kept")


@pytest.mark.parametrize(
    ("rule", "fields", "message"),
    [
        ("closed", {"hours": ["school hours"]}, 'row 1: its hours "school hours" cannot be read'),
        ("speed", {}, "row 1: the rule speed needs a field `speed`"),
        ("speed", {"speed": [0]}, "row 1: the rule speed needs"),
        ("skip", {"except": ["Small"]}, "row 1: the rule skip holds for every type of truck"),
    ],
)
def test_a_faulty_correction_is_named(bypass, rule, fields, message):
    with pytest.raises(ar.InputError, match=message):
        collect(bypass, corrections=drawn((rule, SCHOOL), **fields))
