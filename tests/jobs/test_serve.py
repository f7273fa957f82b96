"""--serve chooses the streets with work."""

import pandas as pd
import pytest

import arcgis_route as ar
from arcgis_route.report.survey import survey
from tests.layers import layer, square
from tests.town import collect, grid_town, inspect, latlon, meters, served_names

STREETS = square(NAME=list("ABCD"), Priority=[1.0, 1.0, -1.0, None], BEAT=["Sé", "N", "N", "N"], Role=list("xxyy"))


@pytest.mark.parametrize(
    ("serve", "names"),
    [
        ("PRIORITY=1.0", "AB"),
        (["priority=1", "beat=n"], "B"),
        (["priority=1", "priority=-1"], "ABC"),
        ({"NAME": ["a", "d"]}, "AD"),
        ("name=A,C", "AC"),
        ("beat=SE", "A"),
        ("priority=", "D"),
        ("role=y", "CD"),
    ],
)
def test_only_the_chosen_streets_are_served(serve, names):
    plan = collect(ar.load_network(STREETS), serve=serve)
    assert served_names(plan) == set(names)
    assert plan.unserved.empty


@pytest.mark.parametrize(
    ("serve", "cause"),
    [
        ("WARD=1", "has no field WARD.*Priority, BEAT"),
        ("BEAT=N,X", "no street has X in BEAT. Its values are N.*Sé"),
        (["BEAT=Sé", "Priority=-1"], "all of these at once"),
        ("BEAT", "a field and its value"),
    ],
)
def test_what_matches_nothing_is_refused(serve, cause):
    with pytest.raises(ar.InputError, match=cause):
        collect(ar.load_network(STREETS), serve=serve)


def test_the_other_jobs_choose_too():
    network = ar.load_network(STREETS)
    options = {"serve": "Priority=1", "iterations": 20}
    plans = [
        ar.cover(network, **options),
        ar.sectors(network, count=1, depot=latlon(0, 0), capacity=1000, demand="length", **options),
        inspect(network, every=2, horizon=2, **options),
    ]
    assert [served_names(plan) for plan in plans] == [{"A", "B"}] * 3


def test_points_on_other_streets_are_listed():
    points = pd.DataFrame([latlon(50, 5), latlon(95, 20)], columns=["lat", "lon"])
    plan = meters(ar.load_network(STREETS, travel="walk"), points=points, demand=None, serve="name=A")
    assert served_names(plan) == {"A"}
    assert plan.points["reason"].fillna("").tolist() == ["", "its street is not chosen by --serve name=A"]


def test_a_class_that_is_named_is_served_whatever_its_role():
    streets = square(name=list("ABCD"), highway=["service", "residential"] * 2, beat=[1, 1, 2, 2])
    assert served_names(collect(ar.load_network(streets), serve="highway=service")) == {"A", "C"}
    assert served_names(collect(ar.load_network(streets), serve="beat=1")) == {"B"}


def test_a_street_that_is_drawn_twice_has_both_values():
    network = ar.load_network(layer(((0, 0), (90, 0)), ((90, 0), (0, 0)), name=["A", "A"], beat=[1, 2]))
    assert served_names(collect(network, serve="beat=2")) == {"A"}


def test_openstreetmap_has_names_and_classes():
    network = grid_town(3, 3).load()
    name = network.segments["name"][0]
    assert served_names(collect(network, serve={"name": name, "highway": "residential"})) == {name}


def test_fields_come_back_from_a_saved_network(tmp_path):
    survey(ar.load_network(STREETS.assign(fid=7, Geom="x", Customers=2))).save(tmp_path)
    plan = collect(ar.load_network(tmp_path / "network.gpkg"), serve=["beat=N", "role=x"], kg_per_point=10)
    assert served_names(plan) == {"B"}
    assert plan.summary["totals"]["load"] == pytest.approx(20)
