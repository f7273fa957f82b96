import csv

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from tests.layers import layer, square
from tests.town import Town, collect, grid_town, latlon, lonlat, meters, metres


def table(*spots, **columns):
    return pd.DataFrame([latlon(*spot) for spot in spots], columns=["lat", "lon"]).assign(**columns)


def read(points, network=None, **options):
    network = network or grid_town(2, 2).load(travel="walk")
    return meters(network, **{"points": points, "demand": None, "crews": 1, **options})


def test_every_row_is_served_or_listed_and_keeps_its_own_columns(tmp_path):
    lat, lon = latlon(50, 5)
    rows = [
        ("007", lat, lon, "", None),
        ("008", lon, lat, "", "swapped"),
        ("009", 0, 0, "", "0,0"),
        ("010", *latlon(900, 900), "", "from a street"),
        ("=1+1", "", "", "", "no position"),
        ("012", "north", lon, "", "not both numbers"),
        ("013", lat, -lon, "", "wrong sign"),
        ("014", 95, 200, "", "far outside"),
        ("015", lat, lon, "-3", "its count is not a number"),
        ("016", *latlon(50, 95), "", "outside the area"),
    ]
    with (tmp_path / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "latitude", "longitude", "count", "route"), *((*r[:4], "x") for r in rows)])
    district = shapely.box(*lonlat(-9, -9), *lonlat(109, 50)) | shapely.Point(lonlat(900, 900)).buffer(1e-4)
    read(tmp_path / "a.csv", within=district).save(tmp_path / "plan")
    plan = ar.load_plan(tmp_path / "plan")
    plan.check()
    assert plan.points["id"].tolist() == [row[0] for row in rows]
    assert plan.points["route_input"].eq("x").all()
    assert plan.points["route"].tolist() == ["R1"] + [None] * 9
    for reason, row in zip(plan.points["reason"][1:], rows[1:], strict=True):
        assert row[4] in reason
    assert "1 row not served, first row 3: latitude and longitude look swapped." in plan.summary["notes"]


def test_a_file_that_is_all_swapped_is_refused_with_the_remedy():
    points = table((50, 5)).rename(columns={"lat": "lon", "lon": "lat"})
    with pytest.raises(ar.InputError, match=r"swapped.*--column"):
        read(points)
    assert read(points, columns={"latitude": "lon", "longitude": "lat"}).summary["totals"]["points_served"] == 1


def test_count_weight_and_service_time():
    points = table((20, 5), (40, 5), (60, 5), Quantidade=[3, None, 2], Peso=[None, 7.5, None], minutes=[None, None, 2])
    network = ar.load_network(layer(((0, 0), (100, 0))), travel="walk")
    assert read(points, network, seconds_per_point=10).summary["totals"]["duration_s"] == pytest.approx(240, abs=0.2)
    plan = collect(grid_town(2, 2).load(), points=points, demand=None, kg_per_point=10, capacity=30)
    assert sorted(plan.routes["load"]) == [27.5, 30]
    with pytest.raises(ar.NoPlanError, match="row 1 has 30 kg, and a truck holds 25 kg"):
        collect(grid_town(2, 2).load(), points=points, demand=None, kg_per_point=10, capacity=25)


def test_polygon_layers_and_projected_columns(tmp_path):
    spots = gpd.GeoSeries([shapely.Point(lonlat(30, 8)), shapely.Point(lonlat(108, 60))], crs=4326).to_crs(32722)
    gpd.GeoDataFrame({"id": ["a", "b"]}, geometry=spots.buffer(3)).to_file(tmp_path / "houses.gpkg")
    columns = pd.DataFrame({"X": spots.x, "Y": spots.y})
    own_streets = ar.load_network(square().to_crs(32722), travel="walk")
    for plan in (read(tmp_path / "houses.gpkg"), read(columns, points_crs="EPSG:32722"), read(columns, own_streets)):
        assert [metres(point.x, point.y) for point in plan.points.geometry] == [(30, 8), (108, 60)]
    with pytest.raises(ar.InputError, match="--points-crs"):
        read(columns)


def test_a_crowded_spot_is_reported_and_shared_among_crews():
    plan = read(table(*[(50, 5)] * 900, (5, 50), id=["same"] * 901), crews=None, shift="2h")
    assert plan.summary["totals"]["points_served"] == 901 and len(plan.routes) == 6
    assert any("900 rows share one spot" in note for note in plan.summary["notes"])
    assert any("900 rows with an id used before" in note for note in plan.summary["notes"])


def test_addresses_are_matched_to_the_maps():
    town = grid_town(2, 2)
    town.house((20, 5), "Rua Doutor Flores", 10)
    town.house((40, 5), "Rua Doutor Flores", "10A")
    town.house((5, 50), "North Main Street", 7)
    town.house((95, 50), "Hauptstraße", 3)
    town.way((100, 0), (900, 0))
    for x, city in ((300, "Vaduz"), (850, "Schaan")):
        town.node((x, 5), addr__housenumber=1, addr__street="Landstrasse", addr__city=city)
    wanted = [
        ("R. DR. FLORES, 10", "", (20, 5)),
        ("Doutor Flores nº 10a", "", (40, 5)),
        ("7 Main St N, Apt 2", "", (5, 50)),
        ("9 N Main St", "", (5, 50)),
        ("Hauptstr. 3", "", (95, 50)),
        ("Landstrasse 1", "SCHAAN", (850, 5)),
        ("Landstrasse 1", "", "several places"),
        ("8 N Main St", "", "house number is not"),
        ("7 N Main Ave", "", "street is not"),
        ("7 North Maine Street", "", "is it North Main Street?"),
        ("The Town Hall", "", "no street with a house number"),
    ]
    points = read(
        pd.DataFrame([row[:2] for row in wanted], columns=["Endereço", "city"]), town.load(travel="walk")
    ).points
    for row, (_, _, expected) in zip(points.itertuples(), wanted, strict=True):
        assert metres(row.geometry.x, row.geometry.y) == expected if row.route else expected in row.reason
    assert points["located_by"][2:4].tolist() == ["address", "nearby number"]


def test_addresses_are_placed_along_a_layers_ranges():
    ranges = {"L_F_ADD": [1, 0], "L_T_ADD": [9, 0], "R_F_ADD": [10, 2], "R_T_ADD": [2, 20]}
    streets = layer(((0, 0), (100, 0)), ((0, 0), (0, 100)), NAME=["Elm Street", "Elm Avenue"], **ranges)
    points = pd.DataFrame({"number": [1, 5, 2, 2, 2], "street_name": "ELM", "street_suffix": ["ST"] * 3 + ["AVE", ""]})
    points = read(points, ar.load_network(streets, travel="walk")).points
    assert [metres(point.x, point.y) for point in points.geometry[:4]] == [(10, 3), (50, 3), (90, -3), (3, 10)]
    assert points["side"][:4].tolist() == ["left", "left", "right", "right"]
    assert "several places" in points["reason"][4]


def test_busy_roads_are_walked_side_by_side_and_quiet_ones_zigzagged():
    spots = (20, 5), (40, -5), (60, 5), (80, -5)
    for highway, sides, zigzags in (
        ("residential", None, True),
        ("primary", None, False),
        ("primary", "both", True),
        ("residential", "each", False),
    ):
        town = Town()
        town.way((0, 0), (100, 0), highway=highway)
        plan = read(table(*spots), town.load(travel="walk"), sides=sides, start=latlon(0, 0))
        assert plan.points["order"].tolist() in ([[1, 2, 3, 4]] if zigzags else [[1, 4, 2, 3], [4, 1, 3, 2]])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"demand": "length"}, "Give one of them"),
        ({"current": "book"}, "no such column. It has lat, lon"),
        ({"keep_current": True}, "needs --current"),
        ({"points": None, "current": "book"}, "Give that file by --points"),
    ],
)
def test_options_that_do_not_go_together(options, cause):
    with pytest.raises(ar.InputError, match=cause):
        read(**{"points": table((50, 5)), **options})


def test_cambridge_addresses_are_matched(data):
    network = ar.load_network(data / "gis" / "cambridge_ma_centerlines.geojson", travel="walk")
    points = read(data / "gis" / "cambridge_ma_addresses_no_coords.csv", network, crews=100, iterations=100).points
    assert len(points) == 57_021
    assert points.drop_duplicates("full_address")["located_by"].eq("range").mean() > 0.95
