"""Keeping each route's territory in one connected part.

A *part* is a set of plots in one route that hang together by their borders. Each part beyond a route's first is a
*stray*. A search may begin with strays, but their number can only fall.
"""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.state import ANY_NUMBER, BEFORE, NOW, UNPLACED, Instance, State

_REACHED = -1  # in `state.plot_routes`


@inner
def holds_together(instance: Instance, state: State) -> bool:
    """Whether the edits may be kept: they leave no fewer routes, and no more strays, than there were.

    If so, the number of strays becomes the new limit, and the caller must commit.
    """
    control = state.control[0]
    if control["most_strays"] == ANY_NUMBER or not _any_task_changed_route(state):
        return True
    routes = state.totals[NOW]["routes"]
    strays = _count_parts(instance, state) - routes
    if strays > control["most_strays"] or routes < state.totals[BEFORE]["routes"]:
        return False
    control["most_strays"] = strays
    return True


@inner
def _any_task_changed_route(state: State) -> bool:
    for i in range(state.control[0]["saved_stop_count"]):
        old_trip = state.old_stops[i]["trip"]
        new_trip = state.stops[state.saved_stops[i]]["trip"]
        if old_trip == UNPLACED or state.trips[old_trip]["route"] != state.trips[new_trip]["route"]:
            return True
    return False


@inner
def _count_parts(instance: Instance, state: State) -> int:
    """Flood from each plot that is not yet reached, across the borders with plots of the same route."""
    plots = instance.plots
    route_of = state.plot_routes
    stack = state.plot_stack
    for plot in range(len(plots)):
        trip = state.stops[plots[plot]["task"]]["trip"]
        route_of[plot] = state.trips[trip]["route"]

    parts = wide(0)
    for first in range(len(plots)):
        route = route_of[first]
        if route == _REACHED:
            continue
        parts += 1
        route_of[first] = _REACHED
        stack[0] = first
        height = 1
        while height:
            height -= 1
            reached = plots[stack[height]]
            for index in range(reached["first_link"], reached["end_link"]):
                neighbour = instance.links[index]["plot"]
                if route_of[neighbour] == route:
                    route_of[neighbour] = _REACHED
                    stack[height] = neighbour
                    height += 1
    return parts
