"""What the search lowers: the price of the days, their shape, and penalties for breaking limits."""

from typing import Any

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.state import UNPLACED, Instance, State

# Below 1, so that a short route gains by taking on work but never by a detour.
SHORTFALL_WEIGHT = 0.5


@inner
def price(vehicle: Any, cost: int, time: int, stops: int) -> int:
    return wide(vehicle["fixed"] + vehicle["cost_weight"] * cost + vehicle["time_weight"] * time) if stops else wide(0)


@inner
def plain_cost(totals: Any) -> float:
    return totals["cost"] + totals["sprawl"] + SHORTFALL_WEIGHT * totals["shortfall"]


@inner
def penalised_cost(control: Any, totals: Any) -> float:
    breaches = control["load_weight"] * totals["overload"] + control["time_weight"] * totals["overtime"]
    return plain_cost(totals) + breaches + control["strain_weight"] * totals["strain"]


@inner
def strain(control: Any, time: int) -> int:
    """It grows faster the longer a day is, so work flows from long days to far-off short ones."""
    return max(time - control["floor"], 0) ** 2 if control["strain_weight"] else wide(0)


@inner
def time_charges(control: Any, time: int) -> float:
    """What a day of this length adds to the penalised cost."""
    over = control["time_weight"] * max(time - control["shift"], 0) + control["strain_weight"] * strain(control, time)
    return over + SHORTFALL_WEIGHT * max(control["floor"] - time, 0)


@inner
def sprawl(task: Any, route: Any) -> int:
    """What a task adds by lying away from a route's centre, which stays put while the kernels run."""
    if not task["pull"]:
        return wide(0)
    east, north = task["x"] - route["x"], task["y"] - route["y"]
    return wide(task["pull"] * (east * east + north * north))


@inner
def misfit(instance: Instance, state: State, task: Any, route: Any) -> int:
    """Its sprawl in a route, and its borders with the placed tasks of other days."""
    total = sprawl(task, route)
    for index in range(task["first_link"], task["end_link"]):
        other = state.stops[instance.links[index]["task"]]["route"]
        if other != UNPLACED and state.routes[other]["day"] != route["day"]:
            total += instance.links[index]["weight"]
    return total
