"""Put routes on new ground: those of a saved plan, or those of a session after a correction.

A route whose steps are all still allowed keeps them. Any other keeps the order of its work, and takes the cheapest way
between. Work that no route had goes where it adds least.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.compare.earlier import missed_as_before, vehicle_of
from arcgis_route.demand.attach import BOTH, LEFT, RIGHT
from arcgis_route.editing.ground import NO_TASK, Ground
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.matching import arcs_of_steps
from arcgis_route.editing.moving import handed_out, quietest_day
from arcgis_route.editing.paths import NO_REST, Path, unloads_and_rests
from arcgis_route.editing.splice import through, tidied
from arcgis_route.editing.state import NO_OWNER, NamedRoute, State
from arcgis_route.plan.hand_work import hand_work_of, placed_steps
from arcgis_route.plan.plan import Plan
from arcgis_route.report.layers import step_layer, unserved_layer
from arcgis_route.report.steps import DEADHEAD
from arcgis_route.solvers.resume import route_through

_MENDING_ITERATIONS_PER_TASK = 100
_WORTH_A_CHANGE = 0.005  # of a route's cost: crews know their order


class _Former(NamedTuple):
    name: str
    day: int | None
    vehicle: int
    is_locked: bool


class Carried(NamedTuple):
    state: State
    altered: list[str]  # the routes whose steps or work are not what they were, new ones and those that are gone


def from_plan(ground: Ground, plan: Plan) -> Carried:
    locked = hand_work_of(plan).locked
    has_same_days = list(ground.day_names[: len(plan.summary.get("days", ()))]) == plan.summary.get("days")
    formers = [
        _Former(
            row["route"],
            row["day"] if has_same_days else None,
            vehicle_of(ground.workload, ground.problem, row),
            row["route"] in locked,
        )
        for row in plan.summary["routes"]
    ]
    first_steps = {name: rows[0] for name, rows in plan.steps.groupby("route").indices.items()}
    stops = plan.stops[plan.stops["seq"] > 0]
    unloads, rests = unloads_and_rests(
        len(plan.steps), zip(stops["route"].map(first_steps) + stops["seq"] - 1, stops["kind"], strict=True)
    )
    steps = plan.steps.assign(unloads=unloads, rests=rests, placed=placed_steps(plan))
    return _carried(ground, formers, steps, missed_as_before(ground.workload, ground.tasks, plan.unserved))


def from_state(ground: Ground, state: State) -> Carried:
    old = state.ground
    routed = state.routed()
    placed_rows = old.row_of_task[[task for route in state.routes for task in route.placed]]
    path = Path(*map(np.concatenate, zip(*(route.itinerary.path for route in state.routes), strict=True)))
    steps = step_layer(old.workload, routed).assign(
        unloads=path.unloads, rests=path.rests, placed=np.isin(path.rows, placed_rows)
    )
    unserved = unserved_layer(old.workload, routed.is_served, routed.row_reasons(old.workload))
    formers = [_Former(route.name, route.day, route.route.vehicle, route.is_locked) for route in state.routes]
    return _carried(ground, formers, steps, missed_as_before(ground.workload, ground.tasks, unserved))


def _carried(ground: Ground, formers: list[_Former], steps: gpd.GeoDataFrame, is_missed: Array) -> Carried:
    """`steps` are as in a plan, with `placed` and a path's `unloads` and `rests`. Missed tasks stay so."""
    found = arcs_of_steps(ground, steps)
    visits = (
        pd.DataFrame(steps[["route", "side", "unloads", "rests", "placed"]]).iloc[found["step"]].reset_index(drop=True)
    )
    visits = visits.assign(step=found["step"].to_numpy(), arc=found["arc"].to_numpy())
    visits.loc[visits["step"] == visits["step"].shift(-1), ["unloads", "rests"]] = 0, NO_REST
    visits["row"], other_kerbs = _claim_rows(ground, visits)
    if (visits["row"] == DEADHEAD).all():
        raise InputError("That plan serves none of these streets. Give a plan of the same area.")

    still_serves = np.isin(np.arange(len(steps)), visits["step"][visits["row"] != DEADHEAD])
    lost_work = set(steps["route"][(steps["action"] == "service") & ~still_serves])
    by_route = dict(iter(visits.groupby("route", sort=False)))
    routes = []
    kept: dict[str, Itinerary] = {}
    for former in formers:
        own = by_route.get(former.name)
        if own is None or (own["row"] == DEADHEAD).all():
            continue
        path = Path(*(own[column].to_numpy() for column in ("arc", "row", "unloads", "rests")))
        itinerary = None if former.name in lost_work else Itinerary.along(ground, path, former.vehicle)
        if itinerary and np.array_equal(itinerary.path.arcs, path.arcs):
            kept[former.name] = itinerary
        if itinerary and itinerary.late_task is not None and not former.is_locked:
            itinerary = None
        placed = frozenset(ground.task_of_row[path.rows[own["placed"] & (path.rows != DEADHEAD)]].tolist())
        itinerary = itinerary or _mended(ground, path, former)
        routes.append(NamedRoute(former.name, itinerary, former.day, former.is_locked, placed))

    state = _with_new_work(_with_days(State(ground, tuple(routes))), is_missed, other_kerbs)
    altered = [route.name for route in state.routes if route.itinerary is not kept.get(route.name)]
    return Carried(state, altered + [former.name for former in formers if former.name not in state.names])


def _claim_rows(ground: Ground, visits: pd.DataFrame) -> tuple[Array, dict[int, str]]:
    """The row of the work that each visit serves now, or DEADHEAD. No row goes to two.

    Also, where a street was served in one pass and now takes two: for the second task, the route that has the first.
    """
    work = ground.workload.work
    is_served = ground.task_of_row != NO_TASK
    kerbs = zip(work.segment[is_served].tolist(), work.side[is_served].tolist(), strict=True)
    waiting = dict(zip(kerbs, np.flatnonzero(is_served).tolist(), strict=True))
    can_be_served = {visits[0] for visits in ground.tasks.visits}
    rows = np.full(len(visits), DEADHEAD)
    other_kerbs: dict[int, str] = {}
    for at, route, side, arc in visits.loc[visits["side"].notna(), ["route", "side", "arc"]].itertuples():
        own = [(arc // 2, each) for each in _sides_served(side, arc) if (arc // 2, each) in waiting]
        own.sort(key=lambda kerb: (waiting[kerb], arc) not in can_be_served)
        if own:
            rows[at] = waiting.pop(own[0])
        other_kerbs |= {int(ground.task_of_row[waiting[kerb]]): route for kerb in own[1:]}
    return rows, other_kerbs


def _sides_served(side: str, arc: int) -> Iterator[int]:
    """The sides, as the street is drawn, that a step serves. Its own `side` is that of the direction of travel."""
    if side == "both":
        yield from (BOTH, RIGHT, LEFT)
    else:
        is_against = arc % 2 == 1
        yield LEFT if (side == "left") != is_against else RIGHT
        yield BOTH


def _mended(ground: Ground, path: Path, former: _Former) -> Itinerary:
    """The path's work in the same order and directions where it can be; in a better order only for a clear gain."""
    problem = ground.problem
    serves = path.rows != DEADHEAD
    tasks = ground.task_of_row[path.rows[serves]]
    options = []
    for task, arc in zip(tasks.tolist(), path.arcs[serves].tolist(), strict=True):
        modes = range(problem.first_mode[task], problem.first_mode[task + 1])
        options.append([mode for mode in modes if ground.arc_of_mode[mode] == arc] or list(modes))
    route = through(problem, route_through(problem, options, (), former.vehicle).modes, former.vehicle)
    if not former.is_locked:
        other = tidied(problem, route, tasks, _MENDING_ITERATIONS_PER_TASK * len(tasks))
        if other.lateness < route.lateness or other.cost < (1 - _WORTH_A_CHANGE) * route.cost:
            route = other
    return Itinerary.shortest(ground, route)


def _with_days(state: State) -> State:
    """Sectors whose day the job no longer has get another."""
    for route in state.routes:
        if route.day is None and state.ground.day_names:
            state = state.with_routes({route.name: replace(route, day=quietest_day(state, route.route.vehicle))})
    return state


def _with_new_work(state: State, is_missed: Array, wanted_by: dict[int, str]) -> State:
    """New work on a street goes to the truck that has the rest of it."""
    ties = state.ground.problem.ties
    if ties is not None:
        owner_of_tie = np.full(len(ties), NO_OWNER)
        np.maximum.at(owner_of_tie, ties, state.owners)
        tied = np.flatnonzero((state.owners == NO_OWNER) & (owner_of_tie[ties] != NO_OWNER)).tolist()
        wanted_by = {task: state.names[owner_of_tie[ties[task]]] for task in tied} | wanted_by
    return handed_out(state, np.flatnonzero((state.owners == NO_OWNER) & ~is_missed), wanted_by)
