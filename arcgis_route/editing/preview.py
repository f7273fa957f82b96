"""What a move would do to the routes that lose the work, and to each of those that might take it."""

import numpy as np
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.limits import SHIFT, broken_limits
from arcgis_route.editing.moving import Transfer
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.editing.view import Figures
from arcgis_route.model.solution import Route
from arcgis_route.network.moves import TICKS_PER_S

_NEIGHBOURS = 3  # routes that are always offered, if there are so many
_MOST_NEIGHBOURS = 6
_ADJOINING_M = 150  # any route with work this near is offered too


class Offer(Figures):
    """A route as it would be after the move."""

    route: str | None  # None for a new one
    duration_s: float
    load: float
    fullest_trip: float
    change_s: float
    broken: tuple[str, ...]  # the limits that it would break
    is_gone: bool  # whether it would have no work left


class Preview(Figures):
    segments: list[str]  # those that would move
    length_m: float
    service_s: float
    load: float
    points: int
    sources: list[Offer]  # the routes that have the work now, without it
    offers: list[Offer]  # the routes that might take it, with it: the best first, and a new route last


def neighbours(state: State, tasks: Array) -> list[NamedRoute]:
    """The unlocked routes that have other work near these tasks, and do not have them all already."""
    positions = state.ground.problem.positions
    assert positions is not None
    apart_m = KDTree(positions[tasks]).query(positions[: len(state.owners)])[0]
    apart_m[tasks] = np.inf
    routes = [route for route in state.routes if not route.is_locked and not np.isin(tasks, route.tasks).all()]
    routes.sort(key=lambda route: apart_m[route.tasks].min())
    adjoining = [route for route in routes[_NEIGHBOURS:] if apart_m[route.tasks].min() <= _ADJOINING_M]
    return [*routes[:_NEIGHBOURS], *adjoining][:_MOST_NEIGHBOURS]


def preview_of(state: State, transfer: Transfer, takers: list[NamedRoute | None]) -> Preview:
    """Among the takers, None stands for a new route."""
    ground = state.ground
    work = ground.workload.work
    network = ground.workload.network
    rows = ground.row_of_task[transfer.tasks]
    segments = np.unique(work.segment[rows])
    givers = [giver for giver in transfer.givers if [giver] != takers]
    offers = [_offer(ground, taker, transfer.taken_by(taker)) for taker in takers]
    return Preview(
        segments=network.column("segment")[segments].tolist(),
        length_m=round(float(network.column("length_m")[segments].sum()), 2),
        service_s=int(work.time[rows].sum()) / TICKS_PER_S,
        load=int(work.load[rows].sum()) / UNITS_PER_KG,
        points=int(work.points[rows].sum()),
        sources=[_offer(ground, giver, transfer.left_to(giver)) for giver in givers],
        offers=sorted(offers, key=_standing),
    )


def _standing(offer: Offer) -> tuple[bool, bool, bool, float]:
    return offer.route is None, bool(set(offer.broken) - {SHIFT}), bool(offer.broken), offer.change_s


def _offer(ground: Ground, before: NamedRoute | None, after: Route | None) -> Offer:
    name = before.name if before else None
    before_s = before.itinerary.duration_s if before else 0
    if after is None:
        return Offer(route=name, duration_s=0, load=0, fullest_trip=0, change_s=-before_s, broken=(), is_gone=True)
    itinerary = Itinerary.draft(ground, after)
    return Offer(
        route=name,
        duration_s=itinerary.duration_s,
        load=after.load / UNITS_PER_KG,
        fullest_trip=max(after.trip_loads) / UNITS_PER_KG,
        change_s=round(itinerary.duration_s - before_s, 1),
        broken=broken_limits(itinerary),
        is_gone=False,
    )
