"""The workers of one search, and what they share."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.running.budget import Budget

Job = TypeVar("Job")
Result = TypeVar("Result")


@dataclass
class Team:
    executor: Executor | None  # None for a team of one
    size: int
    random: np.random.Generator  # drawn from only between jobs, so that their timing changes nothing
    best: Solution | None = None  # for showing progress, and for saving as the search goes
    remote: Callable[[Any, Any, Budget], list[Any] | None] | None = None  # as `share_out`; None if it cannot

    @classmethod
    def alone(cls, seed: int) -> "Team":
        return cls(None, 1, np.random.default_rng(seed))

    def seed(self) -> int:
        return int(self.random.integers(1 << 62))

    def share_out(self, work: Callable[[Job, Budget], Result], jobs: list[Job], budget: Budget) -> list[Result]:
        """Do the jobs side by side, each with the whole of the budget. They may run on copies, far away."""
        if len(jobs) == 1:
            return [work(jobs[0], budget)]
        if self.remote and (results := self.remote(work, jobs, budget)):
            return results
        assert self.executor
        return list(self.executor.map(work, jobs, budget.for_workers(len(jobs))))

    def show(self, solution: Solution) -> None:
        if not solution.excess:
            self.best = solution
