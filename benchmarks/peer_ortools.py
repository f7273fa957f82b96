"""OR-Tools routing: each way is a node, and the ways of one task are a disjunction that must be met.

Matrices are registered whole, so the search never calls back into Python for a cost. Of five ways to a
first solution, parallel savings ended best on the instances, and the cheapest-arc path on the street problems.
Pruning the local search's neighbours stops it from improving at all.
"""

import time

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.dense import Dense


def solve_ortools(dense: Dense, seconds: float, seed: int) -> tuple[list[list[int]], list[tuple[float, int]]]:
    """The best routes, and (seconds, cost) each time that it found better ones. It takes no seed."""
    problem, fleet = dense.problem, dense.problem.fleet
    manager = pywrapcp.RoutingIndexManager(len(dense.cost), dense.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(dense.cost.tolist()))
    model.SetFixedCostOfAllVehicles(fleet.route_cost)
    loads = model.RegisterUnaryTransitVector([0, *problem.loads[problem.modes["task"]].tolist()])
    model.AddDimension(loads, 0, fleet.capacity, True, "load")
    if dense.has_shift:
        model.AddDimension(model.RegisterTransitMatrix(dense.time.tolist()), 0, fleet.shift, True, "time")
    for task in range(problem.size):
        modes = range(problem.first_mode[task], problem.first_mode[task + 1])
        if len(modes) > 1:
            model.AddDisjunction([manager.NodeToIndex(mode + 1) for mode in modes])
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    starts = routing_enums_pb2.FirstSolutionStrategy
    parameters.first_solution_strategy = starts.PATH_CHEAPEST_ARC if dense.has_shift else starts.PARALLEL_SAVINGS
    parameters.savings_parameters.neighbors_ratio = min(200 / len(dense.cost), 1)
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(seconds * 1000))

    trace: list[tuple[float, int]] = []

    def note() -> None:
        cost = model.CostVar().Min()
        if not trace or cost < trace[-1][1]:
            trace.append((time.monotonic() - began, cost))

    model.AddAtSolutionCallback(note)
    model.CloseModelWithParameters(parameters)
    began = time.monotonic()
    answer = model.SolveWithParameters(parameters)
    routes = []
    for vehicle in range(dense.vehicles if answer else 0):
        route, index = [], answer.Value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            route.append(manager.IndexToNode(index) - 1)
            index = answer.Value(model.NextVar(index))
        routes += [route] if route else []
    return routes, trace
