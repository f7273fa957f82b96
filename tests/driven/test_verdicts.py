"""Driven, missed or unsure, on towns small enough to work out by hand."""

import pandas as pd
import pytest

import arcgis_route as ar
from tests.driven.drives import RING, WHOLE_LADDER, names, track
from tests.town import Town, collect, grid_town, latlon, meters, walks


@pytest.mark.parametrize("every_s", [2, 10, 60])
def test_the_streets_left_out_are_the_ones_listed(ladder, every_s):
    result = ar.driven(ladder, track(*RING, (200, 0), (200, 200), (0, 200), (0, 0), every_s=every_s, noise_m=8))
    assert names(result, "missed") == ["Close", "Rung 400"] and names(result, "unsure") == []
    assert result.summary["totals"]["missed_m"] == pytest.approx(500, abs=2)


def test_an_order_of_the_crews_own_misses_nothing(ladder):
    result = ar.driven(ladder, track(*WHOLE_LADDER, noise_m=8))
    assert set(result.streets["status"]) == {"driven"} and result.summary["notes"] == []
    (route,) = result.summary["routes"]
    assert route["vehicles"] == ["Truck 1"] and route["start"] == "2025-03-31 07:00:00"
    assert route["real_m"] == pytest.approx(3400, rel=0.04) and route["real_s"] == pytest.approx(1360, abs=20)


def test_a_street_driven_in_part_has_only_its_far_points_missed(ladder_with_bins):
    result = ar.driven(ladder_with_bins, track((0, 0), (600, 0), (600, 200), (200, 200), (200, 300), (200, 0), (0, 0)))
    assert result.points["status"].tolist() == ["driven", "driven", "missed", "missed", "driven"]
    assert result.points["driven_by"].tolist() == ["Truck 1", "Truck 1", None, None, "Truck 1"]
    assert result.points["driven_at"][4] == "2025-03-31 07:04:40"  # after 700 m
    assert result.missed.set_index("name")["missed_m"].round(-1).to_dict() == {"Close": 200, "Rung 400": 200}


def test_a_silence_makes_what_it_could_hide_unsure(ladder):
    fixes = track(*WHOLE_LADDER)
    is_lost = fixes["time"].between("2025-03-31 07:13:00", "2025-03-31 07:18:20")  # the close
    result = ar.driven(ladder, fixes[~is_lost])
    assert "Close" in names(result, "unsure") and names(result, "missed") == []


def test_a_stop_with_the_engine_off_hides_nothing(ladder):
    fixes = track(*RING)
    fixes.loc[40:, "time"] += pd.Timedelta("45min")
    assert names(ar.driven(ladder, fixes), "missed") == ["Close", "Rung 200", "Rung 400"]


def test_two_ways_round_a_block_are_both_unsure():
    town = Town()
    town.way((0, 0), (300, 0), name="In")
    town.way((300, 0), (350, 50), (400, 0), name="Upper")
    town.way((300, 0), (350, -50), (400, 0), name="Lower")
    town.way((400, 0), (700, 0), name="Out")
    town.way((400, 0), (400, -200), name="Side")
    plan = ar.cover(town.load(), start=latlon(0, 0), end=latlon(400, -200), iterations=200, workers=1)
    fixes = track((0, 0), (280, 0), (420, 0), (700, 0), speed_ms=4.67, every_s=30)
    fixes.loc[3:, "time"] += pd.Timedelta("10s")
    result = ar.driven(plan, fixes)
    assert {"Lower", "Upper"} <= set(names(result, "unsure"))


def test_jumps_and_a_night_in_the_yard_change_nothing(ladder):
    day = track(*RING, noise_m=5)
    day.loc[10, ["lat", "lon"]] = latlon(200, 450)
    day.loc[20, ["lat", "lon"]] = latlon(9000, 9000)
    day.loc[30, ["lat", "lon"]] = 0
    night = track((-20, -20), (-20, -21), start="2025-03-30 19:00", speed_ms=1 / 43_000, every_s=120, noise_m=10)
    result = ar.driven(ladder, pd.concat([day, night]).sample(frac=1, random_state=0))
    assert names(result, "missed") == ["Close", "Rung 200", "Rung 400"]
    assert result.summary["routes"][0]["real_s"] == pytest.approx(640, abs=150)


def test_going_against_a_one_way_street_still_drives_it():
    town = Town()
    town.way(*RING, oneway="yes", name="Ring")
    assert set(ar.driven(collect(town.load()), track(*RING[::-1], noise_m=8)).streets["status"]) == {"driven"}


def test_each_kerb_needs_its_own_pass(ladder_file):
    plan = collect(ar.load_network(ladder_file), sides="each")
    missed = ar.driven(plan, track(*WHOLE_LADDER)).missed
    assert "Close" not in set(missed["name"]) and list(missed["name"]).count("Rung 600") == 1
    assert set(missed["reason"]) == {"only the other kerb had a pass"}


def test_a_reader_on_the_pavement_reads_the_street():
    town = Town()
    town.way((0, 0), (400, 0), name="Street")
    town.way((0, 0), (0, 14), (400, 14), (400, 0), highway="footway")
    plan = meters(town.load(travel="walk"))
    result = ar.driven(plan, track((0, 14), (400, 14), speed_ms=1, noise_m=3))
    assert names(result, "driven") == ["Street"]


def test_slow_work_at_either_end_of_a_day_is_not_taken_for_parking(ladder):
    slow = track((200, 500), (200, 400), speed_ms=0.1, start="2025-03-31 06:43")
    assert "Close" in names(ar.driven(ladder, pd.concat([slow, track((200, 400), (200, 200), *RING)])), "driven")


@pytest.fixture(scope="module")
def three_routes():
    return collect(grid_town(5, 4, step=200).load(), crews=3)


def test_tracks_find_their_routes_and_a_route_with_none_is_unsure(three_routes):
    first, _, third = walks(three_routes)
    strangers = track((5000, 0), (6000, 0), vehicle="Van")
    result = ar.driven(three_routes, pd.concat([track(*third, vehicle="A"), track(*first, vehicle="B"), strangers]))
    assert [route["vehicles"] for route in result.summary["routes"]] == [["B"], [], ["A"]]
    assert result.missed.empty and set(result.streets["route"][result.streets["status"] == "unsure"]) == {"R2"}
    assert "Van" in result.summary["notes"][0] and "No track drove R2" in result.summary["notes"][1]


def test_one_truck_may_drive_two_routes(three_routes):
    first, second, _ = walks(three_routes)
    routes = ar.driven(three_routes, track(*first, *second)).summary["routes"]
    assert [route["vehicles"] for route in routes] == [["Truck 1"], ["Truck 1"], []]
    assert routes[0]["end"] == routes[1]["start"]


@pytest.mark.parametrize(("speed_ms", "status"), [(2.5, "driven"), (14, "missed")])
def test_another_vehicle_counts_only_if_it_took_the_time(ladder, speed_ms, status):
    town_track = track(*RING)
    other = track((200, 200), (200, 500), (200, 900), (200, 1500), vehicle="Spare", speed_ms=speed_ms)
    streets = ar.driven(ladder, pd.concat([town_track, other])).streets.set_index("name")
    assert streets.loc["Close", "status"] == status


def test_several_days_are_pointed_out_and_one_can_be_chosen(ladder):
    week = pd.concat([track(*RING), track(*WHOLE_LADDER, start="2025-04-01 23:50")])
    assert "2 days, 2025-03-31 to 2025-04-01" in ar.driven(ladder, week).summary["notes"][0]
    assert len(ar.driven(ladder, week, date="2025-03-31").missed) == 3
    assert ar.driven(ladder, week, date="2025-04-01").missed.empty  # it runs through midnight
    with pytest.raises(ar.InputError, match="They began on 2025-03-31, 2025-04-01"):
        ar.driven(ladder, week, date="2025-04-02")


def test_a_track_that_stops_short_is_pointed_out(ladder):
    (note,) = ar.driven(ladder, track((0, 0), (600, 0), (600, 200))).summary["notes"]
    assert "ends at 2025-03-31 07:05:20, 632 m from the end of R1" in note
