"""Alleys and footpaths serve the bins and meters that stand on them, and no house that merely backs onto them."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from tests.town import Town, collect, latlon, lonlat, meters, served_names


def block(**back_way):
    """Front Street, and 45 m behind it another way."""
    town = Town()
    town.way((0, 45), (0, 0), name="West Street")
    town.way((0, 0), (300, 0), name="Front Street")
    town.way((300, 0), (300, 45), name="East Street")
    town.way((0, 45), (300, 45), **back_way)
    return town


def distance_m(job, network, y, address="10 Front St"):
    lat, lon = latlon(150, y)
    plan = job(network, points=pd.DataFrame({"lat": [lat], "lon": [lon], "address": address}), demand=None)
    plan.check()
    return round(plan.points["distance_m"][0])


@pytest.mark.parametrize("tags", [{"highway": "service", "service": "alley"}, {"highway": "service"}, {}])
def test_a_cart_on_the_alley_is_served_from_it_and_a_house_near_it_is_not(tags):
    network = block(**tags).load()
    assert distance_m(collect, network, 42) == 3
    assert distance_m(collect, network, 30) == 30


def test_houses_that_back_onto_an_alley_stay_on_their_street():
    town = block(highway="service", service="alley", name="Back Alley")
    town.house((100, 39), "Front Street", 10)
    town.house((150, 33))
    network = town.load()
    parcels = gpd.GeoSeries([shapely.Point(lonlat(150, 38)).buffer(2e-5)], crs=4326)
    assert served_names(collect(network, demand="addresses")) == {"Front Street"}
    for points in (parcels, pd.DataFrame({"address": ["10 Front St"]})):
        assert served_names(collect(network, points=points, demand=None)) == {"Front Street"}
    assert distance_m(collect, network, 30, "1 Back Alley") == 15


def test_a_cart_on_a_closed_alley_goes_back_to_its_street():
    network = block(highway="service", service="alley", access="no").load()
    carts = pd.DataFrame([latlon(150, 52), latlon(150, 5)], columns=["lat", "lon"]).assign(address="10 Front St")
    plan = collect(network, points=carts, demand=None)
    assert plan.points["distance_m"].round().tolist() == [52, 5]
    assert any("1 point on streets out of reach" in note for note in plan.summary["notes"])


def test_a_footpath_serves_walkers_alone():
    town = block(highway="footway", name="Orchard Walk")
    on_foot = town.load(travel="walk")
    assert distance_m(meters, on_foot, 41) == 4
    assert distance_m(meters, on_foot, 20, "1 Orchard Walk") == 25
    assert distance_m(meters, on_foot, 30) == 30
    assert distance_m(collect, town.load(), 41, "1 Orchard Walk") == 41


def test_a_meter_on_the_pavement_belongs_to_the_street():
    town = block()
    town.way((0, 0), (10, 12), (290, 12), (300, 0), highway="footway", footway="sidewalk", name="Front Street")
    assert distance_m(meters, town.load(travel="walk"), 14) == 14
