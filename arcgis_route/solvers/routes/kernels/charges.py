"""What the search lowers: the price of the routes, their shape, and penalties for breaking limits."""

import math

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_share
from arcgis_route.solvers.routes.kernels.rich import Rich

# Below 1, so that a short route gains by taking on work but never by a detour.
SHORTFALL_WEIGHT = 0.5


@inner
def price(vehicle: Record, cost: int, time: int, task_count: int) -> int:
    """What the vehicle charges for a route. One that serves nothing stays at home, and is free."""
    if not task_count:
        return wide(0)
    return wide(vehicle["fixed"] + vehicle["cost_weight"] * cost + vehicle["time_weight"] * time)


@inner
def plain_cost(totals: Record) -> float:
    """The cost by which the best state is chosen, of those that break the limits least."""
    return totals["price"] + totals["sprawl"] + SHORTFALL_WEIGHT * totals["shortfall"]


@inner
def penalised_cost(control: Record, totals: Record) -> float:
    """The plain cost, with what the routes pay for overload, overtime and strain."""
    overload = control["overload_penalty"] * totals["overload"]
    overtime = control["overtime_penalty"] * totals["overtime"]
    return plain_cost(totals) + (overload + overtime) + control["strain_weight"] * totals["strain"]


@inner
def full_cost(control: Record, totals: Record, rich: Rich | None) -> float:
    """The cost by which a move is accepted or refused."""
    cost = penalised_cost(control, totals)
    if rich is not None:
        cost += control["lateness_penalty"] * totals["lateness"] + control["overflow_penalty"] * totals["overflow"]
        cost += control["barred_penalty"] * totals["barred"]
    return cost


@inner
def allowed_rise(control: Record) -> float:
    """Draw how much a move may add to the penalised cost and still be accepted: the rule of simulated annealing."""
    return -control["temperature"] * math.log(1 - random_share(control))


@inner
def strain(control: Record, time: int) -> int:
    """The square of a route's time above the floor.

    It grows faster the longer a route is, so work flows from long routes to far-off short ones.
    """
    if not control["strain_weight"]:
        return wide(0)
    return max(time - control["floor"], 0) ** 2


@inner
def time_charges(control: Record, time: int) -> float:
    """What a route adds to the penalised cost by taking this long, apart from its price."""
    overtime = control["overtime_penalty"] * max(time - control["shift"], 0)
    strained = control["strain_weight"] * strain(control, time)
    shortfall = SHORTFALL_WEIGHT * max(control["floor"] - time, 0)
    return overtime + strained + shortfall
