"""What a task would add to a route of a rich problem, told without a review."""

from typing import NamedTuple

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.spans import earliest_end, joined, load_span, span_of_visit
from arcgis_route.solvers.routes.kernels.state import NOW


class Delay(NamedTuple):
    """What an insertion adds. Either may be negative."""

    waiting: int
    lateness: int


@inner
def added_overflow(rich: Rich, task: int, trip: int, route: int, kind: int) -> float:
    total = 0.0
    for dimension in range(len(rich.weights)):
        load = rich.loads[task, dimension]
        held = rich.held[NOW, trip if dimension < rich.rules[0]["trip_dimensions"] else route, dimension]
        total += min(load, max(held + load - rich.limits[kind, dimension], 0)) * rich.weights[dimension]
    return total


@inner
def added_delay(rich: Rich, mode: Record, previous: int, there: int, detour: int, drift: int) -> Delay:
    """What it does to the clock to serve a mode after the stop `previous`.

    Args:
        there: The time from that stop to the mode.
        detour: The time that the insertion adds, with the service and without waits.
        drift: The time that the route has gained since its review. It is taken to lie in this gap.
    """
    gap = rich.gaps[rich.gap_of[previous]]
    before = load_span(gap["before"])
    after = load_span(gap["after"])
    drive = gap["drive"] + drift
    old = joined(before, drive, after)

    first = rich.first_period[mode["task"]]
    end = rich.first_period[mode["task"] + 1]
    service = span_of_visit(rich.periods, first, end, earliest_end(before) + there, wide(mode["time"]))
    new = joined(joined(before, there, service), drive + detour - there - mode["time"], after)
    return Delay(new.duration - old.duration - detour, new.lateness - old.lateness)
