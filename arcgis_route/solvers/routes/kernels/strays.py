"""Keeping each day's tasks in one connected part."""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.state import BEFORE, NOW, UNPLACED, Instance, State


@inner
def holds_together(instance: Instance, state: State) -> bool:
    """Whether the edits may be kept: they empty no day, and cut off no more parts than there were."""
    control = state.control[0]
    if control["most_strays"] == UNPLACED:
        return True
    has_moved = False
    for i in range(control["saved_stops"]):
        before, now = state.old_stops[i]["route"], state.stops[state.saved_stops[i]]["route"]
        has_moved |= before == UNPLACED or state.routes[before]["day"] != state.routes[now]["day"]
    if not has_moved:
        return True
    strays = _count_parts(instance, state) - state.totals[NOW]["days"]
    if strays > control["most_strays"] or state.totals[NOW]["days"] < state.totals[BEFORE]["days"]:
        return False
    control["most_strays"] = strays
    return True


@inner
def _count_parts(instance: Instance, state: State) -> int:
    marks, plots, parts = state.marks, instance.plots, wide(0)
    for plot in range(len(plots)):  # row 0 has each plot's day until it is reached, and row 1 is a stack
        marks[0, plot] = state.routes[state.stops[plots[plot]["task"]]["route"]]["day"]
    for first in range(len(plots)):
        day = marks[0, first]
        if day == UNPLACED:
            continue
        parts, size, marks[0, first], marks[1, 0] = parts + 1, 1, UNPLACED, first
        while size:
            size -= 1
            own = plots[marks[1, size]]
            for index in range(own["first_link"], own["end_link"]):
                other = instance.links[index]["plot"]
                if marks[0, other] == day:
                    marks[0, other], marks[1, size] = UNPLACED, other
                    size += 1
    return parts
