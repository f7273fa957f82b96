"""Depots, dumps, loads and sizes."""

import json

import pandas as pd
import pytest

import arcgis_route as ar
from tests.corrections import drawn
from tests.day.day_town import QUICK, at, collect, noted, on, sayings, spot, stops, street, table
from tests.layers import layer, line
from tests.town import latlon


@pytest.fixture(scope="module")
def road():
    return street(0, 2000, 4000, 6000, 8000).load()


def fleet(*rows):
    return pd.DataFrame([{"capacity": 1000, "cost_per_hour": 60, **row} for row in rows])


def site(x, name, kind, **cells):
    return x, 0, {"name": name, "kind": kind, **cells}


def bins(*xs, **cells):
    return table(*((x, -10, cells) for x in xs))


YARDS = (site(0, "West yard", "depot"), site(8000, "East yard", "Depot"))


@pytest.mark.parametrize(
    "trucks",
    [{"capacity": 20}, {"fleet": fleet({"name": "A", "depot": "west yard"}, {"name": "B", "depot": "East yard"})}],
)
def test_each_end_of_town_is_served_from_its_own_depot(road, trucks, tmp_path):
    plan = collect(road, sites=table(*YARDS), points=bins(300, 7700), **trucks)
    depots = plan.routes.set_index("route")["depot"]
    assert depots[plan.points["route"]].tolist() == ["West yard", "East yard"]
    assert sorted(map(spot, stops(plan, "end").itertuples())) == [(0, 0), (8000, 0)]
    assert (plan.summary["format_version"], plan.summary["start"]) == (2, None)
    plan.save(tmp_path)
    ar.load_plan(tmp_path).check()


def test_a_day_may_end_elsewhere(road):
    by_option = collect(road, points=bins(3000), end=latlon(8000, 0))
    by_fleet = collect(
        road, points=bins(3000), sites=table(*YARDS), fleet=fleet({"depot": "West yard", "end": "East yard"})
    )
    for plan in (by_option, by_fleet):
        assert spot(stops(plan, "end").iloc[0]) == (8000, 0) and plan.summary["format_version"] == 1
    assert sayings(by_fleet)[-1] == "End of the route (East yard)"


def test_a_truck_unloads_where_it_is_open_and_for_that_dump_s_time(road):
    sites = table(
        YARDS[0],
        site(2000, "Near", "transfer station", hours="06:00-09:00", unload_time=5),
        site(8000, "Far", "dump", unload_time="25min"),
    )
    early = collect(road, sites=sites, points=bins(1000), start_time="07:00")
    late = collect(road, sites=sites, points=bins(1000), start_time="08:54")
    assert stops(early, "dump")[["name", "duration_s"]].to_numpy().tolist() == [["Near", 300]]
    assert stops(late, "dump")[["name", "duration_s"]].to_numpy().tolist() == [["Far", 1500]]
    assert "Unload at Near: 15 kg" in sayings(early)
    assert noted(collect(road, sites=sites, points=bins(1000)), "hours in the sites table are not kept")


def test_a_crew_waits_for_the_depot_and_the_dump_to_open(road):
    sites = table(site(0, "Yard", "depot", opens="07:30"), site(2000, "Tip", "dump", hours="Mo-Fr 6-7, 9-15"))
    plan = collect(road, sites=sites, points=bins(1000), start_time="07:00")
    assert plan.steps["clock_s"][0] >= at("7:30") and stops(plan, "dump")["clock_s"].item() == at("9:00")


def test_work_that_cannot_be_unloaded_before_closing_is_listed(road):
    sites = table(YARDS[0], site(0, "Tip", "dump", closes="08:00"))
    plan = collect(road, sites=sites, points=table((100, -10, {}), (7900, -10, {"minutes": 30})), start_time="07:00")
    assert plan.points["reason"].tolist() == [None, "no crew has time for it before the dump or the depot shuts"]


@pytest.mark.parametrize(("compaction", "trips"), [(1, 4), (2, 2)])
def test_volume_fills_a_truck_before_weight_does(road, compaction, trips):
    points = bins(100, 200, 300, 400, litres=900)
    plan = collect(road, points=points, volume=1, compaction=compaction, dump=latlon(0, 0), crews=1)
    assert plan.routes["trips"].item() == trips and plan.steps["volume"].sum() == pytest.approx(3.6)


def test_volume_follows_from_weight_where_no_point_gives_it(road):
    plan = collect(road, points=bins(100, 200, weight=60), fleet=fleet({"volume": 0.6}), dump=latlon(0, 0))
    assert plan.routes["trips"].sum() == 2 and noted(plan, "120 kg to a cubic metre")
    dense = collect(
        road, points=bins(100, 200, weight=60), fleet=fleet({"volume": 0.6}), dump=latlon(0, 0), density=200
    )
    assert dense.routes["trips"].sum() == 1


SPLIT = fleet({"name": "Split", "compartments": "refuse 90%; recycling 10%", "available": 1})


def test_a_split_body_unloads_when_one_side_is_full_at_the_dumps_that_take_it(road):
    sites = table(YARDS[0], site(2000, "Tip", "dump", streams="Refuse"), site(4000, "MRF", "dump", streams="recycling"))
    plan = collect(road, sites=sites, fleet=SPLIT, points=bins(100, 200, 300, refuse=20, recycling_kg=40))
    unloaded = stops(plan, "dump").groupby("name")["load"].agg(["size", "sum"])
    assert unloaded.to_numpy().tolist() == [[2, 120], [2, 60]] and plan.routes["trips"].item() == 2
    assert {stream for text in stops(plan, "dump")["streams"] for stream in json.loads(text)} == {"refuse", "recycling"}
    assert plan.summary["format_version"] == 2


def test_streams_may_be_shares_of_the_weight(road):
    shares = collect(road, fleet=SPLIT, streams="refuse=75,recycling=25", kg_per_km=40, dump=latlon(0, 0))
    assert sum(json.loads(text)["recycling"]["load"] for text in shares.steps["streams"].dropna()) == pytest.approx(
        80, 0.01
    )


def test_two_streams_on_one_street_go_to_the_trucks_that_carry_them(road):
    two = fleet({"name": "Grey", "compartments": "refuse"}, {"name": "Green", "compartments": "garden"})
    plan = collect(road, fleet=two, points=table((100, -10, {"stream": "garden"}), (120, -10, {"stream": "refuse"})))
    assert plan.routes.set_index("route")["vehicle"][plan.points["route"]].tolist() == ["Green", "Grey"]


def test_a_day_has_a_limit_on_stops(road):
    points = bins(*range(100, 800, 100))
    assert sorted(collect(road, points=points, max_stops=3).routes["points"]) in ([1, 3, 3], [2, 2, 3])
    readers = ar.meters(street(0, 2000).load(travel="walk"), points=points, max_stops=4, **QUICK)
    assert sorted(readers.routes["points"]) == [3, 4]
    with pytest.raises(ar.NoPlanError, match="7 points, and at most 3 on a route; needs at least 3 routes"):
        collect(road, points=points, max_stops=3, crews=2)


SIZES = fleet(
    {"name": "Big", "tonnes": 26, "height": 3.6, "capacity": 9000, "fixed_cost": 10},
    {"name": "Small", "tonnes": 7, "height": 2.6, "capacity": 500, "fixed_cost": 100, "available": 1},
)


def old_town(**tags):
    town = street(0, 2000, 4000)
    town.way((2000, 0), (2000, 300), name="Lane", **tags)
    town.way((2000, 300), (2000, 600), name="Close")
    return town


def vehicles_on(plan, name):
    return set(plan.routes.set_index("route")["vehicle"][on(plan, name)["route"]])


@pytest.mark.parametrize("rule", ["maxwidth", "arch", "correction"])
def test_the_small_truck_takes_the_lanes_that_the_big_one_cannot(rule):
    town = old_town(**{"maxwidth": "2.4"} if rule == "maxwidth" else {})
    if rule == "arch":
        town.node((2000, 300), barrier="height_restrictor", maxheight="3")
    lane = line((2000, 0), (2000, 300))
    corrections = drawn(("closed", lane), **{"except": ["small"]}) if rule == "correction" else None
    plan = collect(town.load(), fleet=SIZES, corrections=corrections)
    assert plan.unserved.empty and vehicles_on(plan, "Close") == {"Small"}
    assert set(plan.routes["vehicle"]) == {"Big", "Small"} and set(plan.limits["vehicle"]) == {"Big"}


def test_what_the_small_trucks_cannot_fit_is_listed():
    points = table((2010, 100, {"weight": 400}), (2010, 500, {"weight": 400}), (100, -10, {}))
    plan = collect(old_town(maxweight="7.5").load(), fleet=SIZES, points=points)
    assert plan.points["reason"].dropna().tolist() == [
        "only Small may serve it, and no such truck has time or room left"
    ]


def test_a_point_may_ask_for_a_type_of_truck():
    points = table((100, -10, {"truck": "small"}), (110, -10, {"truck": "Big"}), (2010, 100, {"truck": "Big"}))
    plan = collect(old_town(maxweight="7.5").load(), fleet=SIZES, points=points)
    assert plan.routes.set_index("route")["vehicle"][plan.points["route"][:2]].tolist() == ["Small", "Big"]
    assert plan.points["reason"][2] == "a point asks for Big, and only Small may go there"


def test_a_column_of_today_s_trucks_is_not_mistaken_for_one_of_types(road):
    plan = collect(road, fleet=SIZES, points=bins(100, truck="T12", litres=240))
    assert noted(plan, "litres is not used, since no truck has a volume")
    assert plan.summary["totals"]["points_served"] == 1 and noted(plan, "truck names no available truck")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sites": table(*YARDS), "fleet": fleet({"name": "A"})}, "row 1: A has no depot, and there are 2"),
        ({"sites": table(*YARDS), "fleet": fleet({"depot": "North"})}, 'row 1: there is no depot "North" in --sites'),
        ({"sites": table(YARDS[0], YARDS[0])}, r"row 1 \(West yard\) and .* row 2 \(West yard\) are two depots"),
        ({"sites": table(site(0, "Tip", "dump"))}, "has no depot"),
        ({"sites": table(site(0, "Yard", "office"))}, 'row 1: its kind is "office"'),
        ({"sites": table(site(0, "Yard", "depot", hours="early"))}, 'row 1: its hours "early" cannot be read'),
        ({"sites": table(site(0, "Yard", "both", unload_time="long"))}, 'row 1: its unloading time is "long"'),
        ({"sites": table(site(0, "Yard", "depot"), site(90_000, "Tip", "dump"))}, r"row 2 \(Tip\) .* from the nearest"),
        (
            {"sites": table(YARDS[0], site(0, "Tip", "dump", hours="Sa 8-12")), "start_time": "7"},
            r"row 2 \(Tip\) .* shut on Tuesday",
        ),
        (
            {"sites": table(site(0, "Yard", "depot", hours="18-20")), "start_time": "7"},
            r"row 1 \(Yard\) is open 18:00-20:00",
        ),
        (
            {"sites": table(YARDS[0], site(0, "Tip", "dump", streams="refuse")), "fleet": SPLIT},
            "No dump takes recycling: .* row 2",
        ),
        ({"fleet": SPLIT}, "nothing says how the waste divides"),
        (
            {"fleet": SPLIT, "points": bins(100, stream="glass")},
            'row 1: no truck has a compartment for the stream "glass"',
        ),
        ({"fleet": SPLIT, "streams": "glass=1"}, "--streams names glass, for which no truck has a compartment"),
        ({"fleet": pd.concat([SPLIT, SIZES])}, "row 2, 3: no compartments"),
        ({"fleet": fleet({"compartments": "refuse 70%, glass 40%"})}, "row 1: compartments .* more than 100%"),
        ({"fleet": fleet({"compaction": 0.5})}, "row 1: compaction '0.5' must be a ratio"),
        (
            {"fleet": SIZES, "points": table((9, 9, {"truck": "Big"}), (9, 9, {"truck": "Tiny"}))},
            'row 2: the truck is "Tiny"',
        ),
        ({"compaction": 3}, "Give --volume"),
    ],
)
def test_contradictions_are_named_by_their_rows(road, options, message):
    with pytest.raises(ar.InputError, match=message):
        collect(road, **options)


def test_a_point_that_no_truck_has_room_for_is_named(road):
    with pytest.raises(ar.NoPlanError, match=r"row 2: 3\.00 m3, and a truck takes 2\.00 m3"):
        collect(road, points=table((9, 9, {"volume": 1}), (99, 9, {"volume": 3})), volume=2)


def test_overture_s_limits_are_read_for_each_size():
    limit = {"vehicle": [{"dimension": "weight", "comparison": "greater_than", "value": 7.5, "unit": "t"}]}
    streets = layer(
        ((0, 0), (2000, 0)),
        ((2000, 0), (2000, 300)),
        id=["main", "lane"],
        names=[{"primary": "Main"}, {"primary": "Lane"}],
        subtype="road",
        connectors=[[{"connector_id": ends[0], "at": 0}, {"connector_id": ends[1], "at": 1}] for ends in ("ab", "bc")],
        access_restrictions=[None, [{"access_type": "denied", "when": limit}]],
        **{"class": "residential"},
    )
    plan = collect(ar.load_network(streets), fleet=SIZES)
    assert plan.unserved.empty and vehicles_on(plan, "Lane") == {"Small"}
