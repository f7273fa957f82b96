"""What corrections match, and what they make of the streets."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

import arcgis_route as ar
from tests.corrections import box, drawn, point
from tests.layers import layer, line
from tests.town import Town, grid_town, lonlat, metres


def corrected(*features, town=None, **options):
    return (town or grid_town(4, 4)).load(corrections=drawn(*features), **options)


def spot(network, node):
    return metres(*network.node_xy[node])


def ends(network, arc):
    return spot(network, network.arc_tail[arc]), spot(network, network.arc_head[arc])


def marked(network, is_marked):
    return {tuple(sorted(ends(network, 2 * segment))) for segment in np.flatnonzero(is_marked)}


def closed(network):
    return marked(network, ~network.is_open)


def one_way(network):
    return {ends(network, arc) for arc in np.flatnonzero(network.arc_open) if not network.arc_open[arc ^ 1]}


def banned(network):
    return [[ends(network, path[0])[0], *(ends(network, arc)[1] for arc in path)] for path in network.banned]


BLOCK = ((100, 100), (200, 100))
NEXT_BLOCK = ((200, 100), (300, 100))

SHAPES = {
    "exact": (line(*BLOCK), {BLOCK}),
    "rough": (line((104, 108), (150, 94), (193, 109)), {BLOCK}),
    "overshooting": (line((85, 105), (216, 106)), {BLOCK}),
    "hooked": (line((103, 112), (104, 103), (197, 104), (198, 88)), {BLOCK}),
    "over several": (line((300, 95), (100, 93)), {BLOCK, NEXT_BLOCK}),
    "round a corner": (line((100, 106), (192, 107), (194, 200)), {BLOCK, ((200, 100), (200, 200))}),
    "part": (line((130, 104), (170, 104)), {((130, 100), (170, 100))}),
    "short": (line((145, 102), (153, 102)), {((145, 100), (153, 100))}),
    "to mid-street": (line((98, 104), (250, 104)), {BLOCK, ((200, 100), (250, 100))}),
    "point": (point(140, 108), {BLOCK}),
    "polygon": (box(88, 88, 212, 112), {BLOCK}),
    "small polygon": (box(145, 95, 155, 105), {((145, 100), (155, 100))}),
    "parts": (shapely.MultiPoint([point(150, 100), point(250, 100)]), {BLOCK, NEXT_BLOCK}),
}


@pytest.mark.parametrize("kind", SHAPES)
def test_a_shape_closes_what_was_meant(kind):
    shape, expected = SHAPES[kind]
    network = corrected(("closed", shape))
    assert closed(network) == expected
    assert network.notes == ()


def test_a_line_keeps_to_one_carriageway():
    town = Town()
    town.way((0, 0), (100, 0), (200, 0), oneway="yes")
    town.way((200, 12), (100, 12), (0, 12), oneway="yes")
    for x in (0, 100, 200):
        town.way((x, -80), (x, 0), (x, 12), (x, 80))
    network = corrected(("closed", line((0, 3), (90, 4), (110, 7), (130, 3), (200, 2))), town=town)
    assert closed(network) == {((0, 0), (100, 0)), ((100, 0), (200, 0))}


@pytest.mark.parametrize(("north", "meant"), [(4, "residential"), (5, "footway")])
def test_a_line_means_the_street_unless_it_is_snapped_to_the_pavement(north, meant):
    town = Town()
    town.way((0, 0), (100, 0))
    town.way((0, 0), (0, 5), (100, 5), (100, 0), highway="footway")
    network = corrected(("skip", line((0, north), (100, north))), town=town, travel="walk")
    assert network.segments["highway"][network.under("skip")].tolist() == [meant]


def test_a_line_may_pass_the_node_of_a_loop():
    town = Town()
    town.way((0, -100), (0, 0))
    town.way((0, 0), (100, 0), (100, 100), (-100, 100), (-100, 0), (0, 0))
    network = corrected(("one-way", line((-50, 3), (60, 3))), town=town)
    assert one_way(network) == {((-50, 0), (0, 0)), ((0, 0), (60, 0))}


def test_a_point_means_the_whole_block_past_any_driveways():
    town = Town()
    town.way((0, 0), (50, 0), (100, 0), (200, 0), name="Elm")
    town.way((50, 0), (50, 40), highway="service", service="driveway")
    town.way((100, 0), (100, 80))
    network = corrected(("skip", point(49, 2)), town=town)
    assert marked(network, network.under("skip")) == {((0, 0), (50, 0)), ((50, 0), (100, 0))}


def test_one_way_is_as_drawn_and_two_way_undoes_the_maps():
    town = Town()
    town.way((0, 0), (100, 0), oneway="yes", name="A")
    town.way((100, 0), (100, 100), oneway="yes", name="B")
    network = corrected(("One Way", line((100, 4), (0, 4))), ("TWO_WAY", point(100, 50)), town=town)
    assert one_way(network) == {((100, 0), (0, 0))}


LEFT_TURN = [(100, 100), (200, 100), (200, 200)]
TURNS = {
    "tight": (line((188, 102), (198, 103), (199, 112)), LEFT_TURN),
    "cutting the corner": (line((175, 102), (198, 125)), LEFT_TURN),
    "from afar": (line((-10, 96), (205, 95), (204, 312)), LEFT_TURN),
    "straight on": (line((88, 103), (312, 103)), [(100, 100), (200, 100), (300, 100)]),
    "two turns": (line((150, 102), (198, 102), (198, 198), (150, 198)), [*LEFT_TURN, (100, 200)]),
    "back": (line((160, 97), (200, 97), (200, 103), (160, 103)), [(100, 100), (200, 100), (100, 100)]),
}


@pytest.mark.parametrize("kind", TURNS)
def test_no_turn_bans_the_turn_however_far_the_line_runs(kind):
    shape, expected = TURNS[kind]
    assert banned(corrected(("no-turn", shape), town=grid_town(5, 5))) == [expected]


def test_a_street_layer_gets_its_turn_bans_and_keeps_them_through_a_cut():
    streets = layer([(0, 0), (100, 0)], [(100, 0), (200, 0)], [(100, 0), (100, 100)])
    corrections = drawn(("no-turn", line((70, 2), (98, 2), (98, 30))), ("skip", line((0, 0), (50, 0))))
    assert banned(ar.load_network(streets, corrections=corrections)) == [[(50, 0), (100, 0), (100, 100)]]


def test_places_to_turn_round_overrule_the_map_and_cut_the_street():
    town = grid_town(3, 3)
    town.way((200, 200), (300, 200))
    town.node((300, 200), highway="turning_circle")
    features = ("no turn round", point(304, 203)), ("turn-round", point(50, 4)), ("turn-round", point(106, 95))
    network = corrected(*features, town=town)
    assert {spot(network, node) for node in network.turning_places} == {(50, 0), (100, 100)}
    assert {spot(network, node) for node in network.no_turning} == {(300, 200)}
    assert not network.cut_nodes


def test_a_polygon_forbids_turning_round_at_the_nodes_in_it():
    network = corrected(("no-turn-round", box(50, 50, 210, 150)), ("turn-round", point(200, 100)))
    assert {spot(network, node) for node in network.no_turning} == {(100, 100)}


@pytest.mark.parametrize("shape", [point(103, 2), line((50, 3), (150, 3)), box(60, -20, 140, 20)])
def test_open_joins_the_sides_of_a_barrier(shape):
    town = Town()
    town.way((0, 0), (100, 0), (200, 0))
    town.node((100, 0), barrier="bollard")
    for network, parts in ((town.load(), 2), (corrected(("open", shape), town=town), 1)):
        assert len(set(network.arc_tail)) - len(network.segments) == parts


def test_open_lifts_a_limit_and_says_that_the_direction_is_a_guess():
    town = grid_town(2, 2)
    town.way((100, 0), (200, 0), maxweight=3)
    network = corrected(("open", point(150, 0)), town=town)
    assert not closed(network)
    assert "100 m of street that corrections open is taken to be two-way" in network.notes[0]


@pytest.mark.parametrize("shape", [point(52, 50), line((54, -5), (53, 104)), box(40, -8, 60, 108)])
@pytest.mark.parametrize("tags", [{"tunnel": "yes", "maxheight": 2}, {"highway": "track", "access": "private"}])
def test_open_brings_back_a_way_that_reading_left_out(shape, tags):
    town = Town()
    town.way((0, 0), (50, 0), (65, 0), (100, 0), (100, 100), (50, 100), (0, 100))
    town.way((50, 0), (50, 100), **tags)
    town.way((65, 0), (65, 40), highway="track", access="private")
    network = corrected(("open", shape), town=town)
    assert not closed(network)
    assert len(network.segments) == len(set(network.arc_tail)) == 4
    assert ((50, 0), (50, 100)) in marked(network, network.under("open"))


def test_the_exception_wins_in_either_order():
    features = [("closed", box(50, 90, 350, 110)), ("open", line(*BLOCK))]
    for order in (features, features[::-1]):
        network = corrected(*order)
        assert closed(network) == {((50, 100), (100, 100)), NEXT_BLOCK}
        assert network.notes == ()


def test_between_equals_the_cautious_rule_wins_with_a_warning():
    network = corrected(("open", line(*BLOCK)), ("closed", point(150, 100)))
    assert closed(network) == {BLOCK}
    assert "row 1 (open) and the corrections, row 2 (closed) contradict" in network.notes[0]
    assert network.corrections[0].reason == "overruled by the corrections, row 2"


def test_opposite_one_ways_are_refused():
    with pytest.raises(ar.InputError, match=r"row 1 and .*row 2 make the same street one-way in opposite"):
        corrected(("one-way", line(*BLOCK)), ("one-way", line(*BLOCK[::-1])))


STRAYS = [
    ("closed", point(150, 150)),
    ("closed", line((150, 80), (150, 120))),
    ("closed", line((110, 30), (290, 270))),
    ("closed", box(130, 130, 170, 170)),
    ("closed", point(9e6, 9e6)),
    ("skip", point(101, 101)),
    ("no-turn", line((120, 100), (180, 100))),
]


@pytest.mark.parametrize(("rule", "shape"), STRAYS)
def test_a_feature_that_matches_nothing_is_named(rule, shape):
    network = corrected(("each-side", point(50, 0)), (rule, shape))
    (note,) = network.notes
    longitude, latitude = shape.centroid.coords[0]
    assert f"row 2 ({rule} at {latitude:.5f},{longitude:.5f}) matches nothing" in note
    assert not network.corrections[1].is_applied


def test_traffic_rules_do_not_bind_a_walker():
    network = corrected(("one-way", line(*BLOCK)), ("closed", line(*NEXT_BLOCK)), travel="walk")
    assert closed(network) == {NEXT_BLOCK}
    assert not one_way(network)
    assert "1 correction (one-way) left out" in network.notes[0]


def test_a_file_may_hold_several_layers_in_any_coordinate_system(tmp_path):
    path = tmp_path / "known.gpkg"
    drawn(("closed", point(150, 100))).to_crs(32722).to_file(path, layer="spots")
    drawn(("Closed", line(*NEXT_BLOCK))).rename(columns={"rule": "RULE"}).to_crs(3857).to_file(path, layer="lines")
    gpd.GeoDataFrame(geometry=[box(0, 0, 9, 9)], crs=4326).to_file(path, layer="parks")
    network = grid_town(4, 4).load(corrections=path)
    assert closed(network) == {BLOCK, NEXT_BLOCK}
    assert network.notes == ("known.gpkg, layer parks has no field `rule`, so it is not read as corrections.",)


FAULTS = {
    'row 1: there is no rule "close". Did you mean closed. The rules are closed, open,': drawn(("close", point(0, 0))),
    "row 1 has no rule": drawn((None, point(0, 0))),
    "one-way cannot be a polygon": drawn(("one-way", box(0, 0, 9, 9))),
    "has no field `rule`: it has kind": drawn(("closed", point(0, 0))).rename(columns={"rule": "kind"}),
    "which coordinate system": drawn(("closed", point(0, 0))).to_crs(3857).set_crs(None, allow_override=True),
    "takes a file or a GeoDataFrame": [lonlat(0, 0)],
    "There is no file lost.gpkg": "lost.gpkg",
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_layer_is_refused_before_the_streets_are_read(message, tmp_path):
    with pytest.raises(ar.InputError, match=message):
        ar.load_network("absent.osm", corrections=FAULTS[message])
    with pytest.raises(ar.InputError, match=message):
        ar.run("meters", area="absent.osm", corrections=FAULTS[message], out=tmp_path / "plan")
