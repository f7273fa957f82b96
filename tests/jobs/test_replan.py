import pandas as pd
import pytest

import arcgis_route as ar
from tests.town import QUICK, Town, collect, grid_town, inspect, latlon, main_road_town, meters, walks


def routes(plan):
    return dict(zip(plan.routes["route"], walks(plan), strict=True))


def houses(*extra):
    spots = [(x + 50, y + 8) for x in range(0, 700, 100) for y in range(0, 800, 100)] + list(extra)
    return pd.DataFrame([latlon(*xy) for xy in spots], columns=["lat", "lon"])


def test_with_nothing_changed_the_search_goes_on(tmp_path):
    network, said = grid_town(8, 8).load(), []
    first = collect(network, capacity=1000, iterations=1)
    first.save(tmp_path)
    second = collect(
        network, capacity=1000, iterations=20_000, from_plan=tmp_path, progress=lambda p: said.append(p.message)
    )
    assert "Nothing has changed: searching on" in said
    assert (
        second.summary["totals"]["cost"] < second.summary["changes"]["cost_before"] == first.summary["totals"]["cost"]
    )
    second.save(tmp_path)
    assert ar.load_plan(tmp_path).moved.equals(second.moved) and len(second.moved)
    third = collect(network, capacity=1000, iterations=1, from_plan=second)
    assert third.summary["totals"]["cost"] <= second.summary["totals"]["cost"]


def test_a_closure_leaves_alone_the_routes_that_did_not_use_the_street():
    town = Town()
    way = town.grid(8, 8)[(600, 700), (700, 700)]
    before = collect(town.load(), capacity=900, iterations=20_000)
    town.ways[way][1]["access"] = "no"
    after = collect(town.load(), capacity=900, from_plan=before)
    users = set(before.steps["route"][before.steps["segment"] == f"w{way}-1"])
    changes = after.summary["changes"]
    assert (
        set(changes["routes_changed"]) == users and len(changes["routes_same"]) == len(before.routes) - len(users) > 2
    )
    assert all(routes(after)[name] == routes(before)[name] for name in changes["routes_same"])
    assert (changes["moved_m"], changes["added_m"], round(changes["dropped_m"])) == (0, 0, 100)
    assert after.moved[["segment", "after"]].to_numpy().tolist() == [[f"w{way}-1", None]]


def test_a_new_customer_changes_one_route():
    network = grid_town(8, 8).load(travel="walk")
    before = meters(network, points=houses(), demand=None, crews=4)
    after = meters(network, points=houses((308, 350)), demand=None, crews=4, from_plan=before)
    changes = after.summary["changes"]
    assert len(changes["routes_changed"]) == 1 and len(changes["routes_same"]) == 3
    assert changes["points_moved"] == 0 < changes["added_m"] and after.summary["totals"]["points_served"] == 57
    assert after.points["route"][:56].equals(before.points["route"])


@pytest.mark.parametrize(("extra", "count"), [(3, 6), (9, 7)])
def test_a_full_truck_gets_help_from_neighbours_or_from_a_new_one(extra, count):
    network, options = grid_town(8, 8).load(), {"demand": None, "capacity": 150, "iterations": 20_000}
    before = collect(network, points=houses(), **options)
    after = collect(network, points=houses(*((640 + n, 708) for n in range(extra))), **options, from_plan=before)
    assert (len(before.routes), len(after.routes)) == (6, count) and after.routes["load"].max() <= 150
    assert after.summary["changes"]["routes_new"] == ["New 1"] * (count - 6)


def test_another_number_of_crews_is_cut_anew():
    network = grid_town(6, 6).load(travel="walk")
    after = meters(network, crews=2, from_plan=meters(network, crews=3))
    assert len(after.routes) == 2 and len(after.summary["changes"]["routes_gone"]) == 1


@pytest.mark.parametrize("job", ["sectors", "cover", "inspect"])
def test_the_other_jobs_take_in_a_new_street(job):
    def plan(town, **more):
        if job == "inspect":
            return inspect(town.load(), every=["primary=2", 4], **more)
        options = {"count": 4, "days": "mon,tue", "demand": "length"} if job == "sectors" else {}
        return getattr(ar, job)(town.load(travel="walk"), **options, **QUICK, **more)

    before = plan(town := main_road_town())
    town.way((500, 500), (560, 500), name="New Close")
    after = plan(town, from_plan=before)
    assert after.moved["name"].tolist() == ["New Close"] and len(after.summary["changes"]["routes_changed"]) == 1
    assert after.routes[["route", "day"]].equals(before.routes[["route", "day"]])


def test_plans_that_cannot_be_gone_on_from():
    network, far = grid_town(2, 2).load(), Town()
    far.way((5000, 0), (5100, 0))
    with pytest.raises(ar.InputError, match="serves none of these streets"):
        collect(network, from_plan=collect(far.load(), depot=(5000, 0)))
    with pytest.raises(ar.InputError, match="only from a calendar"):
        inspect(network, from_plan=collect(network))
    with pytest.raises(ar.InputError, match="--from cannot be used with --method"):
        collect(network, from_plan=collect(network), method="diversify")
