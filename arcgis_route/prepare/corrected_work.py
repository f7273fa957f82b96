"""What corrections do to a job's work: `skip` takes some away, `serve` adds some, and a closure strands some."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import counted
from arcgis_route.demand.attach import NO_SEGMENT, Attacher
from arcgis_route.demand.demand import Demand
from arcgis_route.network.corrections.rules import CLOSED, EACH_SIDE, SERVE, SKIP
from arcgis_route.network.street_network import Correction, StreetNetwork


class CorrectedAttacher(Attacher):
    """Moves no point off a street that a correction closes, and none onto a street that one skips."""

    def move_within_reach(self, is_reachable: Array) -> int:
        held = np.flatnonzero((self.segment != NO_SEGMENT) & self._network.under(CLOSED)[self.segment])
        closed_segments = self.segment[held]
        self.segment[held] = NO_SEGMENT
        moved = super().move_within_reach(is_reachable & ~self._network.under(SKIP))
        self.segment[held] = closed_segments
        return moved


def without_skipped_points(network: StreetNetwork, demand: Demand, attacher: Attacher) -> Demand:
    """Take the points off the streets that are skipped, and give each the reason."""
    reasons = demand.reasons.copy()
    for correction in network.corrections:
        if correction.rule == SKIP and not correction.is_lifted:
            is_skipped = np.isin(attacher.segment, correction.segments)
            reasons[is_skipped] = correction.as_reason("skipped")
            attacher.segment[is_skipped] = NO_SEGMENT
    return demand._replace(reasons=reasons)


def serving_only(network: StreetNetwork, is_inside: Array) -> StreetNetwork:
    """`serve` adds no work beyond the boundary, so that one layer can be used for each district of a city."""

    def clipped(correction: Correction) -> Correction:
        if correction.rule != SERVE or not correction.arcs:
            return correction
        arcs = tuple(arc for arc in correction.arcs if is_inside[arc // 2])
        return replace(correction, arcs=arcs, reason=correction.reason if arcs else "it lies outside the boundary")

    return replace(network, corrections=tuple(map(clipped, network.corrections)))


def weighed_by_points(network: StreetNetwork, is_added: Array) -> StreetNetwork:
    """Give the marked segments a demand of 0, so that their length adds no load to that of their points."""
    demand = network.column("demand")
    if not is_added.any():
        return network
    return replace(network, segments=network.segments.assign(demand=np.where(is_added & np.isnan(demand), 0, demand)))


def for_inspection(network: StreetNetwork, periods: Array, horizon: int) -> StreetNetwork:
    """An inspection has no kerbs, and each street in it needs a period.

    Args:
        network: The corrected streets.
        periods: The days between the inspections of each segment, or 0 if it is not due.
        horizon: The days in the calendar, which is the period of a `serve` street that has none.
    """
    corrections = tuple(
        replace(each, arcs=(), reason="it does not apply to an inspection") if each.rule == EACH_SIDE else each
        for each in network.corrections
    )
    network = replace(network, corrections=corrections)
    lacks_period = network.under(SERVE) & (periods == 0)
    if not lacks_period.any():
        return network
    note = (
        f"Some streets that corrections serve have no period from --every, and are due every {counted(horizon, 'day')}."
    )
    segments = network.segments.assign(every=np.where(lacks_period, horizon, periods).astype(float))
    return replace(network, segments=segments, notes=(*network.notes, note))
