"""The figures of a state, which are far quicker to work out than a plan. Units are seconds, metres and kilograms."""

from pydantic import BaseModel, ConfigDict

from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.limits import broken_limits
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.report.steps import DEADHEAD


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True)


class RouteView(Figures):
    name: str
    revision: str  # changes whenever anything about the route does
    day: str | None
    vehicle: str | None  # the type of truck; with no fleet, the depot if there are several
    duration_s: float
    length_m: float
    service_m: float
    load: float
    fullest_trip: float  # the load that the capacity limits
    trips: int
    points: int
    turn_arounds: int
    shift_s: float | None
    capacity: float | None
    is_locked: bool
    placed_m: float  # of the work that was put there by hand
    broken: tuple[str, ...]  # the limits that it breaks


class Totals(Figures):
    routes: int
    duration_s: float
    length_m: float
    service_m: float
    deadhead_m: float
    load: float
    points: int
    turn_arounds: int
    longest_s: float
    cost: float
    unserved_m: float


class View(Figures):
    revision: str  # the same state has the same one, in any session
    streets_revision: str  # changes only with a correction
    job: str
    days: list[str]
    vehicles: list[str]
    routes: list[RouteView]
    totals: Totals
    opened: Totals  # before any edit
    undo: str | None  # the label of the edit that would be undone
    redo: str | None
    is_edited: bool
    faults: list[str]  # what forbids making a plan
    notes: list[str]


def route_view(ground: Ground, named: NamedRoute) -> RouteView:
    work = ground.workload.work
    lengths = ground.workload.network.column("length_m")
    crews = ground.job.spec.crews
    route = named.route
    path = named.itinerary.path
    rows = path.rows[path.rows != DEADHEAD]
    truck = crews.fleet.trucks[route.vehicle] if crews.fleet else None
    return RouteView(
        name=named.name,
        revision=named.revision,
        day=ground.day_names[named.day - 1] if named.day else None,
        vehicle=ground.vehicle_names[route.vehicle] if ground.vehicle_names else None,
        duration_s=named.itinerary.duration_s,
        length_m=_rounded(lengths[path.arcs // 2].sum()),
        service_m=_rounded(lengths[work.segment[rows]].sum()),
        load=route.load / UNITS_PER_KG,
        fullest_trip=max(route.trip_loads) / UNITS_PER_KG,
        trips=len(route.trip_loads),
        points=int(work.points[rows].sum()),
        turn_arounds=int(named.itinerary.traced["turn_around"].count()),
        shift_s=crews.shift_s,
        capacity=truck.capacity if truck else crews.capacity_kg,
        is_locked=named.is_locked,
        placed_m=_rounded(lengths[work.segment[ground.row_of_task[list(named.placed)]]].sum()),
        broken=broken_limits(named.itinerary),
    )


def totals_of(state: State, routes: list[RouteView]) -> Totals:
    length_m = sum(route.length_m for route in routes)
    service_m = sum(route.service_m for route in routes)
    return Totals(
        routes=len(routes),
        duration_s=_rounded(sum(route.duration_s for route in routes)),
        length_m=_rounded(length_m),
        service_m=_rounded(service_m),
        deadhead_m=_rounded(length_m - service_m),
        load=_rounded(sum(route.load for route in routes)),
        points=sum(route.points for route in routes),
        turn_arounds=sum(route.turn_arounds for route in routes),
        longest_s=max(route.duration_s for route in routes),
        cost=_rounded(_cost(state, routes)),
        unserved_m=state.unserved_m,
    )


def _cost(state: State, routes: list[RouteView]) -> float:
    """As in a plan: money with a fleet, and otherwise seconds with the penalties."""
    fleet = state.ground.job.spec.crews.fleet
    if not fleet:
        return sum(named.itinerary.cost_s for named in state.routes)
    trucks = (fleet.trucks[named.route.vehicle] for named in state.routes)
    return sum(_rounded(truck.cost(own.length_m, own.duration_s)) for truck, own in zip(trucks, routes, strict=True))


def _rounded(figure: float) -> float:
    return round(float(figure), 2)
