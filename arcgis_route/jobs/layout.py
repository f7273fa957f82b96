"""Lay a job's work out on the streets: what is to be served, from where, and what is out of reach."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted, distance
from arcgis_route.demand.attach import NO_SEGMENT, Attacher, Attachment
from arcgis_route.demand.choose import choose_demand, of_classes
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.extent import boundary_cuts, empty_stretch_cuts, is_inside
from arcgis_route.demand.heavy import heavy_cuts
from arcgis_route.demand.owners import owner_cuts
from arcgis_route.demand.points.locate import locate_points
from arcgis_route.demand.work import Work, length_work, measure_work
from arcgis_route.jobs.feasibility import check_amounts
from arcgis_route.jobs.inspection.periods import periods
from arcgis_route.jobs.job import Job
from arcgis_route.network.cut import Cuts, Pieces, cut_segments, vertex_positions
from arcgis_route.network.moves import Moves, legal_moves
from arcgis_route.network.reach import Start, middle_start, ranked_components, snap_start
from arcgis_route.network.street_network import STREET, StreetNetwork

_NOTABLE_MOVE_M, _NOTABLE_SKIP_M = 100, 10
_FAR_POINT_M = 50


@dataclass(frozen=True)
class Layout:
    """`moves.network` is the job's own copy, cut where the work, the boundary or the depot called for it."""

    moves: Moves
    component: int
    demand: Demand
    points: Attachment
    work: Work
    start: Start | None
    end: Start | None
    dump_nodes: list[int]
    route_time: float  # a rough guess at the work in one route
    notes: list[str]


def lay_out(network: StreetNetwork, job: Job, listener: Listener) -> Layout:
    boundary = _boundary(network, job.within)
    if boundary is not None:
        network = cut_segments(network, boundary_cuts(network, boundary)).network
    inside = is_inside(network, boundary)
    if job.classes or job.inspection:
        inside &= periods(network, job.inspection) > 0 if job.inspection else of_classes(network, job.classes)
    is_street = inside & ((network.column("role") == STREET) | bool(job.classes or job.inspection))
    if job.points:
        demand = locate_points(job.points, network, boundary, job.rates)
        network = replace(network, segments=network.segments.assign(demand=np.nan))
    else:
        street_m = network.column("length_m")[is_street].sum()
        demand = choose_demand(network, job.request.demand, boundary, street_m, job.rates)
    for message in demand.messages:
        listener(Progress(message))
    by_length = length_work(network, is_street, demand.kind) & inside
    attacher = Attacher(network, demand.spots, demand.streets, job.request.snap_distance)
    weights = np.where(by_length, network.column("length_m"), 0)
    weights += np.bincount(attacher.segment[attacher.segment != NO_SEGMENT], minlength=len(weights))
    if not weights.any():
        raise InputError(_no_work(network, job, demand, boundary))

    moves = legal_moves(network)
    component, start = _home(moves, weights, job)
    dumps = [snap_start(moves, np.array([component]), position, "--dump")[1] for position in job.dumps]
    end = snap_start(moves, np.array([component]), job.end, "--end")[1] if job.end else None
    is_reachable = moves.segments_in(component)
    if job.returns and not start:
        start = middle_start(network, is_reachable & (weights > 0))
        if job.inspection:
            listener(Progress("With no --depot, routes start near the middle, at {1:.5f},{0:.5f}".format(*start.xy)))
    moved = attacher.move_within_reach(is_reachable)
    draft = _Draft(network, attacher.attachment(), by_length, is_reachable, np.arange(len(weights)))
    notes = [*demand.notes, *_move_notes(job, start, end, dumps), *_notes(job, demand, draft, moved)]
    draft = draft.cut(empty_stretch_cuts(draft.network, draft.points))[0]
    if demand.current is not None:
        cuts, points = owner_cuts(draft.network, draft.points, demand.current, _by_kerb(draft.network, job))
        draft = replace(draft, points=points).cut(cuts)[0]

    work = draft.work(demand, job)
    if job.inspection:
        routes = job.inspection.crews * len(job.inspection.working)
    else:
        routes = check_amounts(job, work, draft.is_reachable[work.segment], demand)
        routes = len(job.drawn.names) if job.drawn else routes
    route_time = work.time[draft.is_reachable[work.segment]].sum() / routes
    longest = route_time if routes > 1 and not job.inspection else job.shift
    cuts, points = heavy_cuts(draft.network, work, draft.points, demand.amounts, job.piece_capacity, longest)
    cuts = {segment: marks for segment, marks in cuts.items() if draft.is_reachable[segment]}
    start, end = (site and _cut_at(draft, site, cuts) for site in (start, end))
    dumps = [_cut_at(draft, dump, cuts) for dump in dumps]
    draft, pieces = replace(draft, points=points).cut(cuts)

    dump_nodes = [_node_at(pieces, dump) for dump in dumps]
    ends = (_node_at(pieces, start), _node_at(pieces, end or start)) if start else None
    moves = legal_moves(draft.network, ends, dump_nodes, job.pricing.tariff)
    component = int(ranked_components(moves, draft.is_reachable.astype(float))[0])
    end, work = (end or start) if job.returns else None, draft.work(demand, job)
    return Layout(moves, component, demand, draft.points, work, start, end, dump_nodes, route_time, notes)


@dataclass(frozen=True)
class _Draft:
    """The network, and what must follow its segments through each round of cuts."""

    network: StreetNetwork
    points: Attachment
    by_length: Array
    is_reachable: Array
    origin: Array  # the segment before any of the cuts

    def cut(self, cuts: Cuts) -> tuple["_Draft", Pieces]:
        pieces, points = cut_segments(self.network, cuts), self.points
        segment, position = pieces.locate(points.segment.clip(0), points.position)
        points = replace(points, segment=np.where(points.segment == NO_SEGMENT, NO_SEGMENT, segment), position=position)
        marks = (values[pieces.parent] for values in (self.by_length, self.is_reachable, self.origin))
        return _Draft(pieces.network, points, *marks), pieces

    def work(self, demand: Demand, job: Job) -> Work:
        by_kerb = _by_kerb(self.network, job)
        return measure_work(self.network, self.by_length, by_kerb, self.points, demand.amounts, job.rates)


def _by_kerb(network: StreetNetwork, job: Job) -> Array:
    """The segments on which each side needs its own pass."""
    spares_walkers = job.request.sides == "auto" and job.name == "meters" and not network.travel.drives
    return (network.column("busy") & spares_walkers) | (job.request.sides == "each")


def _move_notes(job: Job, start: Start | None, end: Start | None, dumps: list[Start]) -> Iterator[str]:
    names = [job.start_option, "--end", *("--dump {},{}".format(*position) for position in job.dumps)]
    for name, site in zip(names, [start, end, *dumps], strict=True):
        if site and (site.moved_m > _NOTABLE_MOVE_M or site.skipped_m > _NOTABLE_SKIP_M):
            why = "; nearer ones are closed or cut off" if site.skipped_m > _NOTABLE_SKIP_M else ""
            yield f"{name} was moved {distance(site.moved_m)}, to a street that leads to the work{why}."


def _notes(job: Job, demand: Demand, draft: _Draft, moved: int) -> Iterator[str]:
    unused = {"kg_per_km"} if demand.kind != "length" else {"kg_per_point", "seconds_per_point"}
    if not job.rates.collects and np.nansum(draft.network.column("demand")):
        unused = set()
    for name in sorted(unused & job.request.model_fields_set):
        yield f"--{name.replace('_', '-')} has no effect, since the demand is taken from {demand.kind}."
    if moved:
        yield f"{counted(moved, 'point')} on streets out of reach: served from the nearest open street."
    if job.points and (far := int((draft.points.distance_m > _FAR_POINT_M).sum())):
        yield (
            f"{counted(far, 'point')} over {_FAR_POINT_M} m from the street: see distance_m in points.csv. "
            "The way there is not in the times."
        )


def _boundary(network: StreetNetwork, within: Any) -> Any:
    boundary = network.boundary
    if within is not None:
        boundary = within if boundary is None or boundary == within else boundary.intersection(within)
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
    if (network.column("demand") == 0).all():
        return f"The demand is 0 on every street of {network.source}. Give --points, or --field demand=none."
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


def _cut_at(draft: _Draft, start: Start, cuts: Cuts) -> Start:
    """Add a cut at the start's vertex, on whichever piece of its street now holds it."""
    network, candidates = draft.network, np.flatnonzero(draft.origin == start.segment)
    lines = network.column("geometry")
    segment = int(candidates[np.argmin(shapely.distance(lines[candidates], shapely.Point(start.xy)))])
    vertex = np.argmin(np.abs(shapely.get_coordinates(lines[segment]) - start.xy).sum(axis=1))
    cuts.setdefault(segment, []).append(float(vertex_positions(network, segment)[vertex]))
    return replace(start, segment=segment)


def _node_at(pieces: Pieces, start: Start) -> int:
    nodes = pieces.network.arc_tail.reshape(-1, 2)[pieces.parent == start.segment].ravel()
    return int(nodes[np.argmin(np.abs(pieces.network.node_xy[nodes] - start.xy).sum(axis=1))])
