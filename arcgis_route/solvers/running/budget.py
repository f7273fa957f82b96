"""How long a search may run."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from threading import Event, Thread

from arcgis_route.request.effort import Effort

_USUAL_ITERATIONS_PER_S = 150_000
_USUAL_SECONDS = 60


class Budget:
    """Seconds from now, iterations of each worker, or both; whichever runs out first."""

    def __init__(self, seconds: float | None, iterations: int | None, stop: Event) -> None:
        self._began = time.monotonic()
        self._seconds, self._iterations = seconds, iterations
        self._spent = 0
        self._part: Budget | None = None  # the latest one set aside, while it may still be in use
        self.stop = stop

    @classmethod
    def of(cls, effort: Effort, usual_iterations: int | None, stop: Event) -> "Budget":
        """With no limit given the effort is counted in iterations, so that a run can be repeated."""
        if effort.time_limit:
            return cls(effort.time_limit, effort.iterations, stop)
        return cls(None, effort.iterations or usual_iterations, stop)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float | None:
        return None if self._seconds is None else max(self._seconds - self.elapsed_s, 0)

    @property
    def spent(self) -> int:
        return self._spent

    @property
    def allowance(self) -> tuple[float | None, int | None]:
        """The seconds and iterations that are left."""
        return self.seconds_left, None if self._iterations is None else self._iterations - self._spent

    @property
    def _done(self) -> int:
        """Iterations made, as against booked."""
        part = self._part
        return self._spent - ((part._iterations or 0) - part._done if part else 0)

    @property
    def shown(self) -> float:
        """As `used`, for a progress bar: a part counts only as far as it has come."""
        return max(self._time_used, self._done / self._iterations if self._iterations else 0)

    @property
    def _time_used(self) -> float:
        if self._seconds is None:
            return 0
        return min(self.elapsed_s / self._seconds, 1) if self._seconds > 0 else 1

    @property
    def used(self) -> float:
        """The share that is gone, from 0 to 1."""
        if self.stop.is_set() or self._iterations == 0:
            return 1
        return max(self._time_used, self._spent / self._iterations if self._iterations else 0)

    @property
    def likely_iterations(self) -> float:
        """For sizing the stages of a search; from a time limit it is a guess."""
        by_time = math.inf if self._seconds is None else self._seconds * _USUAL_ITERATIONS_PER_S
        return min(by_time, math.inf if self._iterations is None else self._iterations)

    def spend(self, iterations: int) -> int:
        """Book up to this many iterations, and return how many were left to book."""
        if self._iterations is not None:
            iterations = min(iterations, self._iterations - self._spent)
        self._spent += iterations
        return iterations

    def take(self, share: float, most_iterations: int | None = None) -> "Budget":
        """Set aside a share of what is left, starting now."""
        seconds, iterations = None, most_iterations
        if self._seconds is not None:
            seconds = share * (self._seconds - self.elapsed_s)
        if self._iterations is not None:
            portion = int(share * (self._iterations - self._spent) + 0.5)
            iterations = self.spend(min(portion, most_iterations or portion))
        self._part = Budget(seconds, iterations, self.stop)
        return self._part

    def timed(self) -> "Budget":
        """For solvers that count no iterations: with no time limit, the usual one, starting now."""
        return self if self._seconds is not None else Budget(_USUAL_SECONDS, None, self.stop)

    @contextmanager
    def on_stop(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Pass Ctrl-C on to a solver that runs within the block."""
        done = Event()

        def watch() -> None:
            while not done.wait(0.1):
                if self.stop.is_set():
                    interrupt()

        Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def for_workers(self, count: int) -> list["Budget"]:
        """The same allowance and deadline for each. The first is this one, which shows their progress."""
        return [self, *(copy(self) for _ in range(count - 1))]
