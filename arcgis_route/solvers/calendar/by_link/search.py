"""Runs of the annealer, each from vehicles at rest, and the best walks that they have found."""

from copy import deepcopy
from functools import partial

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.base.errors import InputError
from arcgis_route.solvers.calendar.by_link.anneal import CONTROL, DUE, Patrol, anneal
from arcgis_route.solvers.calendar.by_link.edits import LONGEST_DETOUR, MOVE, NOT_FOUND, SPARE, Drafts
from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_NODES = 10_000
_HOP_ROWS_AT_ONCE = 500
_BATCH = 200  # iterations at one temperature
_STEPS_PER_ITERATION = 10  # so that an iteration takes about as long as in the other searches
# Temperatures, in multiples of the mean link's cost. That cost is also what a first late day feels like.
_HOT = 1.0
_COLD = 0.15
_FIRST_SLOPE = 0.4  # how further late days feel beside the first, as a run begins
_STRESS_STEP = 1.07  # a link that stays late is felt more with each batch
_STRESS_FADE = 0.975  # an exponent, which draws the stress back toward 1
_REAL_FROM = 0.97  # from this share of a run on, lateness is felt as it is charged


def check_node_count(links: Links) -> None:
    """The search holds the days between every two nodes."""
    if len(links.nodes) > _MOST_NODES:
        raise InputError(
            f"--pace link takes up to {_MOST_NODES:,} junctions, and here are {len(links.nodes):,}. "
            "For streets, use --pace shift; otherwise plan a part with --within."
        )


def short_run_iterations(links: Links) -> int:
    """The length of a run that only has to show what some number of vehicles can do."""
    return int(np.clip(500 * links.problem.size, 10_000, 100_000))


def unseen_cost(links: Links) -> int:
    """The charge for never passing a link that is due once. No calendar's travel and lateness come to more."""
    calendar = links.calendar
    return int(calendar.horizon * calendar.penalties.sum() + links.vehicles * links.days * links.costs.max())


class WalkSearch:
    """The best `walks` so far. Their `cost` includes the `unseen_cost` of each link that incurs it."""

    def __init__(self, links: Links, homes: Array | None = None) -> None:
        """`homes` are the nodes at which the vehicles begin each run. By default all are in the largest part."""
        if homes is None:
            home = links.parts[-1].home if links.parts else 0
            homes = np.full(links.vehicles, home)
        self._links = links
        self._unseen_cost = unseen_cost(links)
        self._drafts = _empty_drafts(links)
        self._resting = _resting_patrol(links, homes)
        self._resting_cost = self._cost_of(self._resting.walks)
        self.walks = self._resting.walks
        self.cost = self._resting_cost

    def _cost_of(self, walks: Array) -> int:
        return self._links.cost(walks) + self._unseen_cost * self._links.unseen(walks)

    def offer(self, walks: Array) -> None:
        """Keep these walks if they are the best so far."""
        cost = self._cost_of(walks)
        if cost < self.cost:
            self.walks = walks
            self.cost = cost

    def run(self, budget: Budget, team: Team, target: int) -> None:
        """Let each worker anneal once. A worker ends early if its cost comes down to `target`."""
        seeds = [team.seed() for _ in range(team.size)]
        for walks in team.share_out(partial(self._anneal, target=target), seeds, budget):
            self.offer(walks)

    def _anneal(self, seed: int, budget: Budget, target: int) -> Array:
        links = self._links
        patrol = deepcopy(self._resting)
        drafts = self._drafts._replace(
            control=self._drafts.control.copy(),
            walks=self._drafts.walks.copy(),
            lengths=self._drafts.lengths.copy(),
        )
        control = drafts.control[0]
        control["random"] = seed
        control["cost"] = self._resting_cost
        control["best_cost"] = self._resting_cost

        scale = max(float(links.costs[links.links != REST].mean()), 1)
        mildest = min(scale / max(float(links.calendar.penalties.mean()), 1), 1)  # the least share that is felt
        least_late = links.calendar.least_late()
        stress = np.ones(len(patrol.dues))
        while (used := budget.used) < 1 and control["best_cost"] > target:
            stress *= np.where(patrol.dues["late"] > least_late, _STRESS_STEP, 1)
            stress = (stress**_STRESS_FADE).clip(max=1 / mildest)
            felt_share = mildest * stress if used < _REAL_FROM else 1
            patrol.dues["felt_penalty"] = patrol.dues["penalty"] * felt_share
            control["temperature"] = scale * _HOT * (_COLD / _HOT) ** used
            control["slope"] = _FIRST_SLOPE + (1 - _FIRST_SLOPE) * used**2
            anneal(drafts, patrol, _STEPS_PER_ITERATION * budget.spend(_BATCH))
        return patrol.best


def _resting_patrol(links: Links, homes: Array) -> Patrol:
    """Every vehicle stays at its home, so every link is late on every day."""
    calendar = links.calendar
    dues = np.zeros(len(calendar.every), DUE)
    dues["every"] = calendar.every
    dues["late"] = calendar.horizon
    dues["penalty"] = calendar.penalties
    dues["unseen_cost"][links.is_once] = unseen_cost(links)
    walks = np.repeat(homes.astype(np.int64)[:, None], links.days, axis=1)
    visits = np.zeros((len(dues), calendar.horizon), np.int16)
    return Patrol(walks, walks.copy(), calendar.working.astype(np.int64), dues, visits)


def _empty_drafts(links: Links) -> Drafts:
    nodes = len(links.nodes)
    tails = links.tails[nodes:]  # of the moves along links
    longest_draft = 2 * links.days + 2 * LONGEST_DETOUR
    return Drafts(
        control=np.zeros(1, CONTROL),
        moves=_move_table(links),
        leaving=nodes + np.argsort(tails, kind="stable"),
        first_leaving=offsets(np.bincount(tails, minlength=nodes)),
        hops=_hops(links),
        walks=np.zeros((SPARE + 1, longest_draft), np.int64),
        lengths=np.zeros(SPARE, np.int64),
    )


def _move_table(links: Links) -> Array:
    moves = np.zeros(len(links.tails), MOVE)
    moves["tail"] = links.tails
    moves["head"] = links.heads
    moves["link"] = links.links
    moves["cost"] = links.costs
    numbers = {key: move for move, key in enumerate(moves[["link", "tail", "head"]].tolist())}
    moves["reverse"] = [numbers.get((link, head, tail), NOT_FOUND) for link, tail, head in numbers]
    return moves


def _hops(links: Links) -> Array:
    """The fewest days between every two nodes. All that are beyond the reach of a detour count alike."""
    nodes = len(links.nodes)
    hops = np.empty((nodes, nodes), np.int8)
    for rows in np.array_split(np.arange(nodes), nodes // _HOP_ROWS_AT_ONCE + 1):
        days = sparse.csgraph.dijkstra(links.graph, indices=rows, unweighted=True, limit=LONGEST_DETOUR)
        hops[rows] = days.clip(max=LONGEST_DETOUR + 1)
    return hops
