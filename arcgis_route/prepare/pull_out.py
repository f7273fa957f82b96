"""Serve short dead ends on foot (--pull-out): their work moves to the street at their mouth.

Each dead end's points move there, with the time to walk to each and back. The dead end also gets a *marker*: one more
point at its mouth, which carries any work by length, and tells later which step serves it.
"""

from dataclasses import replace
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import LEFT, RIGHT, Attachment
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import LOAD, TIME, UNITS_PER_KG, Work
from arcgis_route.network.corrections.rules import SKIP
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.network.street_network import LANE, MINOR, STREET, StreetNetwork
from arcgis_route.prepare.dead_ends import DeadEnd, short_dead_ends
from arcgis_route.prepare.draft import Draft
from arcgis_route.prepare.spec import Spec

_HEAVIEST = 0.5  # of a truck's load: more cannot be carried out to one spot
_HEADING_M = 5
_COLUMNS = ["name", "length_m", "walk_s", "load", "points", "marker", "geometry"]


class PulledOut(NamedTuple):
    draft: Draft  # its points are followed by the markers
    demand: Demand  # likewise its `amounts`
    streets: gpd.GeoDataFrame  # a row for each segment with work that is served on foot, and the number of its `marker`


class _Mouth(NamedTuple):
    """Where a dead end's work is served."""

    segment: int
    position: float
    side: int


def pull_out(draft: Draft, demand: Demand, spec: Spec, site_segments: list[int]) -> PulledOut:
    """Move the work out of the short dead ends, and close those to through traffic so that trucks keep out."""
    network = draft.network
    is_street = draft.is_reachable & (network.column("role") != MINOR)
    work = draft.work(demand, spec.scope)
    loads = np.bincount(work.segment, work.load, len(is_street))
    dead_ends = [
        dead_end
        for dead_end in short_dead_ends(network, is_street, site_segments, spec.scope.pull_out_m)
        if loads[_segments(dead_end)].sum() <= _HEAVIEST * spec.crews.piece_capacity
    ]
    is_in_dead_end = np.zeros(len(is_street), bool)
    for dead_end in dead_ends:
        is_in_dead_end[_segments(dead_end)] = True
    has_frontage = np.isin(network.column("role"), (STREET, LANE))
    hosts = _hosts(network, is_street & has_frontage & ~is_in_dead_end & ~network.under(SKIP), work)

    mover = _Mover(draft, demand, work)
    is_on_foot = np.zeros(len(is_street), bool)
    for dead_end in dead_ends:
        if dead_end.mouth in hosts:
            mover.move(dead_end, _mouth(network, dead_end, hosts[dead_end.mouth]))
            is_on_foot[_segments(dead_end)] = True

    segments = network.segments.assign(local_only=network.column("local_only") | is_on_foot)
    draft = replace(
        draft,
        network=replace(network, segments=segments),
        points=mover.points(),
        by_length=draft.by_length & ~is_on_foot,
    )
    streets = gpd.GeoDataFrame(pd.DataFrame(mover.streets, columns=_COLUMNS), geometry="geometry")
    return PulledOut(draft, demand._replace(amounts=mover.amounts()), streets)


def without_markers(points: Attachment, work: Work, point_count: int) -> tuple[Attachment, Work, Array]:
    """The real points and their work alone, and the row of the work at each marker."""
    marker_rows = work.row_of_point[point_count:]
    real = slice(point_count)
    points = Attachment(points.segment[real], points.position[real], points.side[real], points.distance_m[real])
    counts = work.points - np.bincount(marker_rows, minlength=len(work))
    return points, replace(work, points=counts, row_of_point=work.row_of_point[real]), marker_rows


def _segments(dead_end: DeadEnd) -> list[int]:
    return [branch.arc // 2 for branch in dead_end.branches]


def _hosts(network: StreetNetwork, may_host: Array, work: Work) -> dict[int, int]:
    """For each node, the arc from it whose street best takes on more work: one that has work, and then a short one."""
    arcs = np.flatnonzero(np.repeat(may_host, 2))
    has_work = np.isin(arcs // 2, work.segment)
    best_last = arcs[np.lexsort((-network.arc_column("length_m")[arcs], has_work))]
    return dict(zip(network.arc_tail[best_last].tolist(), best_last.tolist(), strict=True))


def _mouth(network: StreetNetwork, dead_end: DeadEnd, host_arc: int) -> _Mouth:
    """The work goes to the kerb that the dead end opens onto; on a one-way street, to the one beside the truck."""
    segment = host_arc // 2
    is_at_end = host_arc % 2 == 1
    is_open_along, is_open_against = network.arc_open[2 * segment : 2 * segment + 2]
    if is_open_along and is_open_against:
        host_east, host_north = _heading(network, host_arc)
        east, north = _heading(network, dead_end.branches[0].arc)
        is_left_of_arc = host_east * north > host_north * east
        is_left = is_left_of_arc != is_at_end
    else:
        is_left = (network.travel.driving_side == "left") == is_open_along
    return _Mouth(segment, float(is_at_end), LEFT if is_left else RIGHT)


def _heading(network: StreetNetwork, arc: int) -> Array:
    line = network.lines_m[arc // 2]
    line = shapely.reverse(line) if arc % 2 else line
    start, ahead = shapely.get_coordinates(shapely.line_interpolate_point(line, [0, _HEADING_M]))
    return ahead - start


class _Mover:
    """Moves the work of one dead end after another, and keeps what results."""

    def __init__(self, draft: Draft, demand: Demand, work: Work) -> None:
        self._draft = draft
        self._work_loads = np.bincount(work.segment, work.load, len(draft.by_length)).astype(np.int64)
        self._points_on = pd.Series(draft.points.segment).groupby(draft.points.segment).indices
        self._places = np.column_stack([draft.points.segment, draft.points.position, draft.points.side])
        self._amounts = demand.amounts.copy()
        self._markers: list[_Mouth] = []
        self._marker_amounts: list[Array] = []
        self.streets: list[dict[str, object]] = []

    def move(self, dead_end: DeadEnd, mouth: _Mouth) -> None:
        network = self._draft.network
        marker = np.zeros(2, np.int64)
        rows = []
        for arc, from_mouth_m in dead_end.branches:
            segment = arc // 2
            own = self._points_on.get(segment, np.empty(0, np.int64))
            is_by_length = self._draft.by_length[segment]
            if not len(own) and not is_by_length:
                continue
            length_m = network.column("length_m")[segment]
            positions = self._draft.points.position[own]
            along_m = length_m * (1 - positions if arc % 2 else positions)
            point_walks = self._there_and_back(from_mouth_m + along_m)
            street_walk = self._there_and_back(np.array(length_m if is_by_length else 0))
            marker[LOAD] += self._work_loads[segment] - self._amounts[own, LOAD].sum()
            marker[TIME] += street_walk
            self._amounts[own, TIME] += point_walks
            self._places[own] = mouth
            rows.append(
                {
                    "name": network.column("name")[segment],
                    "length_m": length_m,
                    "walk_s": (point_walks.sum() + street_walk) / TICKS_PER_S,
                    "load": self._work_loads[segment] / UNITS_PER_KG,
                    "points": len(own),
                    "marker": len(self._markers),
                    "geometry": network.column("geometry")[segment],
                }
            )
        if rows:
            self.streets += rows
            self._markers.append(mouth)
            self._marker_amounts.append(marker)

    def points(self) -> Attachment:
        segment, position, side = np.vstack([self._places, *self._markers]).T
        distance_m = np.append(self._draft.points.distance_m, np.zeros(len(self._markers)))
        return Attachment(segment.astype(np.int64), position, side.astype(np.int64), distance_m)

    def amounts(self) -> Array:
        return np.vstack([self._amounts, *self._marker_amounts])

    def _there_and_back(self, metres: Array) -> Array:
        return ticks(2 * metres / self._draft.network.travel.walk_speed * 3.6)
