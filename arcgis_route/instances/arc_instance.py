"""An arc-routing file as a Problem, and a Solution in the file's own numbers."""

from typing import Any

import numpy as np

from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.instances.arc_file import ArcFile
from arcgis_route.instances.lines import line_error
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution


class ArcInstance:
    """Each allowed direction of a link is an edge of the graph, and of a required link also a way."""

    cost_unit = 1.0

    def __init__(self, file: ArcFile, is_open: bool = False, vehicles: int | None = None) -> None:
        self._file = file
        self._edges = [
            (index, tail, head, cost)
            for index, link in enumerate(file.links)
            for tail, head, cost in ((link.tail, link.head, link.forward), (link.head, link.tail, link.backward))
            if cost is not None
        ]
        links, tails, heads, costs = np.array(self._edges, np.int64).reshape(-1, 4).T
        if costs.sum() >= FAR:
            raise InputError(f"{file.path}: the costs add up to over {FAR:,}. Divide them all by the same number.")
        nodes = np.unique([link[:2] for link in file.links])
        graph = Graph(len(nodes), nodes.searchsorted(tails), nodes.searchsorted(heads), costs, costs)
        required = [index for index, link in enumerate(file.links) if link.required]
        first = file.links[required[0]].tail
        home = int(nodes.searchsorted(first if is_open or file.depot is None else file.depot))
        is_joined = graph.components == graph.components[home]
        self._mode_edges = np.flatnonzero(np.isin(links, required) & is_joined[graph.tails] & is_joined[graph.heads])
        for index in np.setdiff1d(required, links[self._mode_edges])[:1]:
            cause = f"no route from node {nodes[home]} can reach this link and come back. Check the links around it."
            raise line_error(file.path, file.links[index].line, cause)

        modes = np.zeros(len(self._mode_edges), MODE)
        modes["task"] = np.searchsorted(required, links[self._mode_edges])
        modes["entry"], modes["exit"] = graph.tails[self._mode_edges], graph.heads[self._mode_edges]
        modes["cost"] = modes["time"] = costs[self._mode_edges]
        # What serving costs over passing is the same in any solution.
        base_cost = 0
        for task, index in enumerate(required):
            if (service := file.links[index].service) is not None:
                own = slice(*modes["task"].searchsorted([task, task + 1]))
                modes["cost"][own] = modes["cost"][own].max()
                base_cost += service - int(modes["cost"][own][0])
        loads = np.array([file.links[index].demand or 0 for index in required], np.int64)
        depot = NONE if is_open else home
        self.problem = Problem(graph, modes, loads, self._fleet(is_open, vehicles), depot, depot, base_cost)

    def _fleet(self, is_open: bool, vehicles: int | None) -> Fleet:
        file = self._file
        if file.capacity is None:
            return Fleet(UNLIMITED, most_routes=1)
        heaviest = max((link for link in file.links if link.required), key=lambda link: link.demand or 0)
        if (heaviest.demand or 0) > file.capacity:
            raise NoPlanError(
                f"{file.path}, line {heaviest.line}: a demand of {heaviest.demand:,} does not fit the "
                f"capacity of {file.capacity:,}. Split the link, or raise the capacity."
            )
        total = sum(link.demand or 0 for link in file.links if link.required)
        if vehicles and vehicles * file.capacity < total:
            raise NoPlanError(
                f"A demand of {total:,}; {vehicles:,} x {file.capacity:,} = {vehicles * file.capacity:,}; "
                f"needs at least {-(-total // file.capacity):,} vehicles. Raise --vehicles."
            )
        # Open routes cost nothing to start, so with a free fleet each link would get its own.
        return Fleet(file.capacity, most_routes=vehicles, route_cost=file.route_cost, fewest=is_open and not vehicles)

    def answer(self, solution: Solution) -> dict[str, Any]:
        def step(edge: int, serve: bool) -> dict[str, Any]:
            link, tail, head, _ = self._edges[edge]
            return {"link": link, "from": tail, "to": head, "serve": serve}

        routes = []
        for route, legs in zip(solution.routes, solution.deadheads(), strict=True):
            steps = [step(edge, False) for edge in legs[0]]
            for mode, leg in zip(route.modes, legs[1:], strict=True):
                steps += [step(self._mode_edges[mode], True), *(step(edge, False) for edge in leg)]
            routes.append({"steps": steps})
        return {"cost": solution.cost, "lower_bound": solution.lower_bound, "routes": routes}
