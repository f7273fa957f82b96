from datetime import timedelta

import pytest

import arcgis_route as ar
from tests.town import HELSINKI, Town, grid_town, latlon, meters, walks


@pytest.fixture(scope="module")
def helsinki():
    return ar.load_network(HELSINKI, travel="walk")


@pytest.mark.parametrize("crews", [1, 3, 12])
@pytest.mark.parametrize("demand", ["addresses", "length"])
def test_crews_get_even_days(helsinki, crews, demand):
    durations = meters(helsinki, crews=crews, demand=demand, iterations=20_000).routes["duration_s"]
    assert len(durations) == crews
    assert durations.min() > 0.6 * durations.mean() and durations.max() <= 1.1 * durations.mean()


def test_the_fewest_crews_fit_the_shift():
    """A 6 km grid with 16 odd junctions: 80 min of work, and a few blocks of deadhead."""
    plan = meters(grid_town(6, 6).load(travel="walk"), shift="30min", iterations=20_000)
    assert len(plan.routes) == 3 and plan.routes["duration_s"].max() <= 1800
    assert not any("would fit" in note for note in plan.summary["notes"])


def test_a_crew_that_the_totals_do_not_call_for_is_pointed_out():
    """Three houses of 35 min: two hours hold them all, and one hour holds one."""
    town = grid_town(2, 2)
    for position in (20, 5), (50, 105), (105, 50):
        town.house(position)
    plan = meters(town.load(travel="walk"), demand="addresses", seconds_per_point=2100, shift="1h")
    assert len(plan.routes) == 3
    assert plan.summary["notes"][-1].startswith("In total the work would fit 2 crews")


def test_an_open_route_does_not_come_back_and_ignores_one_ways():
    town = Town()
    town.way((0, 0), (100, 0), oneway="yes")
    town.way((200, 0), (100, 0), oneway="yes")
    assert walks(meters(town.load(travel="walk"), start=latlon(200, 0))) == [[(200, 0), (100, 0), (0, 0)]]


def test_one_long_street_is_shared_among_crews():
    town = Town()
    town.way(*((x, 0) for x in range(0, 3001, 50)))
    lengths = meters(town.load(travel="walk"), crews=3).routes["length_m"]
    assert lengths.sum() == pytest.approx(3000, abs=1) and lengths.max() <= 1100


def test_more_crews_than_work_is_said():
    town = grid_town(2, 2)
    town.house((50, 5))
    plan = meters(town.load(travel="walk"), demand="addresses", crews=3)
    assert plan.summary["notes"][-1].startswith("Only 1 of the 3 crews have a route")


@pytest.mark.parametrize("shift", ["7h30", "7:30", "7,5", "7.5 h", "450min", "7h 30m", 7.5, timedelta(hours=7.5)])
def test_ways_to_write_a_shift(shift):
    assert meters(grid_town(2, 2).load(), shift=shift, iterations=1).summary["settings"]["shift_s"] == 27_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"crews": 0}, "--crews 0: it must be greater than or equal to 1"),
        ({"shift": "soon"}, "such as 6h"),
        ({"shift": 480}, "bare number means hours"),
        ({"shift": "0h"}, "greater than 0"),
        ({"shift": "1s"}, "Check the units"),
        ({"start": "151.2,-33.9"}, "latitude 151.2 is out of range. Are latitude and longitude swapped"),
        ({"seconds_per_point": float("nan"), "demand": "meters"}, "--demand meters.*--seconds-per-point nan"),
        ({"time_limit": -1}, "--time-limit -1"),
    ],
)
def test_bad_options_are_named(helsinki, options, message):
    with pytest.raises(ar.InputError, match=message):
        meters(helsinki, **options)
