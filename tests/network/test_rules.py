import pytest

from arcgis_route.network.osm.access import read_barrier
from arcgis_route.network.osm.rules import read_way
from arcgis_route.request.travel import Travel

BOTH, ALONG, AGAINST, CLOSED = (True, True), (True, False), (False, True), (False, False)


def read(tags, **travel):
    return read_way({"highway": "residential", **tags}, Travel(**travel))[:2]


def directions(tags, **travel):
    passage, _ = read(tags, **travel)
    return (passage.forward, passage.backward) if passage else CLOSED


@pytest.mark.parametrize(
    ("tags", "expected", "unclear"),
    [
        ({}, BOTH, False),
        ({"oneway": "yes"}, ALONG, False),
        ({"oneway": "-1"}, AGAINST, False),
        ({"junction": "roundabout"}, ALONG, False),
        ({"junction": "circular"}, ALONG, False),
        ({"highway": "motorway"}, ALONG, False),
        ({"highway": "motorway", "oneway": "no"}, BOTH, False),
        ({"oneway": "alternating"}, BOTH, False),
        ({"oneway": "reversible"}, CLOSED, True),
        ({"oneway": "yes; no"}, ALONG, True),
        ({"oneway": "yes;-1"}, CLOSED, True),
        ({"oneway": "sometimes"}, ALONG, True),
        ({"oneway:hgv": "yes"}, ALONG, False),
        ({"oneway:bicycle": "yes"}, BOTH, False),
        ({"oneway:conditional": "-1 @ (Mo-Fr 07:00-09:00; Sa)"}, AGAINST, False),
        ({"hgv:backward": "no"}, ALONG, False),
    ],
)
def test_directions(tags, expected, unclear):
    assert (directions(tags), read(tags)[1]) == (expected, unclear)


@pytest.mark.parametrize(
    ("tags", "truck", "van", "walker"),
    [
        ({"oneway": "yes"}, True, True, True),
        ({"access": "no"}, False, False, False),
        ({"access": "private"}, False, False, False),
        ({"access": "private; yes"}, False, False, False),
        ({"access": "no", "foot": "yes", "hgv": "delivery"}, True, False, True),
        ({"motor_vehicle": "agricultural"}, False, False, True),
        ({"hgv": "no"}, False, True, True),
        ({"hgv:conditional": "no @ (22:00-06:00)"}, False, True, True),
        ({"motor_vehicle:conditional": "no @ (weight>7.5)"}, False, True, True),
        ({"maxweight": "7,5 t"}, False, True, True),
        ({"maxweight": "10 st"}, False, True, True),
        ({"maxweight": "30"}, True, True, True),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ destination"}, True, True, True),
        ({"maxheight": "10'6\""}, False, True, True),
        ({"maxheight": "13' 10\""}, True, True, True),
        ({"maxheight": "default"}, True, True, True),
        ({"maxheight": "below_default"}, False, True, True),
        ({"maxwidth": "2.2 m"}, False, True, True),
        ({"highway": "footway", "access": "yes"}, False, False, True),
        ({"highway": "pedestrian"}, False, False, True),
        ({"highway": "pedestrian", "motor_vehicle": "delivery"}, True, True, True),
        ({"highway": "motorway"}, True, True, False),
        ({"highway": "construction"}, False, False, False),
        ({"foot": "no"}, True, True, False),
        ({"foot": "no", "sidewalk": "separate"}, True, True, True),
    ],
)
def test_who_may_pass(tags, truck, van, walker):
    travellers = {}, {"truck_tonnes": 3, "truck_height": 2.2}, {"travel": "walk"}
    assert [any(directions(tags, **travel)) for travel in travellers] == [truck, van, walker]


def test_private_roads_can_be_opened():
    assert directions({"access": "private"}, private_roads=True) == BOTH
    assert directions({"access": "no"}, private_roads=True) == CLOSED


def test_speed_limit_only_slows():
    assert [read({"maxspeed": limit})[0].speed_kmh for limit in ("10 mph", "50", "DE:urban")] == pytest.approx(
        [16.09344, 25, 25]
    )


@pytest.mark.parametrize(
    ("tags", "truck", "walker"),
    [
        ({"barrier": "bollard"}, "closed", "open"),
        ({"barrier": "bollard", "access": "yes"}, "closed", "open"),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, "gate", "open"),
        ({"barrier": "gate"}, "gate", "open"),
        ({"barrier": "gate", "access": "private"}, "closed", "closed"),
        ({"barrier": "gate", "locked": "yes"}, "closed", "closed"),
        ({"barrier": "cattle_grid"}, "open", "open"),
        ({"barrier": "height_restrictor"}, "closed", "open"),
        ({"maxheight": "2"}, "closed", "open"),
        ({"highway": "crossing", "motor_vehicle": "no"}, "open", "open"),
        ({"barrier": "height_restrictor", "maxheight": "2.1"}, "closed", "open"),
    ],
)
def test_barriers(tags, truck, walker):
    assert (read_barrier(tags, Travel()), read_barrier(tags, Travel(travel="walk"))) == (truck, walker)
