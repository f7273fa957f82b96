"""Sharing the vehicles among parts of the network that cannot reach each other.

The annealer seldom takes a vehicle out of its part, so this is settled first: by a guess at what each vehicle would
save, and then by short searches on each part alone.
"""

import heapq
import math
from dataclasses import replace
from itertools import product

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.calendar.by_link.links import Links, Part
from arcgis_route.solvers.calendar.by_link.search import WalkSearch, short_run_iterations, unseen_cost
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_USEFUL_DAYS = 0.7  # a guess at the share of a vehicle's days on which it passes a link that needs it
_TRIALS_PER_PART = 8  # the budget holds so many; three are needed before the first vehicle is moved


def part_alone(links: Links, part: Part, vehicles: int) -> Links:
    """The links of one part, as a problem of their own with so many vehicles."""
    problem = links.problem
    modes = problem.modes[np.isin(problem.modes["task"], part.links)]
    modes["task"] = part.links.searchsorted(modes["task"])
    calendar = replace(
        links.calendar,
        crews=vehicles,
        every=links.calendar.every[part.links],
        penalties=links.calendar.penalties[part.links],
    )
    return Links(replace(problem, modes=modes, loads=problem.loads[part.links], calendar=calendar))


def choose_homes(links: Links, budget: Budget, team: Team) -> Array:
    """For each vehicle, a node of the part in which it is to work. Some parts may get no vehicle."""
    counts = _guess_counts(links)
    trials = _Trials(links, budget, team)
    while transfer := _best_transfer(counts, trials):
        giver, taker = transfer
        counts[giver] -= 1
        counts[taker] += 1
    return np.repeat([part.home for part in links.parts], counts)


def _guess_counts(links: Links) -> list[int]:
    """How many vehicles each part gets, if each vehicle in turn goes where it seems to save most."""
    savings = [_guess_savings(links, part) for part in links.parts]
    counts = [0] * len(savings)

    def claim(number: int) -> tuple[float, float, int]:
        """The least comes first. Vehicles that seem to save nothing are shared by the size of the parts' work."""
        own = savings[number]
        saving = own[counts[number]] if counts[number] < len(own) else 0
        return -saving, -len(own) / (counts[number] + 1), number

    claims = sorted(map(claim, range(len(savings))))
    for _ in range(links.vehicles):
        *_, number = claims[0]
        counts[number] += 1
        heapq.heapreplace(claims, claim(number))
    return counts


def _guess_savings(links: Links, part: Part) -> Array:
    """What the first, second and further vehicles would save in a part, if the most valuable visits came first."""
    calendar = links.calendar
    own = part.links
    penalties = calendar.penalties[own].astype(float)
    earlier_visits = np.repeat(penalties * calendar.every[own], links.visits_needed[own] - 1)
    last_visits = penalties * links.last_visit_saves[own]
    last_visits[links.is_once[own]] += unseen_cost(links)
    savings = np.append(earlier_visits, last_visits) - links.costs[part.moves].mean()
    savings = np.sort(savings[savings > 0])[::-1]
    visits_per_vehicle = max(round(_USEFUL_DAYS * links.days), 1)
    return np.bincount(np.arange(len(savings)) // visits_per_vehicle, savings)


class _Trials:
    """What each part costs with some number of vehicles, by one short search for each number."""

    def __init__(self, links: Links, budget: Budget, team: Team) -> None:
        self._links = links
        self._team = team
        self._seconds, self._iterations = budget.allowance
        self._unseen_cost = unseen_cost(links)  # the whole problem's, so that the parts can be compared
        self._costs: dict[tuple[int, int], int] = {}
        self.budget = budget

    def saving(self, number: int, vehicles: int) -> float:
        """What the last of so many vehicles saves in the part with this number."""
        return self._cost(number, vehicles - 1) - self._cost(number, vehicles)

    def _cost(self, number: int, vehicles: int) -> int:
        if (number, vehicles) not in self._costs:
            alone = part_alone(self._links, self._links.parts[number], vehicles)
            search = WalkSearch(alone)
            if vehicles:
                search.run(self._budget_for(alone), Team.alone(self._team.seed()), target=0)
            self._costs[number, vehicles] = alone.cost(search.walks) + self._unseen_cost * alone.unseen(search.walks)
        return self._costs[number, vehicles]

    def _budget_for(self, alone: Links) -> Budget:
        """Every trial of a part gets the same, or their costs could not be compared. Large parts get more."""
        by_size = alone.problem.size / self._links.problem.size
        alike = 1 / len(self._links.parts)
        share = (by_size + alike) / 2 / _TRIALS_PER_PART
        seconds = None if self._seconds is None else share * self._seconds
        iterations = short_run_iterations(alone)
        if self._iterations is not None:
            iterations = min(iterations, math.ceil(share * self._iterations))
        return Budget(seconds, self.budget.spend(iterations), self.budget.stop)


def _best_transfer(counts: list[int], trials: _Trials) -> tuple[int, int] | None:
    """The part that should give up a vehicle and the part that should take it, if that gains and there is time."""
    losses: dict[int, float] = {}
    gains: dict[int, float] = {}
    vehicles = sum(counts)
    for number, count in enumerate(counts):
        if count > 0:
            losses[number] = trials.saving(number, count)
        if count < vehicles:
            gains[number] = trials.saving(number, count + 1)
        if trials.budget.used >= 1:  # the latest trial may have been cut short
            return None
    # Two of each are enough, since the best giver may also be the best taker.
    givers = heapq.nsmallest(2, losses, key=losses.__getitem__)
    takers = heapq.nlargest(2, gains, key=gains.__getitem__)
    gainful = [
        (giver, taker) for giver, taker in product(givers, takers) if giver != taker and gains[taker] > losses[giver]
    ]
    return max(gainful, key=lambda pair: gains[pair[1]] - losses[pair[0]], default=None)
