"""Turn an arc-routing file into a Problem, and its Solution back into the file's own numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.instances.answers import ArcAnswer, ArcRoute, Step
from arcgis_route.instances.arc_file import ArcFile
from arcgis_route.instances.lines import line_error
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution


class _Edge(NamedTuple):
    """An edge of the graph: one allowed direction of a link, between the file's own nodes."""

    link: int  # its index in the file's links
    tail: int
    head: int
    cost: int


class ArcInstance:
    """An arc-routing file and its `problem`.

    Each allowed direction of a link is an edge of the graph. Each required link is a task, and its
    edges are the task's modes.

    Args:
        file: The instance.
        is_open: Whether routes may begin and end anywhere, and not at the depot.
        vehicles: The most routes that there may be, or None for no limit.
    """

    cost_unit = 1.0  # how many of the Problem's units of cost make one of the file's

    def __init__(self, file: ArcFile, is_open: bool = False, vehicles: int | None = None) -> None:
        self._file = file
        self._edges = list(_edges(file))
        self._link_of_edge = np.array([edge.link for edge in self._edges], np.int64)
        self._link_of_task = [index for index, link in enumerate(file.links) if link.required]
        self._node_of_place = np.unique([(link.tail, link.head) for link in file.links])

        costs = np.array([edge.cost for edge in self._edges], np.int64)
        graph = self._graph(costs)
        home = self._home(is_open)
        self._edge_of_mode = self._edges_to_serve(graph, home)
        modes = self._modes(graph, costs)
        base_cost = self._price_services(modes)
        loads = np.array([file.links[index].demand or 0 for index in self._link_of_task], np.int64)
        fleet = _fleet(file, is_open, vehicles)
        depot = NONE if is_open else home
        self.problem = Problem(graph, modes, loads, fleet, start=depot, end=depot, base_cost=base_cost)

    def answer(self, solution: Solution) -> ArcAnswer:
        """The solution as the links that each route passes and serves."""
        routes = []
        for route, legs in zip(solution.routes, solution.deadheads(), strict=True):
            steps = [self._step(edge, serve=False) for edge in legs[0]]
            for mode, leg_after in zip(route.modes, legs[1:], strict=True):
                steps.append(self._step(self._edge_of_mode[mode], serve=True))
                steps.extend(self._step(edge, serve=False) for edge in leg_after)
            routes.append(ArcRoute(steps=steps))
        return {"cost": solution.cost, "lower_bound": solution.lower_bound, "routes": routes}

    def _step(self, index: int, serve: bool) -> Step:
        edge = self._edges[index]
        return {"link": edge.link, "from": edge.tail, "to": edge.head, "serve": serve}

    def _graph(self, costs: Array) -> Graph:
        if costs.sum() >= FAR:
            raise InputError(
                f"{self._file.path}: the costs add up to over {FAR:,}. Divide them all by the same number."
            )
        tails = self._node_of_place.searchsorted([edge.tail for edge in self._edges])
        heads = self._node_of_place.searchsorted([edge.head for edge in self._edges])
        times = costs  # the files give no times
        return Graph(len(self._node_of_place), tails, heads, costs, times)

    def _home(self, is_open: bool) -> int:
        """The place that every task must be joined to: the depot, or else the start of the first required link."""
        node = self._file.depot
        if is_open or node is None:
            node = self._file.links[self._link_of_task[0]].tail
        return int(self._node_of_place.searchsorted(node))

    def _edges_to_serve(self, graph: Graph, home: int) -> Array:
        """The edges of required links that a route from home can pass and return from. Each link must have one."""
        is_joined = graph.components == graph.components[home]
        is_required = np.isin(self._link_of_edge, self._link_of_task)
        edges = np.flatnonzero(is_required & is_joined[graph.tails] & is_joined[graph.heads])
        cut_off = np.setdiff1d(self._link_of_task, self._link_of_edge[edges])
        if len(cut_off):
            node = self._node_of_place[home]
            cause = f"no route from node {node} can reach this link and come back. Check the links around it."
            raise line_error(self._file.path, self._file.links[cut_off[0]].line, cause)
        return edges

    def _modes(self, graph: Graph, costs: Array) -> Array:
        edges = self._edge_of_mode
        modes = np.zeros(len(edges), MODE)
        modes["task"] = np.searchsorted(self._link_of_task, self._link_of_edge[edges])
        modes["entry"] = graph.tails[edges]
        modes["exit"] = graph.heads[edges]
        modes["cost"] = costs[edges]
        modes["time"] = costs[edges]
        return modes

    def _price_services(self, modes: Array) -> int:
        """Give one cost to all the modes of a link that has a cost of service, and return the base cost.

        That is what serving costs over passing, which is the same in any solution.
        """
        base_cost = 0
        for task, index in enumerate(self._link_of_task):
            service_cost = self._file.links[index].service
            if service_cost is None:
                continue
            first, end = modes["task"].searchsorted([task, task + 1])
            passing_cost = int(modes["cost"][first:end].max())
            modes["cost"][first:end] = passing_cost
            base_cost += service_cost - passing_cost
        return base_cost


def _edges(file: ArcFile) -> Iterator[_Edge]:
    for index, link in enumerate(file.links):
        if link.forward is not None:
            yield _Edge(index, link.tail, link.head, link.forward)
        if link.backward is not None:
            yield _Edge(index, link.head, link.tail, link.backward)


def _fleet(file: ArcFile, is_open: bool, vehicles: int | None) -> Fleet:
    if file.capacity is None:
        return Fleet(UNLIMITED, most_routes=1)
    _check_demand_fits(file, file.capacity, vehicles)
    # Open routes cost nothing to start, so with a free fleet each link would get its own.
    wants_fewest = is_open and not vehicles
    return Fleet(file.capacity, most_routes=vehicles, route_cost=file.route_cost, fewest=wants_fewest)


def _check_demand_fits(file: ArcFile, capacity: int, vehicles: int | None) -> None:
    required = [link for link in file.links if link.required]
    demands = [link.demand or 0 for link in required]
    largest = max(demands)
    if largest > capacity:
        heaviest = required[demands.index(largest)]
        raise NoPlanError(
            f"{file.path}, line {heaviest.line}: a demand of {largest:,} does not fit the "
            f"capacity of {capacity:,}. Split the link, or raise the capacity."
        )
    total = sum(demands)
    if vehicles and vehicles * capacity < total:
        fewest = (total + capacity - 1) // capacity
        raise NoPlanError(
            f"A demand of {total:,}; {vehicles:,} x {capacity:,} = {vehicles * capacity:,}; "
            f"needs at least {fewest:,} vehicles. Raise --vehicles."
        )
