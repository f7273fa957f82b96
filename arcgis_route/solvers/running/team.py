"""The workers of one search, and what they share."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.running.budget import Budget

Item = TypeVar("Item")
Result = TypeVar("Result")

_SEEDS = 1 << 62


class SentOnce:
    """The base of a class whose objects are large and never change, so that a cluster need get each only once."""


class Remote(Protocol):
    """Does what `Team.share_out` does, on other machines. It returns None if it cannot."""

    def __call__(
        self, work: Callable[[Item, Budget], Result], items: list[Item], budget: Budget
    ) -> list[Result] | None: ...


@dataclass
class Team:
    """What a search needs in order to work side by side and still give the same answer each time.

    Attributes:
        executor: The threads of this machine, or None for a team of one.
        size: How many workers there are.
        random: The source of all seeds. It is drawn from only between rounds of work, so timing changes nothing.
        best: The latest solution shown that keeps to the limits, for progress and for saving as the search goes.
        remote: A cluster, which gets the work in place of the threads for as long as it answers.
        relay: Is shown each solution too.
    """

    executor: Executor | None
    size: int
    random: np.random.Generator
    best: Solution | None = None
    remote: Remote | None = None
    relay: Callable[[Solution], None] | None = None

    @classmethod
    def alone(cls, seed: int) -> "Team":
        """A team of one, which works on the caller's thread."""
        return cls(None, 1, np.random.default_rng(seed))

    def seed(self) -> int:
        """A new seed for one worker's share of the work."""
        return int(self.random.integers(_SEEDS))

    def share_out(self, work: Callable[[Item, Budget], Result], items: list[Item], budget: Budget) -> list[Result]:
        """Call `work` on the items side by side, each with the whole of the budget, and return the results in order.

        The calls may run on copies on other machines, so `work` must give all that it finds in its result.
        """
        if len(items) == 1:
            return [work(items[0], budget)]
        if self.remote:
            results = self.remote(work, items, budget)
            if results:
                return results
        assert self.executor
        return list(self.executor.map(work, items, budget.for_workers(len(items))))

    def show(self, solution: Solution) -> None:
        """Make this the solution that the user sees, unless it breaks a limit."""
        if not solution.excess:
            self.best = solution
            if self.relay:
                self.relay(solution)
