"""One route, with the very streets that it takes and the times that it keeps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.editing.ground import Ground, digest
from arcgis_route.editing.paths import KeptSolution, Path
from arcgis_route.model.solution import Route, Solution
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.report.on_the_clock import follow
from arcgis_route.report.steps import trace_steps

_STRAIGHT_DEGREES = 1e-6
_MOST_RETRACINGS = 4


@dataclass(frozen=True, eq=False)
class Itinerary:
    """Following its own `path` gives the same itinerary, so that is all that a plan or a record need hold of it."""

    ground: Ground
    route: Route  # of the ground's problem
    kept_legs: list[Array] | None = None  # None for the search's own

    @classmethod
    def draft(cls, ground: Ground, route: Route) -> "Itinerary":
        """The route with the search's own way along each leg. It is for reading figures from, and not for keeping."""
        return cls(ground, route)

    @classmethod
    def shortest(cls, ground: Ground, route: Route) -> "Itinerary":
        """The route with the best way along each leg."""
        return cls.draft(ground, route)._settled()

    @classmethod
    def along(cls, ground: Ground, path: Path, vehicle: int) -> "Itinerary | None":
        """The route with these steps, or None if they are not allowed. On the clock, a leg may take a quicker way."""
        followed = ground.follower.follow(path, vehicle)
        return cls(ground, *followed)._settled(path) if followed else None

    def _settled(self, given: Path | None = None) -> "Itinerary":
        """On the clock, tracing takes short cuts that are open at that hour, so follow the traced path in its turn."""
        itinerary = self
        for _ in range(_MOST_RETRACINGS if self.ground.problem.clock else 0):
            if given is not None and given.as_lists() == itinerary.path.as_lists():
                break
            given = itinerary.path
            followed = self.ground.follower.follow(given, self.route.vehicle)
            if followed is None:
                break
            itinerary = Itinerary(self.ground, *followed)
        return itinerary

    @cached_property
    def legs(self) -> list[Array]:
        """As `Solution.deadheads` gives them."""
        return self.kept_legs or Solution(self.ground.problem, [self.route]).deadheads()[0]

    @cached_property
    def tasks(self) -> Array:
        return self.ground.problem.modes["task"][self.route.modes]

    @cached_property
    def traced(self) -> pd.DataFrame:
        """As `trace_steps` gives it, with no name."""
        return trace_steps(self.ground.workload, self.ground.tasks, self._alone, [""])

    @cached_property
    def path(self) -> Path:
        return Path.of(self.traced)

    @cached_property
    def duration_s(self) -> float:
        """With unloading, waits and the break. A plain route is not traced for this, which halves a preview's time."""
        if self.ground.tasks.day is None:
            crews = self.ground.job.spec.crews
            rest = ticks(np.array(crews.break_s)) if self.route.time / TICKS_PER_S > crews.break_after_s else 0
            return int(self.route.time + rest) / TICKS_PER_S
        paused = sum(pause.duration for pauses in self.traced["pauses"] for pause in pauses)
        return int(self.traced["time"].sum() + paused) / TICKS_PER_S

    @cached_property
    def cost_s(self) -> float:
        """The steps with their penalties, and unloading."""
        unloading = sum(pause.duration for pauses in self.traced["pauses"] for pause in pauses if pause.kind == "dump")
        return int(self.traced["time"].sum() + self.traced["penalty"].sum() + unloading) / TICKS_PER_S

    @cached_property
    def late_task(self) -> int | None:
        """The first task at which the route misses a window, or the hours of a street, a site or the break."""
        ground = self.ground
        if not ground.problem.clock:
            return None
        at_fault = follow(ground.workload, ground.tasks, self._alone, self.route, self.legs).at_fault
        return None if at_fault is None else int(self.tasks[at_fault])

    @cached_property
    def line(self) -> shapely.LineString:
        """In longitude and latitude, without the vertices at which a straight street is merely cut."""
        lines = self.ground.workload.network.column("geometry")[self.path.arcs // 2]
        as_travelled = np.where(self.path.arcs % 2 == 1, shapely.reverse(lines), lines)
        whole = shapely.LineString(shapely.get_coordinates(as_travelled))
        return shapely.simplify(whole, _STRAIGHT_DEGREES, preserve_topology=False)

    @cached_property
    def revision(self) -> str:
        return digest(self.ground.revision, int(self.route.vehicle), self.path.as_lists())

    @property
    def _alone(self) -> Solution:
        return KeptSolution(self.ground.problem, [self.route], legs=[self.legs])
