"""Dumps, breaks and the choice of trucks, on streets small enough to work out by hand."""

import pandas as pd
import pytest

import arcgis_route as ar
from tests.town import Town, collect, follows, grid_town, latlon, metres


def line_town(**options):
    """Four blocks of 40 kg east of the depot, and a service road to the west."""
    town = Town()
    for x in range(0, 400, 100):
        town.way((x, 0), (x + 100, 0), name=f"Block {x}")
    town.way((0, 0), (-100, 0), (-200, 0), highway="service")
    return town.load(**options)


def visits(plan):
    stops = plan.stops[plan.stops["kind"] == "dump"]
    return [(metres(at.x, at.y), round(load)) for at, load in zip(stops.geometry, stops["load"], strict=True)]


def trucks(*rows):
    return pd.DataFrame(rows, columns=["name", "capacity", "fixed_cost", "cost_per_km", "cost_per_hour", "available"])


def test_one_truck_makes_several_trips_and_comes_home_empty():
    plan = collect(line_town(u_turns="allow"), capacity=81, dump=latlon(400, 0), unload_time=10)
    assert visits(plan) == [((400, 0), 80)] * 2
    assert plan.steps.groupby("trip")["load"].sum().round().tolist() == [80, 80]
    route = plan.routes.iloc[0]
    assert (len(plan.routes), route["trips"]) == (1, 2)
    assert route["duration_s"] == pytest.approx(plan.steps["duration_s"].sum() + 1200)
    assert route["length_m"] == pytest.approx(1200, abs=1)


def test_each_unload_takes_the_best_dump():
    town = Town()
    town.way((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), oneway="yes")
    plan = collect(town.load(), capacity=81, dump=[latlon(0, 0), latlon(100, 100)])
    assert visits(plan) == [((100, 100), 80), ((0, 0), 80)]
    assert plan.summary["totals"]["length_m"] == pytest.approx(400, abs=1)
    assert set(plan.stops["name"].dropna()) == {"Dump 1", "Dump 2"}


def test_the_depot_may_be_the_dump():
    assert visits(collect(line_town(), dump=latlon(0, 0))) == [((0, 0), 160)]


def test_unloading_counts_against_the_shift():
    options = {"capacity": 81, "dump": latlon(400, 0), "shift": "1h"}
    assert [len(collect(line_town(), unload_time=time, **options).routes) for time in ("20min", "40min")] == [1, 2]
    with pytest.raises(ar.NoPlanError, match="unloading and coming back"):
        collect(line_town(), unload_time="1h", **options)


def test_turn_rules_hold_across_a_visit_to_the_dump():
    town = Town()
    ways = town.grid(3, 3)
    for other in ((0, 100), (200, 100), (100, 0), (100, 200)):
        town.restrict(
            "only_straight_on", ways[other, (100, 100)], (100, 100), ways[(100, 100), (200 - other[0], 200 - other[1])]
        )
    plan = collect(town.load(), capacity=90, dump=latlon(100, 100))
    assert len(visits(plan)) >= 6
    assert not any(follows(plan, (0, 100), (100, 100), end) for end in ((0, 100), (100, 0), (100, 200)))


def test_a_truck_may_turn_at_the_dump_when_it_may_nowhere_else():
    plan = collect(line_town(u_turns="dead-ends"), capacity=41, dump=latlon(100, 0))
    assert follows(plan, (200, 0), (100, 0), (200, 0)) and plan.summary["totals"]["u_turns"] == 0


def test_a_break_falls_within_the_shift():
    network = grid_town(8, 8).load()
    work_s = collect(network, crews=1).summary["totals"]["duration_s"]
    shift = f"{work_s + 900}s"
    assert len(collect(network, shift=shift).routes) == 1
    assert len(collect(network, shift=shift, break_time="30min").routes) == 2
    plan = collect(network, crews=1, break_time=30, break_after="40min")
    rest = plan.stops[plan.stops["kind"] == "break"].iloc[0]
    assert 1800 <= rest["time_s"] <= 2400 and rest["duration_s"] == 1800
    assert plan.summary["totals"]["duration_s"] == work_s + 1800
    assert "break" not in set(collect(network, break_time=30).stops["kind"])


@pytest.mark.parametrize(
    ("large", "mix", "cost"),
    [
        (("Large", 200, 150, 0, 0, None), ["Large"], 150),
        (("Large", 200, 250, 0, 0, None), ["Small", "Small"], 200),
        (("Large", 200, 150, 100, 0, None), ["Small", "Small"], 200),
        (("Large", 200, 150, 0, 6000, None), ["Small", "Small"], 200),
    ],
)
def test_the_cheapest_mix_is_chosen(large, mix, cost):
    plan = collect(line_town(), capacity=None, fleet=trucks(("Small", 81, 100, 0, 0, None), large))
    assert (plan.routes["vehicle"].tolist(), plan.summary["totals"]["cost"]) == (mix, cost)
    assert [(truck["name"], truck["routes"]) for truck in plan.summary["fleet"]] == [
        (name, mix.count(name)) for name in ("Small", "Large")
    ]


def test_only_so_many_trucks_are_available():
    fleet = trucks(("Cheap", 81, 10, 1, 36, 1), ("Dear", 81, 500, 1, 36, 1))
    plan = collect(line_town(), capacity=None, fleet=fleet)
    totals = plan.summary["totals"]
    assert sorted(plan.routes["vehicle"]) == ["Cheap", "Dear"]
    assert totals["cost"] == pytest.approx(510 + totals["length_m"] / 1000 + totals["duration_s"] / 100, abs=0.02)
    with pytest.raises(ar.NoPlanError, match=r"160 kg to collect.* hold 81 kg"):
        collect(line_town(), capacity=None, fleet=fleet[:1])
    assert collect(line_town(), capacity=None, fleet=fleet, dump=latlon(0, 0)).routes["vehicle"].tolist() == ["Cheap"]


def test_a_cost_for_each_km_takes_the_short_road_and_one_for_each_hour_the_fast():
    town = Town()
    town.way((0, 0), (1000, 0), highway="living_street", maxspeed=10)
    town.way((0, 0), (0, 300), (1000, 300), (1000, 0), highway="primary", maxspeed=60)
    town.way((1000, 0), (1100, 0), name="End")
    town.house((1050, 10), "End")
    network = town.load()
    lengths = [
        collect(network, demand="addresses", capacity=None, fleet=trucks(("A", 99, 0, *rates, 1))).routes["length_m"][0]
        for rates in ((1, 0), (0, 1))
    ]
    assert lengths == pytest.approx([2200, 3400], abs=5)


def test_a_truck_may_not_exceed_what_the_streets_were_read_for():
    """OpenStreetMap's streets are read again for each size, but a layer's cannot be."""
    layer = ar.load_network(line_town().segments[["name", "geometry"]])
    with pytest.raises(ar.InputError, match="--truck-tonnes 26"):
        collect(layer, capacity=None, fleet=pd.DataFrame({"capacity": [9000], "tonnes": [26]}))
    assert "--truck-tonnes" in collect(line_town(), capacity=20_000).summary["notes"][0]


@pytest.mark.parametrize("method", ["petal-elastic", "diversify", "column-generation"])
@pytest.mark.parametrize("options", [{"dump": latlon(400, 400), "shift": "1h"}, {"crews": 6}, {"sides": "each"}])
def test_the_thesis_methods_plan_streets(method, options):
    fleet = trucks(("Small", 200, 100, 1, 30, None), ("Large", 500, 180, 1.5, 30, 2))
    plan = collect(grid_town(5, 5).load(), capacity=None, fleet=fleet, method=method, iterations=200, **options)
    assert plan.summary["totals"]["load"] == pytest.approx(1600, abs=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": None}, "either --capacity"),
        ({"fleet": "fleet.csv"}, "either --capacity"),
        ({"unload_time": 5}, "Give --dump"),
        ({"break_after": 4}, "Give its length"),
        ({"break_time": "9h"}, "fills the shift"),
        ({"break_time": "soon"}, "--break soon"),
        ({"dump": ["0,0", "95,3"]}, "--dump 95,3: latitude"),
        ({"dump": latlon(9000, 0)}, "--dump .* from the nearest street"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ar.InputError, match=message):
        collect(line_town(), **options)
