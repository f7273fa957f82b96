"""Rows of work that are served in one go, and in which directions."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, RIGHT
from arcgis_route.network.street_network import STREET
from arcgis_route.prepare.cargo import bulk
from arcgis_route.prepare.workload import Workload

_BLOCK_SHARE = 0.05  # of a route's time or a truck's load
_FEWEST_TO_JOIN = 200  # rows of work; with fewer, joining would not speed the search


class Joining(Enum):
    """Driveways and paths cut the street between two junctions into many segments. Are they one task?"""

    NEVER = auto()
    FOR_SPEED = auto()  # up to a small share of a route, and only where there is much work
    ALWAYS = auto()


class Visit(NamedTuple):
    row: int  # of the work
    arc: int  # along which it is served


class Mode(NamedTuple):
    """One direction of serving a block."""

    visits: list[Visit]
    entry: int
    exit: int
    cost: int
    time: int

    @property
    def arcs(self) -> list[int]:
        return [visit.arc for visit in self.visits]


def allowed_directions(workload: Workload) -> list[list[bool]]:
    """For each row of the work: may it be served along the segment, and against it?"""
    network = workload.network
    work = workload.work
    allowed = workload.arcs_in_reach.reshape(-1, 2)[work.segment]
    if network.travel.drives:
        # On a two-way street a truck serves the kerb beside it; on a one-way street, either kerb.
        near_side = RIGHT if network.travel.driving_side == "right" else LEFT
        is_two_way = (network.column("forward") & network.column("backward"))[work.segment]
        is_bound = is_two_way & (work.side != BOTH)
        allowed &= ~is_bound[:, None] | np.column_stack([work.side == near_side, work.side != near_side])
        if workload.spec.scope.one_arm:
            allowed[workload.is_far_kerb] = False
    return allowed.tolist()


def find_blocks(
    workload: Workload, joining: Joining, allowed: list[list[bool]], owners: Array | None
) -> Iterator[list[Visit]]:
    """Runs of work between street junctions, each directed so that a single kerb is on its right."""
    work = workload.work
    is_joined = joining is Joining.ALWAYS or (joining is Joining.FOR_SPEED and len(work) >= _FEWEST_TO_JOIN)
    onward = _onward_arcs(workload) if is_joined else {}
    largest_share = math.inf if joining is Joining.ALWAYS else _BLOCK_SHARE
    crews = workload.spec.crews
    bulky, _ = bulk(work, workload.demand.amounts, workload.cargo, crews.piece_capacity, crews.fewest_stops)
    shares = np.maximum(work.time / workload.route_time, bulky.load / crews.piece_capacity).tolist()
    own_arcs = np.where(work.side == LEFT, 2 * work.segment + 1, 2 * work.segment).tolist()
    row_on = {arc: row for row, arc in enumerate(own_arcs)}
    row_on |= {own_arcs[row] + 1: row for row in np.flatnonzero(work.side == BOTH).tolist()}
    is_waiting = [any(directions) for directions in allowed]

    def suits(first: Visit, other: Visit) -> bool:
        if owners is not None and owners[other.row] != owners[first.row]:
            return False
        is_drawn_alike = other.arc % 2 == first.arc % 2
        return allowed[other.row] == (allowed[first.row] if is_drawn_alike else allowed[first.row][::-1])

    for row, arc in enumerate(own_arcs):
        if not is_waiting[row]:
            continue
        is_waiting[row] = False
        first = Visit(row, arc)
        share = shares[row]
        ahead: list[Visit] = []
        behind: list[Visit] = []
        for grown, arcs in ((ahead, _arcs_after(arc, onward)), (behind, _arcs_before(arc, onward))):
            for next_arc in arcs:
                other = row_on.get(next_arc)
                if other is None or not is_waiting[other] or share + shares[other] > largest_share:
                    break
                if not suits(first, Visit(other, next_arc)):
                    break
                is_waiting[other] = False
                share += shares[other]
                grown.append(Visit(other, next_arc))
        yield [*reversed(behind), first, *ahead]


def _arcs_after(arc: int, onward: dict[int, int]) -> Iterator[int]:
    while arc in onward:
        arc = onward[arc]
        yield arc


def _arcs_before(arc: int, onward: dict[int, int]) -> Iterator[int]:
    return (opposite ^ 1 for opposite in _arcs_after(arc ^ 1, onward))


def _onward_arcs(workload: Workload) -> dict[int, int]:
    """The arc that follows each arc, where no third street and no third piece of work meets them."""
    network = workload.network
    counts = (network.column("role") == STREET) & network.is_open
    counts[workload.work.segment] = True
    arcs = np.flatnonzero(np.repeat(counts, 2))
    tails = network.arc_tail[arcs]
    arcs = arcs[np.bincount(tails)[tails] == 2]
    pairs = arcs[np.argsort(network.arc_tail[arcs], kind="stable")].reshape(-1, 2)  # the two that leave each node
    return dict(zip((pairs ^ 1).ravel().tolist(), pairs[:, ::-1].ravel().tolist(), strict=True))
