"""From streets and a job's `Spec` to its `Workload`."""

from collections.abc import Iterator

import numpy as np

from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.options import flag
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import counted
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.extent import empty_stretch_cuts
from arcgis_route.demand.heavy import heavy_cuts
from arcgis_route.demand.owners import owner_cuts
from arcgis_route.demand.work import Work
from arcgis_route.network.moves import legal_moves
from arcgis_route.network.reach import ranked_components
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.turns import Yards
from arcgis_route.prepare.anchors import anchor_sites, move_notes
from arcgis_route.prepare.draft import Draft
from arcgis_route.prepare.far_kerbs import FAR_KERB, far_kerbs
from arcgis_route.prepare.feasibility import check_amounts, check_trucks
from arcgis_route.prepare.pull_out import pull_out, without_markers
from arcgis_route.prepare.selection import select_work
from arcgis_route.prepare.spec import Scope, Spec
from arcgis_route.prepare.workload import Workload

_FAR_POINT_M = 50


def lay_out(network: StreetNetwork, spec: Spec, listener: Listener) -> Workload:
    """Find the work, move the sites onto streets, and cut the streets so that each piece suits one route."""
    scope = spec.scope
    crews = spec.crews
    check_trucks(crews, network.travel)
    network, demand, attacher, by_length, weights = select_work(network, scope, listener)
    anchors = anchor_sites(legal_moves(network), spec.sites, weights)
    moved_points = attacher.move_within_reach(anchors.is_reachable)
    draft = Draft.uncut(network, attacher.attachment(), by_length, anchors.is_reachable)
    notes = [
        *demand.notes,
        *move_notes(spec.sites, anchors),
        *_unused_option_notes(scope, demand, network),
        *_point_notes(scope, draft, moved_points),
    ]
    real_demand = demand
    pull_outs = None
    if scope.pull_out_m:
        site_segments = [site.segment for site in (anchors.start, anchors.end, *anchors.dumps) if site]
        draft, demand, pull_outs = pull_out(draft, demand, spec, site_segments)

    # Cut off the long stretches with no points, and part the points of today's different rounds and days.
    draft = draft.cut(empty_stretch_cuts(draft.network, draft.points))
    if (owners := scope.today.of_points(demand, draft.network)) is not None:
        cuts, points = owner_cuts(draft.network, draft.points, owners, draft.by_kerb(scope))
        draft = draft.cut(cuts, points)

    # Cut the streets that are too heavy or too slow for one route, and those that hold a site.
    work = draft.work(demand, scope)
    route_count = _route_count(spec, work, draft, demand)
    route_time = work.time[draft.is_reachable[work.segment]].sum() / route_count
    longest = crews.shift if route_count == 1 or crews.repeats else route_time
    cuts, points = heavy_cuts(draft.network, work, draft.points, demand.amounts, crews.piece_capacity, longest)
    cuts = {segment: positions for segment, positions in cuts.items() if draft.is_reachable[segment]}
    start = draft.add_cut(anchors.start, cuts) if anchors.start else None
    end = draft.add_cut(anchors.end, cuts) if anchors.end else start
    dumps = [draft.add_cut(dump, cuts) for dump in anchors.dumps]
    draft = draft.cut(cuts, points)

    dump_nodes = [draft.node_at(dump) for dump in dumps]
    end_nodes = (draft.node_at(start), draft.node_at(end)) if start and end else None
    has_depot = spec.sites.start is not None and spec.sites.start.is_yard
    yards = Yards(dumps=dump_nodes, depots=end_nodes if end_nodes and has_depot else ())
    moves = legal_moves(draft.network, end_nodes, yards, crews.pricing.tariff)
    components = ranked_components(moves, draft.is_reachable.astype(float)).tolist()
    points, work, marker_rows = without_markers(draft.points, draft.work(demand, scope), len(real_demand.points))
    if pull_outs is not None:
        pull_outs = pull_outs.assign(row=marker_rows[pull_outs["marker"].to_numpy(np.int64)])
    return Workload(
        spec=spec,
        moves=moves,
        components=tuple(components if spec.sites.in_every_part else components[:1]),
        demand=real_demand,
        points=points,
        work=work,
        start=start,
        end=end if spec.sites.returns else None,
        dump_nodes=dump_nodes,
        route_time=route_time,
        pull_outs=pull_outs,
        notes=notes,
    )


def _route_count(spec: Spec, work: Work, draft: Draft, demand: Demand) -> int:
    """About how many routes there will be. Work that cannot fit is refused here, before any search."""
    if spec.crews.repeats and spec.crews.known_routes:
        return spec.crews.known_routes
    can_be_served = draft.is_reachable[work.segment]
    if spec.scope.one_arm:
        can_be_served &= ~far_kerbs(draft.network, work)
        if not can_be_served.any():
            raise NoPlanError(f"All the work within reach is {FAR_KERB}. Leave out --one-arm, or check --driving-side.")
    least = check_amounts(spec, work, can_be_served, demand)
    return spec.crews.known_routes or least


def _unused_option_notes(scope: Scope, demand: Demand, network: StreetNetwork) -> Iterator[str]:
    streets_count_meters = not scope.rates.collects and np.nansum(network.column("demand"))
    if streets_count_meters or "customers" in network.segments:
        return
    unused = {"kg_per_point", "seconds_per_point"} if demand.kind == "length" else {"kg_per_km"}
    for keyword in sorted(unused & scope.given):
        yield f"{flag(keyword)} has no effect, since the demand is taken from {demand.kind}."


def _point_notes(scope: Scope, draft: Draft, moved_points: int) -> Iterator[str]:
    if moved_points:
        yield f"{counted(moved_points, 'point')} on streets out of reach: served from the nearest open street."
    far_points = int((draft.points.distance_m > _FAR_POINT_M).sum())
    if scope.points and far_points:
        yield (
            f"{counted(far_points, 'point')} over {_FAR_POINT_M} m from the street: see distance_m in points.csv. "
            "The way there is not in the times."
        )
