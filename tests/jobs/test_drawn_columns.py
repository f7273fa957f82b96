import geopandas as gpd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.prepare.drawn import read_drawn
from tests.town import QUICK, grid_town, lonlat


def halves(**columns):
    shapes = [shapely.box(*lonlat(-10, 60), *lonlat(110, 110)), shapely.box(*lonlat(-10, -10), *lonlat(110, 60))]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=4326)


@pytest.mark.parametrize(
    ("columns", "names", "days"),
    [
        ({"id": [7, 8], "ZONE_TYPE": "res", "ZONE": [2, 1], "TRASH_DAY": ["Fri", "Mon"]}, ["2", "1"], ["Fri", "Mon"]),
        ({"OBJECTID": [1, 2], "Shape_Area": [1.2345, 2.0], "Label": ["Hill", "Port"]}, ["Hill", "Port"], []),
        ({"Recycling": ["Monday", "Friday"], "Refuse": ["Tuesday", "TUESDAY"]}, ["S1", "S2"], ["Tuesday"] * 2),
        ({"Route": [1, 1], "Coleta": ["Terça", "Sexta"]}, ["1 Terça", "1 Sexta"], ["Terça", "Sexta"]),
        ({"name": ["A", "B"], "PickupDay": [2, 1]}, ["A", "B"], ["Day 2", "Day 1"]),
        ({"name": ["A", "B"], "PickupDay": ["Mon", None], "Size": ["M", "M"]}, ["A", "B"], []),
    ],
)
def test_names_and_days_are_found_whatever_their_columns_are_called(columns, names, days):
    drawn = read_drawn(halves(**columns), None)
    assert drawn.names == names
    assert [drawn.day_names[day - 1] for day in drawn.days] == days
    assert drawn.notes


def test_a_guess_is_said_and_can_be_overruled():
    network = grid_town(2, 2).load(travel="walk")
    zones = halves(ZONE=[2, 1], Crew=["Ann", "Bo"], TRASH_DAY=["Friday", "Monday"])
    plan = ar.sectors(network, polygons=zones, demand="length", **QUICK)
    assert plan.sectors[["sector", "day", "day_name"]].to_numpy().tolist() == [["2", 2, "Friday"], ["1", 1, "Monday"]]
    assert any("day=TRASH_DAY, sector=ZONE" in note for note in plan.summary["notes"])
    plan = ar.sectors(network, polygons=zones, polygon_columns={"sector": "Crew"}, demand="length", **QUICK)
    assert plan.routes["route"].tolist() == ["Ann", "Bo"]
    with pytest.raises(ar.InputError, match="Give that file by --polygons"):
        ar.sectors(network, polygon_columns={"sector": "Crew"})
