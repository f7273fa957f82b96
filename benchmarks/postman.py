"""One tour: the mixed postman instances, the paper's GRASP on graphs like its own, and real streets."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import arcgis_route as ar
from arcgis_route.base.progress import silent
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.network.moves import travel_ticks
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import choose_tour_method
from arcgis_route.solvers.running.solve import solve
from benchmarks.cases import Case, Rows, audit, data_folder
from benchmarks.gaps import run_case

_TOWNS = {"Liechtenstein": "liechtenstein.osm.pbf", "Porto-Alegre": "porto_alegre.osm.pbf"}
_LINKS = {30: 69, 50: 72, 70: 70}  # for each share of arcs; the paper's 118, 108 and 91 count an edge twice
_NODES, _GRAPHS_OF_EACH = 44, 5
_PIECE = 1000  # segments


def run_postman(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    for path in sorted((data_folder() / "bench" / "postman").glob("*.txt")):
        if not only or path.stem in only:
            yield run_case(Case(path.stem, path), seconds or 60, workers, seed)


def mixed_graph(random: np.random.Generator, percent_arcs: int) -> Problem:
    """Some links of a random triangulation, with costs from 1 to 5, made one-way while all nodes stay in reach."""
    triangles = Delaunay(random.random((_NODES, 2))).simplices.tolist()
    links = sorted({pair for corners in triangles for pair in combinations(sorted(corners), 2)})
    whole = nx.Graph(links)
    for link in random.permutation(links).tolist():
        if whole.number_of_edges() > _LINKS[percent_arcs]:
            whole.remove_edge(*link)
            if not nx.is_connected(whole) or nx.has_bridges(whole):
                whole.add_edge(*link)
    directed, links, left = nx.DiGraph(whole), list(whole.edges), round(_LINKS[percent_arcs] * percent_arcs / 100)
    for link in random.permutation(links).tolist():
        if left:
            directed.remove_edge(*(arc := link[:: random.choice([1, -1])]))
            left -= (is_whole := nx.is_strongly_connected(directed))
            directed.add_edges_from([] if is_whole else [arc])
    costs = random.integers(1, 6, len(links))
    modes = np.array(
        [
            (i, *arc, costs[i], costs[i])
            for i, link in enumerate(links)
            for arc in (link, link[::-1])
            if directed.has_edge(*arc)
        ],
        MODE,
    )
    graph = Graph(_NODES, modes["entry"], modes["exit"], modes["cost"], modes["time"])
    return Problem(graph, modes, np.zeros(len(links), np.int64), Fleet(most_routes=1), 0, 0)


def run_grasp(_: list[str] | None, __: float | None, at_once: int, seed: int) -> Rows:
    with ProcessPoolExecutor(at_once) as pool:
        yield from pool.map(
            _grasp, [(percent, number, seed) for percent in _LINKS for number in range(_GRAPHS_OF_EACH)]
        )


def _grasp(case: tuple[int, int, int]) -> dict[str, Any]:
    percent, number, seed = case
    problem = mixed_graph(np.random.default_rng([percent, number]), percent)
    exact = solve(problem, Effort(workers=1), silent, cost_unit=1, method=choose_tour_method("exact", {})).solution
    found = solve(
        problem,
        Effort(iterations=1000, seed=seed, workers=1),
        silent,
        cost_unit=1,
        method=choose_tour_method("grasp", {}),
    )
    figures = {"lower_bound": exact.lower_bound, "exact": exact.cost, "cost": found.solution.cost}
    return {"case": f"{percent}% arcs/{number}", **figures, "seconds": round(found.seconds, 1), "seed": seed}


def run_tours(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    effort = {"time_limit": seconds or 60, "workers": workers, "seed": seed}
    for town, file in _TOWNS.items():
        if only and town not in only:
            continue
        path = data_folder() / "osm" / file
        free = ar.load_network(path, u_turns="allow", turn_delays=False)
        ar.cover(_undirected(free, 50), **effort)  # imports, and loads the kernels
        networks = {
            "piece": _undirected(free, _PIECE),
            "undirected": _undirected(free, None),
            "free turns": free,
            "driving": ar.load_network(path),
        }
        for kind, network in networks.items():
            began = time.monotonic()
            plan = ar.cover(network, **effort)
            row = {"case": town, "kind": kind, "segments": int((plan.steps["action"] == "service").sum())}
            row |= {key: plan.summary["totals"][key] for key in ("cost", "lower_bound", "u_turns")}
            row |= {"search_s": plan.summary["search"]["seconds"], "job_s": round(time.monotonic() - began, 2)}
            row |= _by_networkx(network) if kind == "piece" else {"networkx_cost": None, "networkx_s": None}
            yield row | {"faults": audit(path, plan, "--all-streets") if network.travel.drives else None}


def _undirected(network: StreetNetwork, most: int | None) -> StreetNetwork:
    """The largest connected set of streets, or so many from its busiest junction outward, all two-way and required."""
    table = network.segments[(network.column("role") == STREET) & network.is_open]
    graph = nx.Graph(zip(table["from_node"], table["to_node"], strict=True))
    root = max(max(nx.connected_components(graph), key=len), key=graph.degree)
    hops = nx.single_source_shortest_path_length(graph, root)
    depth = np.maximum(table["from_node"].map(hops), table["to_node"].map(hops)).dropna().sort_values(kind="stable")
    table = table.loc[depth.index[:most]].assign(forward=True, backward=True).reset_index(drop=True)
    return replace(network, segments=table, banned=(), travel=network.travel.model_copy(update={"travel": "walk"}))


def _by_networkx(network: StreetNetwork) -> dict[str, Any]:
    """The textbook way: shortest paths between the odd nodes, a minimum matching, and an Euler tour."""
    began, graph = time.monotonic(), nx.MultiGraph()
    costs = travel_ticks(network.column("length_m"), network.column("speed_kmh"))
    graph.add_weighted_edges_from(
        np.column_stack([network.column("from_node"), network.column("to_node"), costs]).tolist()
    )
    odd = [node for node, degree in graph.degree if degree % 2]
    apart = {node: nx.single_source_dijkstra_path_length(graph, node) for node in odd}
    pairs = nx.Graph((one, other, {"weight": apart[one][other]}) for one, other in combinations(odd, 2))
    graph.add_weighted_edges_from((one, other, apart[one][other]) for one, other in nx.min_weight_matching(pairs))
    cost = sum(graph.edges[edge]["weight"] for edge in nx.eulerian_circuit(graph, keys=True))
    return {"networkx_cost": cost / 10, "networkx_s": round(time.monotonic() - began, 2)}
