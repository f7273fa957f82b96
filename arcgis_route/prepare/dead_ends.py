"""Find the dead ends of a network: the streets, with their branches, that have one mouth and no loop."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import StreetNetwork


class Branch(NamedTuple):
    """One segment of a dead end."""

    arc: int  # along it, away from the mouth
    from_mouth_m: float  # to where the arc begins


@dataclass
class DeadEnd:
    mouth: int  # a node
    branches: list[Branch] = field(default_factory=list)  # the one at the mouth first


def short_dead_ends(network: StreetNetwork, is_street: Array, kept: list[int], longest_m: float) -> list[DeadEnd]:
    """The dead ends that leave a junction, and whose farthest point is within `longest_m` of it.

    Args:
        network: The streets.
        is_street: Marks the segments that count.
        kept: Segments that are part of no dead end, and neither are the streets that lead to them.
        longest_m: Measured along the streets.
    """
    tails = network.arc_tail.tolist()
    heads = network.arc_head.tolist()
    lengths_m = network.arc_column("length_m").tolist()
    arcs = np.flatnonzero(np.repeat(is_street, 2))
    arms = np.bincount(network.arc_tail[arcs], minlength=network.node_count)
    inward = _arcs_into_dead_ends(arcs.tolist(), tails, heads, set(kept))

    beyond_m: dict[int, float] = defaultdict(float)  # from each node to the farthest end behind it
    for arc in inward:
        beyond_m[tails[arc]] = max(beyond_m[tails[arc]], lengths_m[arc] + beyond_m[heads[arc]])

    dead_ends = []
    within: dict[int, tuple[DeadEnd, float]] = {}  # for a node: its dead end, and the metres from the mouth
    for arc in reversed(inward):
        if tails[arc] in within:
            dead_end, from_mouth_m = within[tails[arc]]
        elif arms[tails[arc]] > 2 and lengths_m[arc] + beyond_m[heads[arc]] <= longest_m:
            dead_end = DeadEnd(mouth=tails[arc])
            from_mouth_m = 0
            dead_ends.append(dead_end)
        else:
            continue
        dead_end.branches.append(Branch(arc, from_mouth_m))
        within[heads[arc]] = (dead_end, from_mouth_m + lengths_m[arc])
    return dead_ends


def _arcs_into_dead_ends(arcs: list[int], tails: list[int], heads: list[int], kept: set[int]) -> list[int]:
    """Strip the network of its ends, again and again. Each arc is listed after all those that lie behind it."""
    arriving = defaultdict(set)
    for arc in arcs:
        arriving[heads[arc]].add(arc)
    ends = [node for node, own in arriving.items() if len(own) == 1]
    stripped = []
    while ends:
        node = ends.pop()
        if not arriving[node]:  # its one segment was stripped from the other end
            continue
        (arc,) = arriving[node]
        if arc // 2 in kept:
            continue
        stripped.append(arc)
        arriving[node].clear()
        arriving[tails[arc]].remove(arc ^ 1)
        if len(arriving[tails[arc]]) == 1:
            ends.append(tails[arc])
    return stripped
