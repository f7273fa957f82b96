import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.report.service_days import group_days
from tests.town import Town, grid_town, latlon, lonlat

TRUCKS = {"depot": latlon(0, 0), "capacity": 700, "dump": latlon(800, 400), "unload_time": 2}


@pytest.fixture(scope="module")
def streets():
    return grid_town(9, 9).load()


def sectors(network, **options):
    return ar.sectors(network, **{"demand": "length", "iterations": 20_000, "workers": 1, **options})


def served(plan):
    return plan.steps[plan.steps["action"] == "service"]


def owners(plan):
    return dict(zip(served(plan)["segment"], served(plan)["route"], strict=True))


def boxes(*rows, **columns):
    shapes = [shapely.box(*lonlat(west, -50), *lonlat(east, 850)) for west, east in rows]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=4326)


@pytest.mark.parametrize("options", [{}, TRUCKS, {**TRUCKS, "sides": "each"}], ids=["meters", "collect", "kerbs"])
def test_sectors_are_even_connected_and_hold_their_streets(streets, options):
    plan = sectors(streets, count=4, **options)
    assert plan.sectors["sector"].tolist() == ["S1", "S2", "S3", "S4"]
    assert plan.sectors["duration_s"].max() <= 1.05 * plan.sectors["duration_s"].mean()
    assert plan.sectors["connected"].all() and plan.sectors["compactness"].between(0.3, 1).all()
    assert plan.sectors.union_all().area == pytest.approx(shapely.area(plan.sectors.geometry.to_numpy()).sum())
    for name, shape in zip(plan.sectors["sector"], plan.sectors.geometry, strict=True):
        lines = served(plan)[served(plan)["route"] == name].geometry.to_numpy()
        assert shape.contains(shapely.line_interpolate_point(lines, 0.5, normalized=True)).all()
        assert nx.is_connected(nx.Graph([(line.coords[0], line.coords[-1]) for line in lines]))


def test_the_fewest_that_fit_the_shift(streets):
    hours = sectors(streets, count=1, **TRUCKS).summary["totals"]["duration_s"] / 3600
    plan = sectors(streets, shift=hours / 2.4, **TRUCKS)
    assert len(plan.sectors) == 3 and plan.sectors["connected"].all()


def test_villages_are_joined_by_the_road_between_them():
    town = Town()
    for x in (0, 3000):
        town.way((x, 0), (x, 100), name=f"Village {x}")
        town.house((x + 10, 50), f"Village {x}")
    town.way((0, 0), (3000, 0))
    plan = sectors(town.load(), count=1, demand="addresses")
    assert plan.sectors["connected"].all() and len(plan.sectors.geometry[0].geoms) == 2


def test_days_and_polygons_survive_saving_and_feeding_back(streets, tmp_path):
    plan = sectors(streets, count=6, days="mon,tue,wed", **TRUCKS)
    assert sorted(plan.routes["day"]) == [1, 1, 2, 2, 3, 3] and plan.summary["horizon_days"] == 3
    for _, own in plan.sectors.groupby("day_name"):
        assert own.geometry.iloc[0].intersects(own.geometry.iloc[1])
    plan.save(tmp_path / "plan")
    loaded = ar.load_plan(tmp_path / "plan")
    loaded.check()
    pd.testing.assert_frame_equal(loaded.sectors.drop(columns="geometry"), plan.sectors.drop(columns="geometry"))
    assert loaded.sectors.geom_equals_exact(plan.sectors, 1e-9).all()
    assert all(part.exterior.is_ccw for shape in loaded.sectors.geometry for part in shape.geoms)

    again = sectors(streets, polygons=tmp_path / "plan" / "sectors.geojson", **TRUCKS)
    assert owners(again) == owners(plan) and again.summary["notes"] == []
    assert again.sectors["day_name"].tolist() == plan.sectors["day_name"].tolist()


def test_drawn_polygons_with_a_gap_an_overlap_and_one_astray(streets):
    drawn = boxes((-50, 420), (280, 420), (520, 850), (5000, 6000), name=["West", "Middle", None, "Sea"]).to_crs(32722)
    plan = sectors(streets, polygons=drawn, shift="5min")
    middles = served(plan).geometry.apply(lambda line: line.centroid.x).groupby(served(plan)["route"])
    assert plan.routes["route"].tolist() == ["West", "Middle", "S1"]
    assert (
        middles.max()["West"]
        < lonlat(280, 0)[0]
        < middles.min()["Middle"]
        < middles.max()["Middle"]
        < middles.min()["S1"]
    )
    notes = " ".join(plan.summary["notes"])
    for text in ("in no polygon", "polygons overlap", "no work: Sea", "Over the shift"):
        assert text in notes


def test_trucks_are_shared_out_for_each_day(streets):
    fleet = pd.DataFrame({"name": ["Own", "Hired"], "capacity": 5000, "fixed_cost": [10, 900], "available": [1, None]})
    trucks = {"depot": latlon(0, 0), "fleet": fleet}
    drawn = boxes((-50, 220), (220, 420), (420, 620), (620, 850), day=["mon", "mon", "tue", "tue"])
    for plan in (sectors(streets, count=4, days=["mon", "tue"], **trucks), sectors(streets, polygons=drawn, **trucks)):
        assert sorted(zip(plan.routes["day"], plan.routes["vehicle"], strict=True)) == [
            (day, name) for day in (1, 2) for name in ("Hired", "Own")
        ]


def test_days_follow_the_streets_and_not_the_crow():
    """Two banks of a river, with one bridge between sectors 0 and 2."""
    centres, pairs = np.array([[0, 0], [9, 0], [0, 1], [9, 1]], float), np.array([[0, 1], [2, 3], [0, 2]])
    assert group_days(centres, pairs, 2, np.zeros(4, int), np.array([4])).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"count": 2, "days": "mon,tue,wed"}, ar.InputError, "cannot fill 3"),
        ({"days": "mon,Mon"}, ar.InputError, "each day once"),
        ({"job": "collect"}, ar.InputError, "--depot"),
        ({"capacity": 5}, ar.InputError, "give --depot"),
        ({"colour": "red"}, ar.InputError, "--colour does not apply"),
        ({"polygons": boxes((5000, 6000))}, ar.InputError, "No street with work lies in"),
        ({"polygons": boxes((0, 1), (1, 2), day=[1, None])}, ar.InputError, "row 2 has no day"),
        ({"polygons": gpd.GeoSeries([shapely.Point(0, 0)])}, ar.InputError, "row 1 is no polygon"),
        ({"polygons": boxes((-50, 850)), "depot": latlon(0, 0), "capacity": 900}, ar.NoPlanError, "Sector S1 has"),
        ({"count": 2, "shift": "5min"}, ar.NoPlanError, "Raise --count"),
    ],
)
def test_refusals(streets, options, error, message):
    with pytest.raises(error, match=message):
        sectors(streets, **options)
