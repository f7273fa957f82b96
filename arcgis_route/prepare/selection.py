"""Which streets and points are a job's work."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import distance
from arcgis_route.demand.attach import NO_SEGMENT, Attacher
from arcgis_route.demand.choose import choose_demand
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.extent import boundary_cuts, is_inside
from arcgis_route.demand.points.locate import locate_points
from arcgis_route.demand.work import length_work, with_customers
from arcgis_route.network.corrections.rules import SERVE, SKIP
from arcgis_route.network.cut import cut_segments
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.prepare.chosen_streets import ChoosingAttacher, as_typed, choose_streets
from arcgis_route.prepare.corrected_work import (
    serving_only,
    weighed_by_points,
    without_skipped_points,
)
from arcgis_route.prepare.spec import Scope


class Selection(NamedTuple):
    network: StreetNetwork  # cut at the boundary
    demand: Demand
    attacher: Attacher  # holds each point's street
    by_length: Array  # marks the segments that are work whether or not they have points
    weights: Array  # a rough amount of work on each segment: its metres of work plus its points


def select_work(network: StreetNetwork, scope: Scope, listener: Listener) -> Selection:
    boundary = _boundary(network, scope.within)
    if boundary is not None:
        network = cut_segments(network, boundary_cuts(network, boundary)).network
    is_wanted = is_inside(network, boundary)
    network = serving_only(network, is_wanted)
    if scope.picks:
        is_wanted &= scope.picks(network)
        is_street = is_wanted
    else:
        is_street = is_wanted & (network.column("role") == STREET)

    if scope.points:
        demand = locate_points(scope.points, network, boundary, scope.rates)
        network = replace(
            network, segments=network.segments.assign(demand=np.nan).drop(columns="customers", errors="ignore")
        )
    else:
        street_m = network.column("length_m")[is_street].sum()
        demand = choose_demand(network, scope.demand, boundary, street_m, scope.rates)
        network = with_customers(network, scope.rates)
    for message in demand.messages:
        listener(Progress(message))

    attacher = ChoosingAttacher(network, demand.spots, demand.streets, scope.snap_distance_m)
    demand = without_skipped_points(network, demand, attacher)
    if scope.serve:
        choice = choose_streets(network, scope.serve)
        is_wanted = is_wanted & choice.is_chosen
        is_street = is_wanted & (is_street | choice.is_outright)
        demand = attacher.keep_to(choice.is_chosen | network.under(SERVE), demand, scope.serve)
        listener(Progress(_what_is_chosen(network, scope, is_wanted, is_street)))
    point_counts = np.bincount(attacher.segment[attacher.segment != NO_SEGMENT], minlength=len(is_wanted))
    is_added = network.under(SERVE)
    by_length = length_work(network, is_street, demand.kind) & is_wanted
    by_length = (by_length | is_added) & ~network.under(SKIP)
    network = weighed_by_points(network, is_added & (point_counts > 0))
    weights = np.where(by_length, network.column("length_m"), 0) + point_counts
    if not weights.any():
        raise InputError(_why_no_work(network, scope, demand, boundary))
    return Selection(network, demand, attacher, by_length, weights)


def _what_is_chosen(network: StreetNetwork, scope: Scope, is_chosen: Array, is_street: Array) -> str:
    length_m = network.column("length_m")
    message = f"{as_typed(scope.serve)} chooses {distance(length_m[is_chosen].sum())} of street."
    if other_m := length_m[is_chosen & ~is_street].sum():
        message += f" Of that, {distance(other_m)} is of classes that are not served by length."
    return message


def _boundary(network: StreetNetwork, within: shapely.Geometry | None) -> shapely.MultiPolygon | None:
    """What lies in both the area that the streets were read for and the job's own polygon."""
    boundary = network.boundary
    if boundary is None:
        boundary = within
    elif within is not None and boundary != within:
        boundary = boundary.intersection(within)
    if boundary is None:
        return None
    # Polygons that merely touch intersect in lines and points.
    boundary = shapely.MultiPolygon([part for part in shapely.get_parts(boundary) if part.area])
    shapely.prepare(boundary)
    return boundary


def _why_no_work(network: StreetNetwork, scope: Scope, demand: Demand, boundary: shapely.Geometry | None) -> str:
    if scope.serve:
        work = demand.kind if len(demand.points) else "work"
        return f"The streets that {as_typed(scope.serve)} chooses have no {work} in the area. Choose others."
    if network.under(SKIP).any():
        return "No work is left once the corrections' `skip` is applied. Check what they cover, and the area."
    if len(demand.points):
        return (
            f"None of the {demand.kind} is within {distance(scope.snap_distance_m)} of a street. "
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
