"""--current for trucks and sectors, and from each of its three sources. test_current.py has it for meters."""

import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from tests.layers import layer
from tests.town import QUICK, collect, latlon, lonlat

BLOCKS = [((x, 0), (x + 100, 0)) for x in range(0, 600, 100)]
ROUNDS = ["West"] * 4 + ["East"] * 2


@pytest.fixture(scope="module")
def road():
    """Six blocks of 100 m in a line. Today one round has four of them."""
    return ar.load_network(layer(*BLOCKS).assign(Beat=ROUNDS))


def bins(**columns):
    spots = [latlon(x + 50, 5) for (x, _), _ in BLOCKS]
    return pd.DataFrame(spots, columns=["lat", "lon"]).assign(**columns)


def zones(border=400, names=("West", "East"), **columns):
    boxes = [shapely.box(*lonlat(west, -50), *lonlat(east, 50)) for west, east in ((-10, border), (border, 610))]
    return gpd.GeoDataFrame({"ZONE": names, **columns}, geometry=boxes, crs=4326)


def before(plan):
    return {row["route"]: row for row in plan.summary["comparison"]["before"]["routes"]}


def says(plan, words):
    return any(words in note for note in plan.summary["notes"])


@pytest.mark.parametrize("current", ["round", "beat", zones()], ids=["column", "field", "polygons"])
def test_each_source_gives_the_same_rounds_overload_included(road, current):
    plan = collect(road, points=bins(round=ROUNDS), demand=None, current=current, capacity=45, crews=2)
    rows = before(plan)
    assert {name: row["load"] for name, row in rows.items()} == {"West": 60, "East": 30}
    assert {name: row["overload"] for name, row in rows.items()} == {"West": 15, "East": 0}
    assert rows["East"]["length_m"] == pytest.approx(1200, abs=1)
    assert plan.routes["load"].tolist() == [45, 45]
    assert plan.summary["comparison"]["points_moved"] == (plan.points["route"] != ROUNDS).sum() > 0
    assert says(plan, "Overloaded today: West (by 15 kg)")
    assert says(plan, "best guess")


def test_todays_hours_include_trips_to_the_dump_and_may_break_the_shift(road):
    options = {"points": bins(), "demand": None, "capacity": 45, "dump": latlon(0, 0), "unload_time": "20min"}
    plan = collect(road, current="Beat", shift="40min", **options)
    rows = before(plan)
    assert (rows["West"]["trips"], rows["East"]["trips"]) == (2, 1)
    assert rows["West"]["overtime_s"] == pytest.approx(rows["West"]["duration_s"] - 2400)
    assert rows["West"]["overtime_s"] > 0 == rows["East"]["overtime_s"] == rows["West"]["overload"]
    assert says(plan, "Over the shift of 40 min today: West")
    assert plan.routes["duration_s"].max() <= 2400


def test_work_by_length_is_compared_by_length_and_streets_with_no_round_join_one():
    network = ar.load_network(layer(*BLOCKS).assign(Beat=["West"] * 4 + ["East", None]))
    plan = collect(network, current="Beat", keep_current=True)
    assert plan.routes.set_index("route")["service_m"].round().to_dict() == {"East": 200, "West": 400}
    assert says(plan, "100 m of work has no round today")
    alone = collect(network, current="Beat", crews=1)
    assert alone.routes["route"].tolist() == ["West"]
    assert alone.summary["comparison"]["moved_m"] == pytest.approx(200, abs=1)


def test_kept_rounds_may_overload_a_truck_only_if_the_plan_says_so(road, tmp_path):
    fleet = pd.DataFrame({"name": ["Small"], "capacity": [45], "fixed_cost": [100], "available": [2]})
    collect(road, points=bins(), demand=None, current="Beat", keep_current=True, capacity=None, fleet=fleet).save(
        tmp_path / "plan"
    )
    plan = ar.load_plan(tmp_path / "plan")
    plan.check()
    assert plan.summary["comparison"]["before"]["cost"] == 200
    for side in ("before", "after"):
        for row in plan.summary["comparison"][side]["routes"]:
            row["overload"] = 0
    with pytest.raises(ar.CheckError, match="West's compared overload"):
        plan.check()


def test_a_rounds_name_may_recur_on_each_day(road):
    points = bins(round=["1", "1", "2", "1", "2", "2"], day=["Mon"] * 3 + ["Tue"] * 3)
    plan = ar.sectors(road, points=points, current="round", current_day="day", keep_current=True, **QUICK)
    assert plan.sectors.set_index("sector")["day_name"].to_dict() == {
        "1 Mon": "Mon",
        "1 Tue": "Tue",
        "2 Mon": "Mon",
        "2 Tue": "Tue",
    }
    assert plan.day_changes.empty


def test_drawn_sectors_keep_their_names_beside_todays(road):
    plan = ar.sectors(road, points=bins(), polygons=zones(300, ("A", "B")), current="Beat", **QUICK)
    assert plan.routes["route"].tolist() == ["A", "B"]
    assert plan.summary["comparison"]["replaces"] == {"A": "West", "B": "East"}
    assert plan.summary["comparison"]["points_moved"] == 1


def test_a_job_file_finds_its_polygons_from_any_folder(road, tmp_path, monkeypatch):
    layer(*BLOCKS).to_file(tmp_path / "road.geojson")
    zones(Day=["Mon", "Tue"]).to_file(tmp_path / "rounds.geojson")
    monkeypatch.chdir(tmp_path)
    ar.run(
        "sectors", area="road.geojson", demand="length", current="rounds.geojson", keep_current=True, out="a", **QUICK
    )
    monkeypatch.chdir(tmp_path.parent)
    again = ar.run(tmp_path / "a" / "job.toml", out=tmp_path / "b")
    assert again.sectors.set_index("sector")["day_name"].to_dict() == {"West": "Mon", "East": "Tue"}
    assert json.loads((tmp_path / "b" / "plan.json").read_text("utf-8"))["settings"]["current"] == "rounds.geojson"


def test_dead_ends_on_foot_keep_their_rounds():
    network = ar.load_network(layer(*BLOCKS, ((300, 0), (300, 40))))
    points = pd.concat(
        [bins(round=ROUNDS), pd.DataFrame([(*latlon(303, 35), "East")], columns=["lat", "lon", "round"])]
    )
    plan = collect(network, points=points, demand=None, current="round", keep_current=True, pull_out=50)
    assert len(plan.pull_outs)
    assert plan.points["route"].tolist() == [*ROUNDS, "East"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"current": "round"}, "has no such field. It has .*Beat"),
        ({"current": "nowhere.gpkg"}, "no file"),
        ({"current": "Beat", "keep_current": True, "crews": 2}, "Leave out --crews"),
        ({"polygon_columns": {"sector": "ZONE"}}, "Give that file by --current"),
    ],
)
def test_mistakes_are_named(road, options, words):
    with pytest.raises(ar.InputError, match=words):
        collect(road, **options)
