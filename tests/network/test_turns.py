"""Turn rules and barriers, judged by the best path that they leave."""

import numpy as np
import pytest

from arcgis_route.network.cut import cut_segments
from arcgis_route.network.moves import NO_ARC, legal_moves
from tests.town import Town, metres

WEST, CENTRE, NORTH, EAST, SOUTH = (0, 100), (100, 100), (100, 200), (200, 100), (100, 0)


def drive(network, first, last):
    """The nodes of the best path from one step to another, and its seconds between them; None if there is none."""
    moves = legal_moves(network)
    nodes = [metres(*xy) for xy in network.node_xy]
    steps = [(nodes[tail], nodes[head]) for tail, head in zip(network.arc_tail, network.arc_head, strict=True)]
    source = next(moves.passes([steps.index(first)])).exit
    targets = np.array([one.entry for one in moves.passes([steps.index(last)])])
    cost, time = moves.graph.matrices(np.array([source]), targets)
    if cost.min() > 10**8:
        return None
    (edges,) = moves.graph.paths([(source, int(targets[cost.argmin()]))])
    between = [steps[arc][1] for arc in moves.edge_arc[edges] if arc != NO_ARC]
    return [*first, *between, last[1]], time[0, cost.argmin()] / 10


def is_direct(network, *path):
    found = drive(network, path[:2], path[-2:])
    return found is not None and found[0] == list(path)


@pytest.fixture
def town():
    town = Town()
    town.ids = town.grid(4, 4)
    return town


@pytest.mark.parametrize(
    ("kind", "tags", "open_exits"),
    [
        ("no_left_turn", {}, [EAST, SOUTH]),
        ("only_left_turn", {}, [NORTH]),
        ("no_left_turn", {"except_": "bus;hgv"}, [NORTH, EAST, SOUTH]),
        ("no_left_turn", {"except_": "bicycle;psv"}, [EAST, SOUTH]),
        (None, {"restriction__hgv": "no_left_turn"}, [EAST, SOUTH]),
        ("no_left_turn", {"type": "restriction:hgv"}, [EAST, SOUTH]),
        (None, {"restriction__bicycle": "no_left_turn"}, [NORTH, EAST, SOUTH]),
        (None, {"restriction__conditional": "no_left_turn @ (Mo-Fr 07:00-19:00)"}, [EAST, SOUTH]),
        ("no_left_turn_on_red", {}, [NORTH, EAST, SOUTH]),
    ],
)
def test_restrictions_at_a_node(town, kind, tags, open_exits):
    town.restrict(kind, town.ids[WEST, CENTRE], CENTRE, town.ids[CENTRE, NORTH], **tags)
    network = town.load()
    assert [end for end in (NORTH, EAST, SOUTH) if is_direct(network, WEST, CENTRE, end)] == open_exits
    assert is_direct(network, SOUTH, CENTRE, NORTH)
    assert not network.notes


def test_a_restriction_via_a_way_binds_only_those_who_came_that_way(town):
    up = (200, 200)
    town.restrict("no_left_turn", town.ids[WEST, CENTRE], [town.ids[CENTRE, EAST]], town.ids[EAST, up])
    network = town.load()
    assert not is_direct(network, WEST, CENTRE, EAST, up)
    assert is_direct(network, SOUTH, CENTRE, EAST, up)
    assert is_direct(network, WEST, CENTRE, EAST, (300, 100))

    via = next(arc // 2 for arc in network.banned[0][1:])
    halved = cut_segments(network, {via: [0.5]}).network
    assert not is_direct(halved, WEST, CENTRE, (150, 100), EAST, up)
    assert is_direct(halved, SOUTH, CENTRE, (150, 100), EAST, up)


def test_an_only_restriction_via_a_way_forbids_every_other_turn_along_it(town):
    town.restrict("only_left_turn", town.ids[WEST, CENTRE], [town.ids[CENTRE, EAST]], town.ids[EAST, (200, 200)])
    path, _ = drive(town.load(), (WEST, CENTRE), (CENTRE, SOUTH))
    assert path[:4] == [WEST, CENTRE, EAST, (200, 200)]


def test_broken_restrictions_are_counted_and_skipped(town):
    town.restrict("only_left_turn", town.ids[WEST, CENTRE], CENTRE, 999)
    town.restrict("no_left_turn", town.ids[WEST, CENTRE], SOUTH, town.ids[CENTRE, NORTH])
    town.restrict("no_left_turn", town.ids[WEST, CENTRE], [999], town.ids[CENTRE, NORTH])
    town.restrict(None, town.ids[WEST, CENTRE], CENTRE, town.ids[CENTRE, NORTH])
    network = town.load()
    assert network.banned == ()
    assert network.notes[0].startswith("4 turn restrictions skipped")


@pytest.mark.parametrize(("side", "delays"), [("right", [12, 1, 6]), ("left", [6, 1, 12])])
def test_turning_across_traffic_takes_longest(town, side, delays):
    for turn_delays, expected in ((True, delays), (False, [0, 0, 0])):
        network = town.load(driving_side=side, turn_delays=turn_delays)
        assert [drive(network, (WEST, CENTRE), (CENTRE, end))[1] for end in (NORTH, EAST, SOUTH)] == expected


def test_u_turn_policies(town):
    assert is_direct(town.load(u_turns="allow"), WEST, CENTRE, WEST)
    assert not is_direct(town.load(u_turns="avoid"), WEST, CENTRE, WEST)

    trap = Town()
    trap.way(WEST, CENTRE)
    trap.way(CENTRE, EAST, oneway="yes")
    assert is_direct(trap.load(u_turns="avoid"), WEST, CENTRE, WEST)
    assert drive(trap.load(u_turns="dead-ends"), (WEST, CENTRE), (CENTRE, WEST)) is None
    assert is_direct(trap.load(u_turns="dead-ends"), CENTRE, WEST, CENTRE)


def test_a_driveway_is_no_place_to_turn_round(town):
    town.way(CENTRE, (105, 105), highway="service", service="driveway")
    assert (105, 105) not in drive(town.load(), (WEST, CENTRE), (CENTRE, WEST))[0]


def test_two_lefts_across_a_median_are_a_u_turn():
    town = Town()
    town.way((0, 0), (100, 0), (300, 0), oneway="yes")
    town.way((300, 12), (100, 12), (0, 12), oneway="yes")
    town.way((100, -100), (100, 0), (100, 12), (100, 100))
    town.way((300, 0), (350, -40), (400, 6), (350, 50), (300, 12), oneway="yes", name="Loop")
    across = (0, 0), (100, 0), (100, 12), (0, 12)
    assert is_direct(town.load(u_turns="allow"), *across)
    assert not is_direct(town.load(), *across)
    assert is_direct(town.load(), (0, 0), (100, 0), (100, 12), (100, 100))


@pytest.mark.parametrize(
    ("way_tags", "node_tags", "passes_if_it_must"),
    [
        ({}, {"barrier": "bollard"}, False),
        ({}, {"barrier": "gate", "access": "private"}, False),
        ({"hgv": "no"}, {}, False),
        ({}, {"barrier": "gate"}, True),
        ({"access": "destination"}, {}, True),
    ],
)
def test_a_short_cut_that_is_not_for_through_traffic(way_tags, node_tags, passes_if_it_must):
    town = Town()
    town.way((-100, 0), (0, 0), name="In")
    town.way((0, 0), (50, 0), (100, 0), **way_tags)
    town.node((50, 0), **node_tags)
    town.way((100, 0), (200, 0), name="Out")
    ends = ((-100, 0), (0, 0)), ((100, 0), (200, 0))
    assert (drive(town.load(), *ends) is not None) == passes_if_it_must
    town.way((0, 0), (0, 500), name="Up")
    town.way((0, 500), (100, 0), name="Down")
    assert (0, 500) in drive(town.load(), *ends)[0]
