"""From a tour to routes: Ulusoy's Split, and the feasibility routine around it (3.8).

Routes are stretches of a tour. An array `ends` has a position for each vehicle, at which its route ends and the next
begins. A vehicle that is not used has an empty route.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.papers.arakaki_usberti.construct import nearest_neighbour, two_opt
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance

INFEASIBLE = 1 << 60  # the cost of a tour that cannot be cut within the limits


class Bench(NamedTuple):
    """The arrays that the kernels work in, since they cannot make their own."""

    control: Array  # one record, with the limits and the state of the random numbers
    least: Array  # [routes used, modes served]: the least cost
    cut: Array  # [routes used, modes served]: where the last of those routes begins
    load_after: Array  # for each position of the tour last split, the load from there to its end
    reversal_costs: Array  # for 2-opt
    is_taken: Array  # for each task, whether the crossover's child has it yet
    old_tour: Array  # a copy of a tour that is being rewritten
    pair: Array  # the tour of two routes that the local search rebuilds
    pair_ends: Array  # the ends of those two

    @classmethod
    def of(cls, control: Array, tasks: int, vehicles: int) -> "Bench":
        table = (max(vehicles, 2) + 1, tasks + 1)
        return cls(
            control=control,
            least=np.zeros(table, np.int64),
            cut=np.zeros(table, np.int64),
            load_after=np.zeros(tasks + 1, np.int64),
            reversal_costs=np.zeros(tasks + 1, np.int64),
            is_taken=np.zeros(tasks, bool),
            old_tour=np.zeros(tasks, np.int64),
            pair=np.zeros(tasks, np.int64),
            pair_ends=np.zeros(2, np.int64),
        )


@kernel
def construct(instance: Instance, bench: Bench, tour: Array) -> None:
    """Put the tasks of a tour in a new order, with no regard to the limits."""
    nearest_neighbour(instance, bench.control[0], tour)
    two_opt(instance, tour, bench.reversal_costs)


@kernel
def make_feasible(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """Split the tour. Failing that, set the fullest route aside, tour the rest anew, and go on with a vehicle fewer.

    Returns the cost, or INFEASIBLE. It fills in `ends`, and may reorder the tour.
    """
    control = bench.control[0]
    settled = wide(0)  # the modes in the routes set aside
    settled_cost = wide(0)
    for vehicle in range(len(ends)):
        rest = tour[settled:]
        cost = _split(instance, bench, rest, ends[vehicle:])
        if cost != INFEASIBLE:
            for later in range(vehicle, len(ends)):
                ends[later] += settled
            return settled_cost + cost
        vehicles_left = len(ends) - vehicle
        if vehicles_left == 1 or not _could_carry(control, vehicles_left, bench.load_after[0]):
            break
        first, end = _fullest_route(instance, control, rest)
        for step in range(end - first):
            rest[step], rest[first + step] = rest[first + step], rest[step]
        settled_cost += route_cost(instance, control, rest[: end - first])
        settled += end - first
        ends[vehicle] = settled
        construct(instance, bench, tour[settled:])
    return INFEASIBLE


@inner
def route_cost(instance: Instance, control: Record, route: Array) -> int:
    total = wide(control["route_cost"] if len(route) else 0)
    place = np.uint32(DEPOT)
    for index in route:
        mode = instance.modes[index]
        total += instance.cost[place, mode["entry"]] + mode["cost"]
        place = mode["exit"]
    return total + instance.cost[place, DEPOT]


@inner
def _could_carry(control: Record, vehicles: int, load: int) -> bool:
    return load <= vehicles * float(control["capacity"])  # as integers, unlimited capacities would overflow


@inner
def _split(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """Cut the tour into the cheapest routes that keep to the limits. Returns their cost, or INFEASIBLE."""
    size = len(tour)
    vehicles = len(ends)
    least = bench.least
    bench.load_after[size] = 0
    for i in range(size - 1, -1, -1):
        bench.load_after[i] = bench.load_after[i + 1] + instance.tasks[instance.modes[tour[i]]["task"]]["load"]

    for served in range(size + 1):
        least[0, served] = INFEASIBLE if served else 0
    for used in range(vehicles):
        for served in range(size + 1):  # the next route may be empty
            least[used + 1, served] = least[used, served]
            bench.cut[used + 1, served] = served
        for first in range(size):
            is_reached = least[used, first] != INFEASIBLE
            if is_reached and _could_carry(bench.control[0], vehicles - used, bench.load_after[first]):
                _try_routes_from(instance, bench, tour, used, first)

    end = size
    for used in range(vehicles, 0, -1):
        ends[used - 1] = end
        end = bench.cut[used, end]
    return least[vehicles, size]


@inner
def _try_routes_from(instance: Instance, bench: Bench, tour: Array, used: int, first: int) -> None:
    """Weigh each route that begins at the position `first`, as the next one after `used` others."""
    control = bench.control[0]
    cost = bench.least[used, first] + control["route_cost"]
    time = wide(0)
    place = np.uint32(DEPOT)
    for end in range(first + 1, len(tour) + 1):
        mode = instance.modes[tour[end - 1]]
        cost += instance.cost[place, mode["entry"]] + mode["cost"]
        time += instance.time[place, mode["entry"]] + mode["time"]
        place = mode["exit"]
        load = bench.load_after[first] - bench.load_after[end]
        if load > control["capacity"] or time > control["shift"]:
            break
        total = cost + instance.cost[place, DEPOT]
        if total <= bench.least[used + 1, end] and time + instance.time[place, DEPOT] <= control["shift"]:
            bench.least[used + 1, end] = total
            bench.cut[used + 1, end] = first


@inner
def _fullest_route(instance: Instance, control: Record, tour: Array) -> tuple[int, int]:
    """The first position and the end of the stretch that leaves least room in a route. Less deadhead breaks ties."""
    best = (wide(0), wide(0))
    best_merit = (0.0, 0.0)
    for first in range(len(tour)):
        load = wide(0)
        time = wide(0)
        deadhead = wide(0)
        place = np.uint32(DEPOT)
        for last in range(first, len(tour)):
            mode = instance.modes[tour[last]]
            load += instance.tasks[mode["task"]]["load"]
            time += instance.time[place, mode["entry"]] + mode["time"]
            deadhead += instance.cost[place, mode["entry"]]
            place = mode["exit"]
            if load > control["capacity"] or time + instance.time[place, DEPOT] > control["shift"]:
                break
            fullness = max(load / control["capacity"], time / control["shift"])
            merit = (fullness, -float(deadhead))
            if merit > best_merit:
                best = (first, last + 1)
                best_merit = merit
    return best
