"""Each kind of turn, on streets small enough to classify by eye."""

from itertools import pairwise

import numpy as np
import pytest

from arcgis_route.network.cut import cut_segments
from arcgis_route.network.moves import legal_moves
from arcgis_route.network.turn_kinds import TurnKind
from arcgis_route.network.turns import Yards, find_turns
from tests.town import Town, metres

WEST, CENTRE, NORTH, EAST, SOUTH = (0, 100), (100, 100), (100, 200), (200, 100), (100, 0)
FAR_EAST, FORK, GARAGE = (300, 100), (100, 250), (100, 300)


def arcs_along(network, *path):
    nodes = [metres(*xy) for xy in network.node_xy]
    steps = [(nodes[tail], nodes[head]) for tail, head in zip(network.arc_tail, network.arc_head, strict=True)]
    return np.array([steps.index(step) for step in pairwise(path)])


@pytest.fixture
def town():
    town = Town()
    town.way(WEST, CENTRE, EAST, name="Main")
    town.way(EAST, FAR_EAST, name="Further")
    town.way(SOUTH, CENTRE, NORTH, name="Cross")
    town.way(NORTH, FORK, GARAGE, highway="service", service="driveway")
    town.way(FORK, (150, 250), highway="service", service="driveway")
    town.way(CENTRE, (0, 110), name="Sharp")
    town.way(FAR_EAST, (200, 110), name="Back")
    return town


@pytest.mark.parametrize(
    ("path", "kind", "delay_s", "penalty_s", "u_turns"),
    [
        ((CENTRE, EAST, FAR_EAST), TurnKind.BEND, 0, 0, 0),
        ((WEST, CENTRE, EAST), TurnKind.STRAIGHT, 1, 0, 0),
        ((WEST, CENTRE, SOUTH), TurnKind.NEAR_SIDE, 6, 0, 0),
        ((WEST, CENTRE, NORTH), TurnKind.ACROSS_TRAFFIC, 12, 0, 0),
        ((CENTRE, WEST, CENTRE), TurnKind.DEAD_END, 40, 70, 0),
        ((CENTRE, NORTH, CENTRE), TurnKind.DEAD_END, 40, 70, 0),
        ((FORK, GARAGE, FORK), TurnKind.IN_DRIVEWAY, 40, 300, 0),
        ((NORTH, FORK, NORTH), TurnKind.IN_DRIVEWAY, 40, 300, 0),
        ((WEST, CENTRE, WEST), TurnKind.QUIET_JUNCTION, 40, 90, 1),
        ((CENTRE, EAST, CENTRE), TurnKind.MID_STREET, 40, 300, 1),
        ((WEST, CENTRE, (0, 110)), TurnKind.HAIRPIN, 40, 600, 0),
        ((EAST, FAR_EAST, (200, 110)), TurnKind.FORCED_HAIRPIN, 40, 300, 0),
    ],
)
def test_a_turn_is_priced_and_counted_by_its_kind(town, path, kind, delay_s, penalty_s, u_turns):
    network = town.load()
    arcs = arcs_along(network, *path)
    turns = find_turns(network)
    turn = turns.between(*arcs)
    assert (turns.kind[turn], turns.delay_s[turn], turns.penalty_s[turn]) == (kind, delay_s, penalty_s)
    assert legal_moves(network).turns_along(arcs).is_u_turn.sum() == u_turns


def test_a_driveway_gives_room_to_turn_round(town):
    town.way(EAST, (200, 80), highway="service", service="driveway")
    network = town.load()
    turns = find_turns(network)
    assert turns.kind[turns.between(*arcs_along(network, CENTRE, EAST, CENTRE))] == TurnKind.AT_DRIVEWAY


@pytest.mark.parametrize(("policy", "is_legal"), [("avoid", True), ("allow", False), ("dead-ends", False)])
def test_a_cut_is_a_place_to_turn_round_only_at_a_price_or_if_it_is_a_yard(town, policy, is_legal):
    whole = town.load(u_turns=policy)
    (arc,) = arcs_along(whole, WEST, CENTRE)
    network = cut_segments(whole, {arc // 2: [0.5]}).network
    arcs = arcs_along(network, WEST, (50, 100), WEST)
    assert bool(list(legal_moves(network).passes(arcs.tolist()))) == is_legal
    turns = find_turns(network, Yards(dumps=list(network.cut_nodes)))
    assert turns.kind[turns.between(*arcs)] == TurnKind.YARD
