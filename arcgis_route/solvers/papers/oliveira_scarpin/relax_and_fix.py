"""Relax-and-fix (section III): solve one set of variables in integers at a time, with the later sets relaxed."""

from typing import Literal

import highspy
import numpy as np
from pydantic import Field
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link.exact import NO_COVER, check_size
from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.kit import highs
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# How many sets are integer at a time, and how many of those are then fixed.
_WINDOWS = {"overlapping": (2, 1), "overlapping-2": (4, 2)}


class RelaxParameters(MethodParameters):
    decomposition: Literal["forward", "backward", "overlapping", "overlapping-2", "adjacent-nodes"] = "adjacent-nodes"
    enhanced: bool = True
    root: int | None = Field(None, ge=0)  # a node's number, as in streets.geojson; by default the one with most links


def relax_and_fix(problem: Problem, budget: Budget, team: Team, parameters: RelaxParameters) -> Schedule:
    """Algorithm 1; enhanced, algorithm 2."""
    check_size(links := Links(problem), "relax-and-fix")
    budget, sets = budget.timed(), partition(links, parameters)
    width, stride = _WINDOWS.get(parameters.decomposition, (1, 1))
    starts = range(0, max(sets.max() + 1 - width, 0) + stride, stride)
    values, bound = np.zeros(links.columns), 0
    for step, first in enumerate(starts, 1):
        where, end = f"step {step} of {len(starts)}", first + width
        while True:
            is_fixed = sets < first
            model = highs.new_model(links.objective, values * is_fixed, np.where(is_fixed, values, 1), links.rows)
            found = _solve(model, sets < end, budget, 1 / (len(starts) - step + 1))
            if found is not None:
                break
            if model.getModelStatus() != highs.STATUS.kInfeasible:
                raise NoPlanError(
                    f"Relax-and-fix was stopped at {where}. Raise --time-limit, or use the default method."
                )
            if not first:
                raise NoPlanError(NO_COVER)
            if not parameters.enhanced:
                raise NoPlanError(
                    f"Relax-and-fix turned infeasible at {where}: what it had fixed leaves no way to complete the "
                    "cycle. Give --param enhanced=yes to step back, or use the default method."
                )
            first = max(first - stride, 0)
        values = np.rint(found)
        if not first:  # nothing was fixed, so this is a relaxation of the whole model
            bound = max(bound, highs.rounded_up(model.getInfo().mip_dual_bound))
    return links.schedule(links.walks_of(values), bound)


def _solve(model: highspy.Highs, is_integer: Array, budget: Budget, share: float) -> Array | None:
    """A step ends when its share of the time is up, unless it has no solution yet."""
    own = budget.take(share)
    return highs.run_in_integers(model, is_integer, budget, lambda cost: own.used >= 1 and cost < np.inf)


def partition(links: Links, parameters: RelaxParameters) -> Array:
    """The number of each column's set."""
    calendar, (vehicles, days, moves) = links.calendar, links.shape
    if parameters.decomposition == "adjacent-nodes":
        level = _levels(links, parameters.root)
        by_move = np.minimum(level[links.tails], level[links.heads])
        by_link = np.zeros(len(calendar.every), np.int64)
        by_link[links.links[links.links != REST]] = by_move[links.links != REST]
        sets = np.append(np.tile(by_move, vehicles * days), np.repeat(by_link[links.repeated], calendar.horizon))
        return sets.clip(max=by_link.max())
    by_day = calendar.working.searchsorted(np.arange(calendar.horizon)).clip(max=days - 1)
    sets = np.append(np.tile(np.repeat(np.arange(days), moves), vehicles), np.tile(by_day, len(links.repeated)))
    return days - 1 - sets if parameters.decomposition == "backward" else sets


def _levels(links: Links, root: int | None) -> Array:
    """Breadth first from the root. Nodes that it does not reach come last."""
    if root is not None and root not in links.nodes:
        examples = ", ".join(map(str, links.nodes[:5]))
        raise InputError(f"--param root={root}: no link ends at that node. Links end at {examples} and so on.")
    start = np.bincount(links.tails).argmax() if root is None else links.nodes.searchsorted(root)
    graph = sparse.csr_array((np.ones(len(links.tails)), (links.tails, links.heads)))
    hops = sparse.csgraph.dijkstra(graph, directed=False, indices=start, unweighted=True)
    return np.unique(hops, return_inverse=True)[1]
