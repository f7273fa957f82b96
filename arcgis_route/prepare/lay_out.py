"""From streets and a job's `Spec` to its `Workload`."""

from collections.abc import Iterator
from itertools import chain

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
from arcgis_route.prepare.cargo import Cargo, bulk
from arcgis_route.prepare.cargo_checks import check_cargo
from arcgis_route.prepare.draft import Draft
from arcgis_route.prepare.far_kerbs import FAR_KERB, far_kerbs
from arcgis_route.prepare.feasibility import check_amounts, check_trucks
from arcgis_route.prepare.paces import with_slowest_speeds
from arcgis_route.prepare.point_cargo import read_cargo
from arcgis_route.prepare.point_rules import read_point_rules
from arcgis_route.prepare.pull_out import pull_out, without_markers
from arcgis_route.prepare.rule_cuts import rule_cuts
from arcgis_route.prepare.selection import select_work
from arcgis_route.prepare.spec import Scope, Spec
from arcgis_route.prepare.workload import Workload

_FAR_POINT_M = 50


def lay_out(network: StreetNetwork, spec: Spec, listener: Listener) -> Workload:
    """Find the work, move the sites onto streets, and cut the streets so that each piece suits one route."""
    scope = spec.scope
    crews = spec.crews
    if not network.read_again or spec.day.has_one_size:
        check_trucks(crews, network.travel)
    point_rules, rule_notes = read_point_rules(scope.points, spec.day, crews.shift_s, crews.fleet)
    network, demand, attacher, by_length, weights = select_work(with_slowest_speeds(network), scope, listener)
    cargo, demand = read_cargo(scope.points, demand, crews.bodies, bool(by_length.any()))
    anchors = anchor_sites(legal_moves(network), spec, weights)
    moved_points = attacher.move_within_reach(anchors.is_reachable)
    draft = Draft.uncut(network, attacher.attachment(), by_length, anchors.is_reachable)
    notes = [
        *demand.notes,
        *rule_notes,
        *spec.sites.notes,
        *move_notes(anchors),
        *_unused_option_notes(scope, demand, network),
        *_stop_notes(spec, demand),
        *_point_notes(scope, draft, moved_points),
    ]
    real_demand = demand
    pull_outs = None
    if scope.pull_out_m:
        site_segments = [site.segment for site in (anchors.start, *anchors.of_site.values()) if site]
        draft, demand, pull_outs = pull_out(draft, demand, spec, site_segments)

    # Cut off the long stretches with no points, and part the points of today's different rounds and days.
    draft = draft.cut(empty_stretch_cuts(draft.network, draft.points))
    if (owners := scope.today.of_points(demand, draft.network)) is not None:
        cuts, points = owner_cuts(draft.network, draft.points, owners, draft.by_kerb(scope))
        draft = draft.cut(cuts, points)
    if point_rules or (cargo and cargo.has_specialists and scope.points):
        draft = draft.cut(*rule_cuts(draft, demand, point_rules, cargo, scope))

    # Cut the streets that are too heavy or too slow for one route, and those that hold a site.
    work = draft.work(demand, scope)
    route_count = _route_count(spec, work, draft, demand, cargo)
    route_time = work.time[draft.is_reachable[work.segment]].sum() / route_count
    longest = crews.shift if route_count == 1 or crews.repeats else route_time
    bulky, amounts = bulk(work, demand.amounts, cargo, crews.piece_capacity, crews.fewest_stops)
    cuts, points = heavy_cuts(draft.network, bulky, draft.points, amounts, crews.piece_capacity, longest)
    cuts = {segment: positions for segment, positions in cuts.items() if draft.is_reachable[segment]}
    start = draft.add_cut(anchors.start, cuts) if anchors.start else None
    placed = {site: draft.add_cut(anchor, cuts) for site, anchor in anchors.of_site.items()}
    end = placed[spec.sites.end] if spec.sites.end else start
    draft = draft.cut(cuts, points)

    site_nodes = {site: draft.node_at(anchor) for site, anchor in placed.items()}
    dump_nodes = [site_nodes[dump] for dump in spec.sites.dumps]
    base_nodes = [(site_nodes[base.start], site_nodes[base.end]) for base in spec.sites.bases]
    end_nodes = (draft.node_at(start), draft.node_at(end)) if start and end else None
    has_depot = spec.sites.start is not None and spec.sites.start.is_yard
    yards = Yards(dumps=dump_nodes, depots=[*end_nodes, *chain(*base_nodes)] if end_nodes and has_depot else ())
    moves = legal_moves(draft.network, end_nodes, yards, crews.pricing.tariff, base_nodes)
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
        site_nodes=site_nodes,
        point_rules=point_rules,
        cargo=cargo,
    )


def _route_count(spec: Spec, work: Work, draft: Draft, demand: Demand, cargo: Cargo | None) -> int:
    """About how many routes there will be. Work that cannot fit is refused here, before any search."""
    if spec.crews.repeats and spec.crews.known_routes:
        return spec.crews.known_routes
    can_be_served = draft.is_reachable[work.segment]
    if spec.scope.one_arm:
        can_be_served &= ~far_kerbs(draft.network, work)
        if not can_be_served.any():
            raise NoPlanError(f"All the work within reach is {FAR_KERB}. Leave out --one-arm, or check --driving-side.")
    least = check_amounts(spec, work, can_be_served, demand)
    return spec.crews.known_routes or max(least, check_cargo(spec, work, can_be_served, cargo))


def _unused_option_notes(scope: Scope, demand: Demand, network: StreetNetwork) -> Iterator[str]:
    streets_count_meters = not scope.rates.collects and np.nansum(network.column("demand"))
    if streets_count_meters or "customers" in network.segments:
        return
    unused = {"kg_per_point", "seconds_per_point"} if demand.kind == "length" else {"kg_per_km"}
    for keyword in sorted(unused & scope.given):
        yield f"{flag(keyword)} has no effect, since the demand is taken from {demand.kind}."


def _stop_notes(spec: Spec, demand: Demand) -> Iterator[str]:
    if spec.crews.fewest_stops and demand.kind == "length":
        yield "The limit on stops has no effect, since the demand is taken from length."


def _point_notes(scope: Scope, draft: Draft, moved_points: int) -> Iterator[str]:
    if moved_points:
        yield f"{counted(moved_points, 'point')} on streets out of reach: served from the nearest open street."
    far_points = int((draft.points.distance_m > _FAR_POINT_M).sum())
    if scope.points and far_points:
        yield (
            f"{counted(far_points, 'point')} over {_FAR_POINT_M} m from the street: see distance_m in points.csv. "
            "The way there is not in the times."
        )
