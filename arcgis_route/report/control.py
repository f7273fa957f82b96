"""Stop a search from another thread, and look at its best routes so far."""

from collections.abc import Callable
from functools import cache
from threading import Event

import shapely
from pydantic import BaseModel, ConfigDict

from arcgis_route.base.progress import Listener, Progress
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload

_SEARCHING = "Searching"


class SketchRoute(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    duration_s: float  # without any break
    load: float
    lines: list[list[list[float]]]  # the streets that it serves, in longitude and latitude


class Sketch(BaseModel):
    """The best routes so far, without the ways between the streets that they serve."""

    model_config = ConfigDict(frozen=True)

    number: int  # rises with each better plan
    routes: list[SketchRoute]


class Control:
    """A handle on one run. Any thread may call `stop` and `sketch`."""

    def __init__(self) -> None:
        self._stop = Event()
        self._shown: Solution | None = None
        self._count = 0
        self._sketch: Callable[[], Sketch] | None = None

    def stop(self) -> None:
        """End the search with its best routes so far. One that has not begun will end at its first routes."""
        self._stop.set()

    def sketch(self) -> Sketch | None:
        """The best routes so far that keep to the limits, or None if there are none yet."""
        return self._sketch() if self._sketch else None

    def heeded_by(self, listener: Listener) -> Listener:
        """A listener that also passes `stop` on. A search takes it as one Ctrl-C, which it must not get twice."""
        has_interrupted = False

        def listen(progress: Progress) -> None:
            nonlocal has_interrupted
            listener(progress)
            if progress.message != _SEARCHING or progress.fraction is None:
                has_interrupted = False  # a stopped search reports nothing else, so this is before another
            elif self._stop.is_set() and progress.fraction < 1 and not has_interrupted:
                has_interrupted = True
                raise KeyboardInterrupt

        return listen

    def show(self, solution: Solution, draw: Callable[[], list[SketchRoute]]) -> None:
        """Offer the search's best. It is drawn only if it is asked for, and on the thread that asks."""
        if solution is not self._shown:
            self._shown = solution
            self._count = number = self._count + 1
            self._sketch = cache(lambda: Sketch(number=number, routes=draw()))


def sketch_routes(workload: Workload, tasks: Tasks, solution: Solution, names: list[str]) -> list[SketchRoute]:
    lines = workload.network.column("geometry")
    routes = []
    for name, route in zip(names, solution.routes, strict=True):
        segments = sorted({visit.arc // 2 for mode in route.modes.tolist() for visit in tasks.visits[mode]})
        routes.append(
            SketchRoute(
                name=name,
                duration_s=route.time / TICKS_PER_S,
                load=route.load / UNITS_PER_KG,
                lines=[shapely.get_coordinates(line).tolist() for line in lines[segments]],
            )
        )
    return routes
