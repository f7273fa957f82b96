"""Write the best plan so far, now and then during a long search."""

import time
from collections.abc import Callable
from pathlib import Path

from arcgis_route.base.errors import RouteError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.model.solution import Solution
from arcgis_route.plan.plan import Plan
from arcgis_route.request.output import USUAL_SAVE_EVERY_S
from arcgis_route.solvers.running.solve import Outcome

_SEARCH_PER_SAVE = 10  # so that saving takes at most a tenth of the time
_SAVE_S_PER_TASK = 0.001  # a guess, until one save has been timed


class Saver:
    def __init__(self, folder: Path, every_s: float | None, listener: Listener) -> None:
        self._folder = folder
        self._every_s = every_s
        self._listener = listener
        self._saved: Solution | None = None
        self._saved_at_s = 0.0  # on the search's clock
        self._took_s = 0.0

    def offer(self, outcome: Outcome, plan_of: Callable[[Outcome], Plan]) -> None:
        """Save the plan of this outcome, if it is new and a save is due."""
        took_s = self._took_s or _SAVE_S_PER_TASK * outcome.solution.problem.size
        wait_s = self._every_s or max(USUAL_SAVE_EVERY_S, _SEARCH_PER_SAVE * took_s)
        if outcome.seconds < self._saved_at_s + wait_s or outcome.solution is self._saved:
            return
        began = time.monotonic()
        try:
            plan_of(outcome).save(self._folder)
            self._listener(Progress(f"Saved the best plan so far in {self._folder}"))
        except RouteError as error:  # a full disk or an open file may be mended before the end
            self._listener(Progress(f"The best plan so far was not saved: {error}"))
        self._saved = outcome.solution
        self._took_s = time.monotonic() - began
        self._saved_at_s = outcome.seconds + self._took_s
