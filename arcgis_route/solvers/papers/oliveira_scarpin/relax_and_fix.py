"""Relax-and-fix (section III): solve one set of variables in integers at a time, with the later sets relaxed."""

from typing import Literal, NamedTuple

import highspy
import numpy as np
from pydantic import Field
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link import integer_model
from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.kit import highs
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team


class _Window(NamedTuple):
    width: int  # how many sets a step solves in integers
    stride: int  # how many of those it then fixes


_ONE_SET = _Window(width=1, stride=1)
_OVERLAPPING = {"overlapping": _Window(width=2, stride=1), "overlapping-2": _Window(width=4, stride=2)}


class RelaxParameters(MethodParameters):
    decomposition: Literal["forward", "backward", "overlapping", "overlapping-2", "adjacent-nodes"] = "adjacent-nodes"
    enhanced: bool = True  # whether a step that is infeasible frees what earlier steps fixed
    root: int | None = Field(None, ge=0)  # a node's number, as in streets.geojson; by default the one with most links


def relax_and_fix(problem: Problem, budget: Budget, team: Team, parameters: RelaxParameters) -> Schedule:
    """Algorithm 1, or if `parameters.enhanced`, algorithm 2."""
    links = Links(problem)
    integer_model.check_size(links, "relax-and-fix")
    budget = budget.timed()
    sets = partition(links, parameters)
    costs = integer_model.objective(links)
    rows = integer_model.constraints(links)
    width, stride = _OVERLAPPING.get(parameters.decomposition, _ONE_SET)
    starts = range(0, max(sets.max() + 1 - width, 0) + stride, stride)

    values = np.zeros(len(costs))
    bound = 0
    for step, start in enumerate(starts):
        is_integer = sets < start + width
        fixed_sets = start
        while True:
            model = _with_fixed(costs, rows, values, sets < fixed_sets)
            found = _solve_step(model, is_integer, budget, share=1 / (len(starts) - step))
            if found is not None:
                break
            _check_can_step_back(model, fixed_sets, parameters, f"step {step + 1} of {len(starts)}")
            fixed_sets = max(fixed_sets - stride, 0)
        values = np.rint(found)
        if fixed_sets == 0:  # then this step was a relaxation of the whole model
            bound = max(bound, highs.rounded_up(model.getInfo().mip_dual_bound))
    return links.schedule(integer_model.walks_of(links, values), bound)


def _with_fixed(costs: Array, rows: highs.Rows, values: Array, is_fixed: Array) -> highspy.Highs:
    """The model in which the fixed columns keep their values, and the others lie from 0 to 1."""
    return highs.new_model(costs, np.where(is_fixed, values, 0), np.where(is_fixed, values, 1), rows)


def _solve_step(model: highspy.Highs, is_integer: Array, budget: Budget, share: float) -> Array | None:
    """A step ends when its share of the time is up, unless it has no solution yet."""
    own = budget.take(share)
    return highs.run_in_integers(model, is_integer, budget, lambda cost: own.used >= 1 and cost < np.inf)


def _check_can_step_back(model: highspy.Highs, fixed_sets: int, parameters: RelaxParameters, where: str) -> None:
    """After a step that found nothing, say why the method must end, unless freeing more sets may help."""
    if model.getModelStatus() != highs.STATUS.kInfeasible:
        raise NoPlanError(f"Relax-and-fix was stopped at {where}. Raise --time-limit, or use the default method.")
    if fixed_sets == 0:
        raise NoPlanError(integer_model.NO_COVER)
    if not parameters.enhanced:
        raise NoPlanError(
            f"Relax-and-fix turned infeasible at {where}: what it had fixed leaves no way to complete the "
            "cycle. Give --param enhanced=yes to step back, or use the default method."
        )


def partition(links: Links, parameters: RelaxParameters) -> Array:
    """For each column of the model, the number of its set. Sets are solved in the order of their numbers."""
    if parameters.decomposition == "adjacent-nodes":
        return _sets_by_level(links, parameters.root)
    if parameters.decomposition == "backward":
        return links.days - 1 - _sets_by_day(links)
    return _sets_by_day(links)


def _sets_by_day(links: Links) -> Array:
    """A set for each working day. The lateness on a day off goes with the next working day, or else the last."""
    calendar = links.calendar
    of_moves = np.repeat(np.arange(links.days), len(links.tails))
    of_lateness = calendar.working.searchsorted(np.arange(calendar.horizon)).clip(max=links.days - 1)
    return np.append(np.tile(of_moves, links.vehicles), np.tile(of_lateness, len(links.repeated)))


def _sets_by_level(links: Links, root: int | None) -> Array:
    """A set for each distance from the root. A move, and its link's lateness, go with its nearer end."""
    level = _levels(links, root)
    of_move = np.minimum(level[links.tails], level[links.heads])
    is_pass = links.links != REST
    of_link = np.zeros(len(links.calendar.every), np.int64)
    of_link[links.links[is_pass]] = of_move[is_pass]
    of_moves = np.tile(of_move, links.vehicles * links.days)
    of_lateness = np.repeat(of_link[links.repeated], links.calendar.horizon)
    return np.append(of_moves, of_lateness).clip(max=of_link.max())  # rests alone make no set


def _levels(links: Links, root: int | None) -> Array:
    """For each node, the fewest links from the root. A part that is not joined to the root has a root of its own."""
    if root is not None and root not in links.nodes:
        examples = ", ".join(map(str, links.nodes[:5]))
        raise InputError(f"--param root={root}: no link ends at that node. Links end at {examples} and so on.")
    labels = sparse.csgraph.connected_components(links.graph, directed=False)[1]
    busiest_first = np.argsort(-np.bincount(links.tails), kind="stable")
    roots = busiest_first[np.unique(labels[busiest_first], return_index=True)[1]]
    if root is not None:
        node = links.nodes.searchsorted(root)
        roots[labels[node]] = node
    hops = sparse.csgraph.dijkstra(links.graph, directed=False, indices=roots, unweighted=True, min_only=True)
    return hops.astype(np.int64)
