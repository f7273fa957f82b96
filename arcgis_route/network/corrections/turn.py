"""The turn that a line is drawn through."""

from itertools import pairwise

from arcgis_route.network.corrections.streets import Streets, degrees_between
from arcgis_route.network.corrections.trace import Chain
from arcgis_route.network.street_network import ArcPath

_STRAIGHT_DEGREES = 30
_HOOK_M = 8  # less of a street at a line's end is a slip, even round a corner
_OVERSHOOT_M = 20  # and so is this much, straight on


def turn_of(streets: Streets, chains: list[Chain]) -> ArcPath:
    """The arcs from just before the line's first turn to just after its last, or none if it passes no node.

    How far the line runs up to the turn must not matter: a longer path would ban the turn only for those who come
    all that way. A line with no turn forbids going straight over the junctions that it passes.
    """
    if len(chains) != 1:
        return ()
    arcs = _trimmed(chains[0], _HOOK_M)
    turns = [index for index, pair in enumerate(pairwise(arcs)) if _is_turn(streets, *pair)]
    if not turns:
        arcs = _trimmed(chains[0], _OVERSHOOT_M)
        junctions = [index for index, pair in enumerate(pairwise(arcs)) if _is_junction(streets, *pair)]
        turns = junctions or list(range(len(arcs) - 1))
    return tuple(arcs[turns[0] : turns[-1] + 2]) if turns else ()


def _trimmed(chain: Chain, slip_m: float) -> list[int]:
    """The arcs without those at the ends that the line barely enters. Two are always kept."""
    stretches = list(chain)
    for end in sorted((0, -1), key=lambda end: chain[end].length_m):
        if len(stretches) > 2 and chain[end].length_m < slip_m:
            del stretches[end]
    return [stretch.arc for stretch in stretches]


def _is_junction(streets: Streets, source: int, target: int) -> bool:
    """A street that only passes a driveway has no junction there."""
    onward = streets.onward(source)
    if streets.is_minor[source // 2] or streets.is_minor[target // 2]:
        return len(onward) > 2
    return len(streets.proper(onward)) > 2


def _is_turn(streets: Streets, source: int, target: int) -> bool:
    if target == source ^ 1:
        return True
    degrees = degrees_between(-streets.setting_off(source ^ 1), streets.setting_off(target))
    return bool(degrees > _STRAIGHT_DEGREES) and _is_junction(streets, source, target)
