"""The default at one link a day: a bound, several annealing runs, and for a small model a proof."""

from copy import deepcopy
from dataclasses import replace
from threading import Event

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.base.errors import InputError
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link.anneal import CONTROL, DUE, Patrol, anneal
from arcgis_route.solvers.calendar.by_link.bound import counting_bound
from arcgis_route.solvers.calendar.by_link.edits import LONGEST_DETOUR, MOVE, Drafts
from arcgis_route.solvers.calendar.by_link.exact import solve_model
from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.calendar.crews_needed import fewest_crews
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_NODES = 10_000
_RUNS = 0.01, 0.03, 0.06, 0.12, 0.2, 0.3, 0.5, 0.95  # shares of what is left
_BATCH = 200
_STEPS_PER_ITERATION = 10  # so that an iteration takes about as long as in the other searches
_SMALL_MODEL = 1500  # columns
_HOT, _COLD = 1.0, 0.15  # times the mean link's cost, which is also what a first late day feels like
_FIRST_SLOPE = 0.4  # of further late days against the first
_STRESS_STEP, _STRESS_FADE = 1.07, 0.975  # a link that stays late is felt more and more
_REAL_FROM = 0.97  # at the end, lateness is felt as it is charged


def usual_patrol_iterations(links: int) -> int:
    return int(np.clip(30_000 * links, 200_000, 2_000_000))


def find_patrol(problem: Problem, budget: Budget, team: Team) -> Schedule:
    links = Links(problem)
    search, bound = _Search(links), counting_bound(links, budget.take(0.1, 0))
    needed = None
    for number, share in enumerate(_RUNS):
        search.run(budget.take(share), team, bound)
        team.show(best := links.schedule(search.walks))
        if search.cost <= bound or budget.used >= 1:
            break
        if number == len(_RUNS) // 2 and best.avoidable_late:
            needed = _crews_needed(problem, budget.stop, team)
        if number == 1 and links.columns <= _SMALL_MODEL:
            walks, _, is_proved = solve_model(links, budget.take(0.15, 0), team, search.cost, work=2)
            search.offer(walks)
            if is_proved:
                bound = search.cost
                break
    best = links.schedule(search.walks, bound)
    if best.avoidable_late and not needed:
        needed = _crews_needed(problem, budget.stop, team)
    return replace(best, crews_needed=needed if best.avoidable_late else None)


def _crews_needed(problem: Problem, stop: Event, team: Team) -> int | None:
    """The fewest with which a short search ends all lateness."""
    assert problem.calendar
    calendar = problem.calendar
    visits = (-(-calendar.horizon // calendar.every))[calendar.penalties > 0].sum()
    too_few = max(calendar.crews, -(-int(visits) // len(calendar.working)) - 1)
    iterations = int(np.clip(500 * problem.size, 10_000, 100_000))

    def is_enough(crews: int) -> bool:
        travel = crews * len(calendar.working) * int(problem.modes["cost"].max())  # the most that there can be
        penalties = (calendar.penalties > 0) * (travel + 1)
        links = Links(replace(problem, calendar=replace(calendar, crews=crews, penalties=penalties)))
        search = _Search(links)
        search.run(Budget(None, iterations, stop), team, travel + int(penalties @ calendar.least_late()))
        return not links.schedule(search.walks).avoidable_late

    return fewest_crews(is_enough, too_few, stop)


class _Search:
    """The best walks so far. Their `cost` ranks a link that is due once and never passed above all else."""

    def __init__(self, links: Links) -> None:
        if len(links.nodes) > _MOST_NODES:
            raise InputError(
                f"--pace link takes up to {_MOST_NODES:,} junctions, and here are {len(links.nodes):,}. "
                "For streets, use --pace shift; otherwise plan a part with --within."
            )
        self._links, calendar, (vehicles, days, _) = links, links.calendar, links.shape
        dues = np.zeros(len(calendar.every), DUE)
        dues["every"], dues["late"], dues["penalty"] = calendar.every, calendar.horizon, calendar.penalties
        self._unseen = int(calendar.horizon * calendar.penalties.sum() + vehicles * days * links.costs.max())
        dues["unseen"] = self._unseen * links.is_once
        self.walks = np.zeros((vehicles, days), np.int64)
        self.cost = self._cost_of(self.walks)
        visits = np.zeros((len(dues), calendar.horizon), np.int16)
        self._resting = Patrol(self.walks, self.walks.copy(), calendar.working.astype(np.int64), dues, visits)
        self._drafts, self._resting_cost = _drafts(links), self.cost

    def _cost_of(self, walks: Array) -> int:
        return self._links.schedule(walks).cost + self._unseen * self._links.unseen(walks)

    def offer(self, walks: Array | None) -> None:
        if walks is not None and (cost := self._cost_of(walks)) < self.cost:
            self.walks, self.cost = walks, cost

    def run(self, budget: Budget, team: Team, bound: int) -> None:
        jobs = [(team.seed(), bound) for _ in range(team.size)]
        for walks in team.share_out(self._anneal, jobs, budget):
            self.offer(walks)

    def _anneal(self, job: tuple[int, int], budget: Budget) -> Array:
        links, (seed, bound), patrol = self._links, job, deepcopy(self._resting)
        own = {name: getattr(self._drafts, name).copy() for name in ("control", "walks", "lengths")}
        drafts, control = self._drafts._replace(**own), own["control"][0]
        control["random"], control["cost"], control["best"] = seed, self._resting_cost, self._resting_cost
        scale = max(float(links.costs[links.links != REST].mean()), 1)
        mildest = min(scale / max(float(links.calendar.penalties.mean()), 1), 1)
        stress, least_late = np.ones(len(patrol.dues)), links.calendar.least_late()
        while (used := budget.used) < 1 and control["best"] > bound:
            control["temperature"] = scale * _HOT * (_COLD / _HOT) ** used
            stress *= np.where(patrol.dues["late"] > least_late, _STRESS_STEP, 1)
            stress = (stress**_STRESS_FADE).clip(max=1 / mildest)
            patrol.dues["felt"] = patrol.dues["penalty"] * (mildest * stress if used < _REAL_FROM else 1)
            control["slope"] = _FIRST_SLOPE + (1 - _FIRST_SLOPE) * used**2
            anneal(drafts, patrol, _STEPS_PER_ITERATION * budget.spend(_BATCH))
        return patrol.best


def _drafts(links: Links) -> Drafts:
    nodes, moves = len(links.nodes), np.zeros(len(links.tails), MOVE)
    moves["tail"], moves["head"], moves["link"], moves["cost"] = links.tails, links.heads, links.links, links.costs
    numbers = {(link, tail, head): move for move, (tail, head, link, _, _) in enumerate(moves.tolist())}
    moves["reverse"] = [numbers.get((link, head, tail), -1) for link, tail, head in numbers]
    leaving = nodes + np.argsort(links.tails[nodes:], kind="stable")
    first = offsets(np.bincount(links.tails[nodes:], minlength=nodes))
    graph = sparse.csr_array((np.ones(len(moves)), (links.tails, links.heads)))
    hops = np.empty((nodes, nodes), np.int8)
    for rows in np.array_split(np.arange(nodes), nodes // 500 + 1):
        hops[rows] = sparse.csgraph.dijkstra(graph, indices=rows, unweighted=True, limit=100).clip(max=101)
    walks = np.zeros((3, 2 * links.shape[1] + 2 * LONGEST_DETOUR), np.int64)
    return Drafts(np.zeros(1, CONTROL), moves, leaving, first, hops, walks, np.zeros(2, np.int64))
