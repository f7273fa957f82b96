"""The routes at one moment of a session. Nothing here changes once it is made, so undoing is going back to it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.editing.ground import Ground, digest
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.paths import KeptSolution
from arcgis_route.model.solution import Route
from arcgis_route.report.steps import Routed
from arcgis_route.solvers.running.solve import Outcome

NO_OWNER = -1


@dataclass(frozen=True)
class NamedRoute:
    name: str
    itinerary: Itinerary
    day: int | None = None  # from 1
    is_locked: bool = False
    placed: frozenset[int] = frozenset()  # those of its tasks that were put there by hand

    @property
    def route(self) -> Route:
        return self.itinerary.route

    @property
    def tasks(self) -> Array:
        return self.itinerary.tasks

    @cached_property
    def revision(self) -> str:
        return digest(self.name, self.itinerary.revision, self.day, self.is_locked, sorted(self.placed))

    def rerouted(self, route: Route) -> "NamedRoute":
        """With other tasks or another order. If they are the same, so are the streets between them."""
        old = self.route
        if np.array_equal(route.modes, old.modes) and (route.unloads, route.vehicle) == (old.unloads, old.vehicle):
            return self
        itinerary = Itinerary.shortest(self.itinerary.ground, route)
        return replace(self, itinerary=itinerary, placed=self.placed.intersection(itinerary.tasks.tolist()))


@dataclass(frozen=True, eq=False)
class State:
    """Routes that serve each task of the ground once, but for any that they have no time for. They may break limits."""

    ground: Ground
    routes: tuple[NamedRoute, ...]

    @cached_property
    def revision(self) -> str:
        return digest(self.ground.revision, [route.revision for route in self.routes])

    @cached_property
    def owners(self) -> Array:
        """For each task, the place of its route in `routes`, or NO_OWNER."""
        owners = np.full(self.ground.problem.size, NO_OWNER)
        for number, route in enumerate(self.routes):
            owners[route.tasks] = number
        return owners

    @cached_property
    def unserved_m(self) -> float:
        """The length of the streets with work that no route serves."""
        workload = self.ground.workload
        served = self.ground.row_of_task[self.owners != NO_OWNER]
        segments = np.unique(np.delete(workload.work.segment, served))
        return round(float(workload.network.column("length_m")[segments].sum()), 2)

    @property
    def names(self) -> list[str]:
        return [route.name for route in self.routes]

    def named(self, name: object) -> NamedRoute:
        for route in self.routes:
            if route.name == str(name):
                return route
        raise InputError(f"There is no route {listing([str(name)])}. The routes are {listing(self.names)}.")

    def unlocked(self, name: object) -> NamedRoute:
        """The route with this name, which is about to be altered."""
        route = self.named(name)
        if route.is_locked:
            raise InputError(f"{route.name} is locked. Unlock it first.")
        return route

    def with_routes(self, changes: Mapping[str, NamedRoute | None]) -> "State":
        """Each takes the place of the route with that name, or comes last if there is none. None takes one away."""
        routes = {route.name: route for route in self.routes} | dict(changes)
        return State(self.ground, tuple(route for route in routes.values() if route))

    def new_names(self) -> Iterator[str]:
        """Names for new routes. They go on from the highest number, in the manner of the others."""
        numbered = [found for name in self.names if (found := re.fullmatch(r"(.*?)([0-9]{1,9})", name))]
        if not numbered:
            return (f"{self.ground.job.route_prefix}{number}" for number in count(1))
        prefix, digits = max(numbered, key=lambda found: int(found[2])).groups()
        return (f"{prefix}{number:0{len(digits)}}" for number in count(int(digits) + 1))

    def routed(self, seconds: float = 0, interrupted: bool = False) -> Routed:
        """The routes as a report takes them."""
        itineraries = [route.itinerary for route in self.routes]
        solution = KeptSolution(
            self.ground.problem,
            [each.route for each in itineraries],
            legs=[each.legs for each in itineraries],
            missed=tuple(np.flatnonzero(self.owners == NO_OWNER).tolist()),
        )
        tables = [route.itinerary.traced.assign(route=route.name, number=at) for at, route in enumerate(self.routes)]
        days = tuple(route.day for route in self.routes if route.day)
        traced = pd.concat(tables, ignore_index=True)
        return Routed(self.ground.tasks, Outcome(solution, seconds, interrupted), traced, days)
