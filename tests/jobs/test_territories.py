"""`collect` gives each truck a territory, unless that would leave it with no plan."""

import pandas as pd
import pytest

from arcgis_route.jobs.collect import CollectJob
from arcgis_route.request.collect import CollectRequest
from arcgis_route.session import Session
from tests.town import Town, collect, grid_town, latlon

TRUCKS = pd.DataFrame({"name": ["small", "large"], "capacity": [900, 1300], "fixed_cost": [90, 100], "cost_per_km": 1})


def split_streets(plan):
    served = plan.steps[plan.steps["action"] == "service"]
    return (served.groupby("segment")["route"].nunique() > 1).sum()


@pytest.mark.parametrize(
    "options",
    [
        {"capacity": 1300},
        {"capacity": 600, "dump": latlon(0, 0), "crews": 4},
        {"capacity": None, "fleet": TRUCKS},
    ],
    ids=["one load", "dump", "fleet"],
)
def test_trucks_keep_apart_and_share_no_street(options):
    network = grid_town(8, 8).load()
    tidy = collect(network, sides="each", iterations=20_000, **options)
    shortest = collect(network, sides="each", iterations=20_000, compactness=0, **options)
    assert split_streets(tidy) == 0 < split_streets(shortest)
    assert tidy.summary["totals"]["overlap"] < 0.25 < shortest.summary["totals"]["overlap"]
    assert len(tidy.routes) == len(shortest.routes)
    assert 0 < tidy.summary["search"]["untidy_duration_s"] <= tidy.summary["totals"]["duration_s"]
    assert "untidy_duration_s" not in shortest.summary["search"]


def test_a_street_is_shared_where_the_trucks_would_not_hold_it_otherwise():
    town = Town()
    town.way((0, 0), (100, 0))
    town.way((100, 0), (200, 0))
    town.way((200, 0), (300, 0))
    houses = pd.DataFrame([latlon(x, y) for x in (50, 150, 250) for y in (-8, 8)], columns=["lat", "lon"])
    plan = collect(town.load(), points=houses, demand=None, sides="each", capacity=45, crews=2)
    assert plan.routes["load"].tolist() == [45, 45]


def test_a_cul_de_sac_is_tied_with_its_loop_and_a_through_street_is_not():
    town = grid_town(8, 8)
    town.way((700, 300), (750, 300), name="Close")
    town.way((750, 300), (780, 330), (810, 300), name="Close")
    town.way((750, 300), (780, 270), (810, 300), name="Close")
    request = CollectRequest(depot=latlon(0, 0), capacity=9000, sides="each", demand="length")
    session = Session(town.load(), CollectJob(request))
    names = session.workload.network.column("name")
    is_close = pd.Series([names[own[0]] == "Close" for own in session.tasks.segments])
    ties = pd.Series(session.tasks.problem.ties)
    assert ties[is_close].nunique() == 1
    assert not ties[~is_close].isin(ties[is_close]).any()
    assert ties[~is_close].value_counts().min() == 2
    assert ties[~is_close].nunique() > 100


def test_trucks_that_are_nearly_full_start_from_straight_borders():
    network = grid_town(8, 8).load()
    load = collect(network, sides="each", capacity=9000, iterations=1).summary["totals"]["load"]
    plan = collect(network, sides="each", capacity=load / 4 * 1.03, crews=4, iterations=1)
    assert plan.summary["totals"]["overlap"] < 0.05


def test_a_city_starts_from_straight_borders_and_even_days(monkeypatch):
    monkeypatch.setattr("arcgis_route.solvers.routes.slicing._CITY", 100)
    plan = collect(grid_town(8, 8).load(), sides="each", capacity=600, dump=latlon(0, 0), crews=4, iterations=1)
    assert plan.summary["totals"]["overlap"] < 0.05
    assert plan.summary["totals"]["longest_over_mean"] < 1.2
