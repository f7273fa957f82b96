"""Lay a job's work out on the streets: what is to be served, from where, and what is out of reach."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from arcgis_route.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attacher, Attachment
from arcgis_route.demand.choose import Demand, choose_demand
from arcgis_route.demand.extent import boundary_cuts, empty_stretch_cuts, is_inside
from arcgis_route.demand.heavy import heavy_cuts
from arcgis_route.demand.work import Work, measure_work
from arcgis_route.errors import InputError, NoPlanError
from arcgis_route.jobs.feasibility import check_amounts
from arcgis_route.jobs.job import Job
from arcgis_route.network.cut import Cuts, Pieces, cut_segments, vertex_positions
from arcgis_route.network.moves import Moves, legal_moves
from arcgis_route.network.polygons import read_polygon
from arcgis_route.network.reach import Start, ranked_components, snap_start
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.progress import Listener, Progress
from arcgis_route.wording import counted, distance

_NOTABLE_MOVE_M, _NOTABLE_SKIP_M = 100, 10


@dataclass(frozen=True)
class Layout:
    """`moves.network` is the job's own copy, cut where the work, the boundary or the depot called for it."""

    moves: Moves
    component: int
    demand: Demand
    points: Attachment
    work: Work
    start: Start | None
    route_time: float  # a rough guess at the work in one route
    notes: list[str]


def lay_out(network: StreetNetwork, job: Job, listener: Listener) -> Layout:
    boundary = _boundary(network, job.within)
    if boundary is not None:
        network = cut_segments(network, boundary_cuts(network, boundary)).network
    is_street = (network.column("role") == STREET) & is_inside(network, boundary)
    demand = choose_demand(network, job.request.demand, boundary, network.column("length_m")[is_street].sum())
    if demand.message:
        listener(Progress(demand.message))
    notes = [demand.warning] if demand.warning else []
    unused = {"kg_per_point", "seconds_per_point"} if demand.kind == "length" else {"kg_per_km"}
    for name in sorted(unused & job.request.model_fields_set):
        notes.append(f"--{name.replace('_', '-')} has no effect, since the demand is taken from {demand.kind}.")
    by_length, by_kerb = is_street & (demand.kind == "length"), job.request.sides == "each"
    attacher = Attacher(network, demand.points, job.request.snap_distance)
    weights = by_length * network.column("length_m")
    weights += np.bincount(attacher.segment[attacher.segment != NO_SEGMENT], minlength=len(weights))
    if not weights.any():
        raise InputError(_no_work(network, job, demand, boundary))

    moves = legal_moves(network)
    component, start = _home(moves, weights, job)
    if start and (start.moved_m > _NOTABLE_MOVE_M or start.skipped_m > _NOTABLE_SKIP_M):
        why = "; nearer ones are closed or cut off" if start.skipped_m > _NOTABLE_SKIP_M else ""
        notes.append(
            f"{job.start_option} was moved {distance(start.moved_m)}, to a street that leads to the work{why}."
        )
    is_reachable = moves.segments_in(component)
    if moved := attacher.move_within_reach(is_reachable):
        notes.append(f"{counted(moved, 'point')} on streets out of reach: served from the nearest open street.")
    points = attacher.attachment()

    pieces = cut_segments(network, empty_stretch_cuts(network, points))
    network, points = pieces.network, _relocate(points, pieces)
    by_length, is_reachable = by_length[pieces.parent], is_reachable[pieces.parent]
    work = measure_work(network, by_length, points, job.rates, by_kerb)
    routes = check_amounts(job, work, is_reachable[work.segment])
    route_time = work.time[is_reachable[work.segment]].sum() / routes
    cuts, points = heavy_cuts(network, work, points, job.rates, job.capacity, route_time if routes > 1 else job.shift)
    cuts = {segment: marks for segment, marks in cuts.items() if is_reachable[segment]}
    if start:
        start = _cut_at(network, start, np.flatnonzero(pieces.parent == start.segment), cuts)
    pieces = cut_segments(network, cuts)
    network, points = pieces.network, _relocate(points, pieces)
    work = measure_work(network, by_length[pieces.parent], points, job.rates, by_kerb)

    moves = legal_moves(network, _node_at(pieces, start) if start else None)
    component = int(ranked_components(moves, is_reachable[pieces.parent].astype(float))[0])
    return Layout(moves, component, demand, points, work, start, route_time, notes)


def _boundary(network: StreetNetwork, within: Any) -> Any:
    boundary = network.boundary
    if within is not None:
        polygon = read_polygon(within)
        boundary = polygon if boundary is None else boundary.intersection(polygon)
    if boundary is None:
        return None
    # Polygons that merely touch intersect in lines and points.
    boundary = shapely.MultiPolygon([part for part in shapely.get_parts(boundary) if part.area])
    shapely.prepare(boundary)
    return boundary


def _no_work(network: StreetNetwork, job: Job, demand: Demand, boundary: Any) -> str:
    if len(demand.points):
        return (
            f"None of the {demand.kind} is within {distance(job.request.snap_distance)} of a street. "
            "Raise --snap-distance, or use --demand length."
        )
    if boundary is None:
        return f"{network.source} has only paths, service roads and motorways, and no street to serve. Check the area."
    extent = ",".join(f"{value:.4f}" for value in network.segments.total_bounds)
    return (
        f"No street to serve lies inside the boundary. The streets span {extent} (west,south,east,north): "
        "check --within or --bbox, and that longitude and latitude are not swapped."
    )


def _home(moves: Moves, weights: Array, job: Job) -> tuple[int, Start | None]:
    ranked = ranked_components(moves, weights)
    if not len(ranked):
        raise NoPlanError(
            "No street with work can be both entered and left. `arcgis-route network` shows why; "
            "a wider extract, --private-roads or a freer --u-turns may help."
        )
    return snap_start(moves, ranked, job.start, job.start_option) if job.start else (int(ranked[0]), None)


def _relocate(points: Attachment, pieces: Pieces) -> Attachment:
    segment, position = pieces.locate(points.segment.clip(0), points.position)
    return replace(points, segment=np.where(points.segment == NO_SEGMENT, NO_SEGMENT, segment), position=position)


def _cut_at(network: StreetNetwork, start: Start, candidates: Array, cuts: Cuts) -> Start:
    """Add a cut at the start's vertex, on whichever piece of its street now holds it."""
    lines = network.column("geometry")
    segment = int(candidates[np.argmin(shapely.distance(lines[candidates], shapely.Point(start.xy)))])
    vertex = np.argmin(np.abs(shapely.get_coordinates(lines[segment]) - start.xy).sum(axis=1))
    cuts.setdefault(segment, []).append(float(vertex_positions(network, segment)[vertex]))
    return replace(start, segment=segment)


def _node_at(pieces: Pieces, start: Start) -> int:
    nodes = pieces.network.arc_tail.reshape(-1, 2)[pieces.parent == start.segment].ravel()
    return int(nodes[np.argmin(np.abs(pieces.network.node_xy[nodes] - start.xy).sum(axis=1))])
