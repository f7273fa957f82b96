import pytest

from arcgis_route.network.osm.rules import read_way
from arcgis_route.network.osm.use import node_use
from arcgis_route.request.travel import Travel

BOTH, ALONG, AGAINST, CLOSED = (True, True), (True, False), (False, True), (False, False)


def read(tags, **travel):
    return read_way({"highway": "residential", **tags}, Travel(**travel))[:2]


def read_barrier(tags, travel):
    use = node_use(tags, travel)
    return "closed" if use.closed else "gate" if use.local and travel.drives else "open"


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
        ({"junction": "roundabout", "oneway": "alternating"}, ALONG, True),
        ({"oneway": "-1", "oneway:motor_vehicle": "yes"}, CLOSED, True),
        ({"oneway": "no", "oneway:hgv": "-1"}, AGAINST, False),
        ({"oneway": "yes", "oneway:hgv": "no"}, BOTH, False),
        ({"oneway": "yes", "oneway:motorcar": "no"}, ALONG, False),
        ({"oneway": "yes", "oneway:conditional": "no @ delivery"}, ALONG, False),
        ({"oneway:conditional": "yes @ (Sa,Su)"}, BOTH, False),
        ({"oneway:conditional": "yes @ (market days)"}, ALONG, True),
        ({"oneway": "yes", "oneway:conditional": "-1 @ (07:00-09:00)"}, ALONG, False),
        ({"oneway": "reversible", "oneway:conditional": "-1 @ (06:00-18:00)"}, AGAINST, False),
        ({"maxweight:forward": "7.5"}, AGAINST, False),
        ({"vehicle": "no", "vehicle:backward": "yes"}, AGAINST, False),
        ({"hgv": "no", "vehicle:backward": "yes"}, CLOSED, False),
        ({"oneway": "yes", "hgv:forward": "no"}, CLOSED, False),
        ({"hgv:lanes": "no|no|no"}, CLOSED, False),
        ({"hgv:lanes": "no|"}, BOTH, False),
        ({"hgv:lanes:forward": "no|no", "hgv:lanes:backward": "no|yes"}, AGAINST, False),
        ({"hgv:lanes": "no|", "access:lanes": "yes|no"}, CLOSED, False),
        ({"maxheight:lanes": "3|4"}, BOTH, False),
        ({"access": "no", "hgv": "maybe"}, CLOSED, True),
        ({"access": "no", "hgv:conditional": "yes @ (when the flag is up)"}, CLOSED, True),
        ({"hgv:conditional": "no @ (when the flag is up)"}, CLOSED, True),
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
        ({"hgv:conditional": "no @ (22:00-06:00)"}, True, True, True),
        ({"hgv:conditional": "no @ (06:00-22:00)"}, False, True, True),
        ({"access:conditional": "no @ (Sa,Su,PH 07:00-20:00)"}, True, True, True),
        ({"access:conditional": "no @ (2019 May 01-2019 Jun 30)"}, True, True, True),
        ({"access:conditional": "no @ (2019-05-01 - 2990-06-30)"}, False, False, False),
        ({"access:conditional": "no @ snow"}, True, True, True),
        ({"access:conditional": "no @ Mon - Fri 7.00-19.00"}, False, False, False),
        ({"access:conditional": "no @ 24/7; yes @ (Mo-Fr; Sa 08:00-12:00)"}, True, True, True),
        ({"access:conditional": "no @ Mo-Fr", "hgv": "yes"}, True, False, False),
        ({"vehicle": "no", "vehicle:conditional": "yes @ (20:00-06:00)"}, False, False, True),
        ({"vehicle": "no", "vehicle:conditional": "yes @ (bus; taxi)"}, False, False, True),
        ({"hgv": "no", "hgv:conditional": "yes @ delivery"}, True, True, True),
        ({"hgv:conditional": "no @ (weight>20 AND Mo-Fr)"}, True, True, True),
        ({"vehicle:conditional": "no @ (length > 7 m and Mo-Fr)"}, False, True, True),
        ({"access": "foot"}, False, False, True),
        ({"access": "hgv"}, True, False, True),
        ({"access:hgv": "no"}, False, True, True),
        ({"hgv": "unsuitable"}, False, True, True),
        ({"smoothness": "impassable"}, False, False, True),
        ({"width": "2.2"}, False, True, True),
        ({"highway": "primary", "width": "2"}, True, True, True),
        ({"width": "narrow"}, True, True, True),
        ({"maxlength": "25 ft"}, False, True, True),
        ({"maxaxleload": "6"}, False, True, True),
        ({"maxheight": "low bridge"}, False, False, True),
        ({"maxweight": "2", "maxweight:hgv": "20"}, True, False, True),
        ({"maxweight": "2", "maxweight:delivery": "7.5"}, False, True, True),
        ({"maxweight": "2", "maxweight:conditional": "none @ (destination AND Mo-Fr)"}, True, True, True),
        ({"maxweight": "2", "maxweight:conditional": "none @ (destination AND Su)"}, False, False, True),
        ({"maxheight:physical": "3", "maxheight:conditional": "none @ delivery"}, False, True, True),
        ({"highway": "pedestrian", "access": "delivery"}, True, True, True),
        ({"highway": "pedestrian", "access": "yes"}, False, False, True),
        ({"highway": "pedestrian", "vehicle": "unknown"}, False, False, True),
        ({"highway": "pedestrian", "vehicle:conditional": "delivery @ (06:00-10:30)"}, True, True, True),
        ({"highway": "trunk", "foot": "no", "sidewalk": "left"}, True, True, True),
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


@pytest.mark.parametrize(
    ("tags", "is_local"),
    [
        ({"hgv": "no", "hgv:conditional": "yes @ delivery"}, True),
        ({"maxweight": "7.5", "maxweight:destination": "none"}, True),
        ({"maxweight": "20", "maxweight:destination": "none"}, False),
        ({"vehicle:conditional": "no @ (Mo-Fr 08:00-09:00)"}, True),
        ({"vehicle:conditional": "no @ (We)"}, True),
        ({"vehicle:conditional": "no @ (Su)"}, False),
    ],
)
def test_an_exemption_or_a_part_of_the_day_is_no_way_through(tags, is_local):
    passage, _ = read(tags)
    assert (passage.closed, passage.local_only) == ("", is_local)


@pytest.mark.parametrize(
    ("tags", "option"),
    [
        ({"maxlength": "8"}, {"truck_length": 7.5}),
        ({"maxwidth": "2.3"}, {"truck_width": 2.2}),
        ({"maxaxleload": "8"}, {"truck_axle_load": 8}),
    ],
)
def test_sizes_follow_the_weight_unless_given(tags, option):
    assert [directions(tags, **travel) for travel in ({}, option, {"truck_tonnes": 7})] == [CLOSED, BOTH, BOTH]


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
        ({"barrier": "height_restrictor", "maxheight:physical": "4"}, "open", "open"),
        ({"barrier": "bollard", "hgv": "unknown"}, "closed", "open"),
        ({"barrier": "bollard", "bollard": "removable", "access": "destination"}, "gate", "open"),
        ({"barrier": "block", "access": "destination"}, "closed", "open"),
        ({"barrier": "bollard", "vehicle:conditional": "yes @ (06:00-11:00)"}, "gate", "open"),
        ({"barrier": "gate", "locked:conditional": "yes @ (sunset-sunrise)"}, "gate", "open"),
        ({"barrier": "gate", "width": "1.2"}, "closed", "open"),
        ({"barrier": "fence"}, "closed", "closed"),
        ({"barrier": "fence", "foot": "yes"}, "closed", "open"),
        ({"highway": "crossing", "motor_vehicle": "no"}, "open", "open"),
        ({"barrier": "height_restrictor", "maxheight": "2.1"}, "closed", "open"),
    ],
)
def test_barriers(tags, truck, walker):
    assert (read_barrier(tags, Travel()), read_barrier(tags, Travel(travel="walk"))) == (truck, walker)
