"""A count, a weight and a time are never taken for one another, and columns are judged by their values too."""

import pandas as pd
import pytest

from arcgis_route.demand.points.locate import locate_points
from arcgis_route.demand.points.point_file import read_points
from arcgis_route.demand.work import Rates
from arcgis_route.request.points import PointOptions
from tests.town import grid_town, latlon, metres

LAT, LON = latlon(50, 5)


@pytest.fixture(scope="module")
def network():
    town = grid_town(2, 2)
    town.house((20, 5), "Elm Street", 20)
    town.house((80, 5), "Elm Street", 80)
    town.house((20, 95), "Calle 5", 12)
    return town.load()


def demand(network, cells, **chosen):
    file = read_points(pd.DataFrame(cells), PointOptions(points="given", columns=chosen))
    return locate_points(file, network, None, Rates(seconds_per_point=10, kg_per_point=15, collects=True))


def work(network, cells, **chosen):
    """One row's kilograms and seconds, and the warnings."""
    found = demand(network, {"lat": [LAT], "lon": [LON], **cells}, **chosen)
    return found.amounts[0, 0] / 100, found.amounts[0, 1] / 10, " ".join(found.notes)


@pytest.mark.parametrize(
    ("cells", "kilograms", "seconds", "warning"),
    [
        ({"weight_kg": 7, "service_s": 30}, 7, 30, ""),
        ({"Carts": 2, "cart_id": 5, "time_zone": "CET"}, 30, 20, ""),
        ({"Weight": "100 lb", "ServiceTime": "2 min"}, 45.36, 120, ""),
        ({"Services": 3}, 45, 30, ""),
        ({"Weight": 7}, 7, 10, "Weight names no unit, and is read as kilograms"),
        ({"Service Time": 30}, 15, 30, 'or else give --column "minutes=Service Time"'),
        ({"ReadTime": "08:15"}, 15, 10, "looks like work: ReadTime"),
        ({"Waste (tons)": 2}, 15, 10, "looks like work: Waste (tons)"),
        ({"kg": 7, "lbs": 9}, 7, 10, "looks like work: lbs"),
        ({"meters": 2.5}, 37.5, 25, "meters is read as a count, but has fractions"),
        ({"Name": "a", "ServiceTime": 2, "Bins_1": 4, "Weight_1": 200}, 200, 120, "is read as minutes"),
        ({"Bins_1": 1, "Bins_2": 2, "Weight_1": None, "Weight_2": None}, 45, 30, "are added up"),
        ({"Bins_1": 1, "Volume_1": 240}, 15, 10, "looks like work: Volume_1"),
    ],
)
def test_amounts(network, cells, kilograms, seconds, warning):
    found_kg, found_s, notes = work(network, cells)
    assert (found_kg, found_s) == (kilograms, seconds)
    assert warning in notes if warning else not notes


def test_the_users_unit_is_obeyed_without_a_warning(network):
    stops = {"ServiceTime": 2, "Weight_1": 100}
    assert work(network, stops, seconds="ServiceTime", pounds="Weight_1") == (45.36, 2, "")
    assert work(network, {"seconds": 0, "stay": 2}, minutes="stay") == (15, 120, "")


def test_an_excluded_esri_stop_is_listed(network):
    found = demand(network, {"lat": LAT, "lon": LON, "Bins_1": 1, "AssignmentRule": [3, 0]})
    assert found.reasons.tolist() == ["", "its AssignmentRule excludes it"]


@pytest.mark.parametrize(
    ("cells", "spots"),
    [
        ({"No.": [1, 2], "Address": ["20 Elm St", "80 Elm St"]}, [(20, 5), (80, 5)]),
        ({"Nr": [19, 20], "Strasse": ["Elm St 80", "Elm St 80"]}, [(80, 5), (80, 5)]),
        ({"Number": [80, 20], "Address": ["Elm St", "20 Elm St"]}, [(80, 5), (20, 5)]),
        ({"numero": [12], "calle": ["Calle 5"]}, [(20, 95)]),
        ({"Where": ["20 Elm St"]}, [(20, 5)]),
        ({"POINT": [f"{LAT},{LON}"]}, [(50, 5)]),
        ({"Location 1": [f"20 Elm St\n({LAT}, {LON})"]}, [(50, 5)]),
        ({"Shape": [f"POINT ({LON} {LAT})"]}, [(50, 5)]),
    ],
)
def test_columns_that_say_where(network, cells, spots):
    assert [metres(point.x, point.y) for point in demand(network, cells).points.geometry] == spots
