"""How long a search may run."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from threading import Event, Thread
from typing import NamedTuple

from arcgis_route.request.effort import Effort

_USUAL_ITERATIONS_PER_S = 150_000
_USUAL_SECONDS = 60  # for a solver that counts no iterations
_WATCH_EVERY_S = 0.1


class Allowance(NamedTuple):
    """What is left of a budget, in a form that can be sent to another machine. None is no limit."""

    seconds: float | None
    iterations: int | None


class Budget:
    """Seconds from now, iterations of each worker, or both. It is used up when either runs out.

    A search divides its budget among its stages with `take`. Iterations are booked before they are made, so a search
    with no time limit does the same work on any machine.
    """

    def __init__(self, seconds: float | None, iterations: int | None, stop: Event) -> None:
        """None is no limit. Setting `stop`, as Ctrl-C does, uses up this budget and all that were taken from it."""
        self.stop = stop
        self._began = time.monotonic()
        self._seconds = seconds
        self._iterations = iterations
        self._spent = 0
        self._part: Budget | None = None  # the latest one set aside, which may still be in use

    @classmethod
    def of(cls, effort: Effort, usual_iterations: int | None, stop: Event) -> "Budget":
        """The budget that the user asked for. With no limit given it counts iterations, so a run can be repeated."""
        if effort.time_limit:
            return cls(effort.time_limit, effort.iterations, stop)
        return cls(None, effort.iterations or usual_iterations, stop)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float | None:
        """None if there is no time limit."""
        if self._seconds is None:
            return None
        return max(self._seconds - self.elapsed_s, 0)

    @property
    def spent(self) -> int:
        """The iterations booked so far."""
        return self._spent

    @property
    def allowance(self) -> Allowance:
        iterations_left = None if self._iterations is None else self._iterations - self._spent
        return Allowance(self.seconds_left, iterations_left)

    @property
    def used(self) -> float:
        """The share that is gone, from 0 to 1."""
        if self.stop.is_set() or self._iterations == 0:
            return 1
        return max(self._time_used, self._share_of(self._spent))

    @property
    def shown(self) -> float:
        """The share that is gone, for a progress bar: a part that was set aside counts only as far as it has come."""
        return max(self._time_used, self._share_of(self._iterations_made))

    @property
    def likely_iterations(self) -> float:
        """How many iterations the whole budget holds, for sizing a search's stages. From a time limit it is a guess."""
        by_time = math.inf if self._seconds is None else self._seconds * _USUAL_ITERATIONS_PER_S
        by_count = math.inf if self._iterations is None else self._iterations
        return min(by_time, by_count)

    def spend(self, iterations: int) -> int:
        """Book this many iterations, or as many as are left, and return how many were booked."""
        if self._iterations is not None:
            iterations = min(iterations, self._iterations - self._spent)
        self._spent += iterations
        return iterations

    def take(self, share: float, most_iterations: int | None = None) -> "Budget":
        """Set aside a part for one stage of the search. Its clock starts now.

        Args:
            share: How much of what is left the part gets, from 0 to 1.
            most_iterations: A ceiling on the part's iterations, even if this budget counts none. If it does count
                them, a ceiling of 0 is ignored, and the share is booked whole.
        """
        seconds = None
        if self._seconds is not None:
            seconds = share * (self._seconds - self.elapsed_s)
        iterations = most_iterations
        if self._iterations is not None:
            portion = int(share * (self._iterations - self._spent) + 0.5)
            if most_iterations:
                portion = min(portion, most_iterations)
            iterations = self.spend(portion)
        self._part = Budget(seconds, iterations, self.stop)
        return self._part

    def timed(self) -> "Budget":
        """For solvers that count no iterations: this budget if it has a time limit, or else the usual one from now."""
        if self._seconds is None:
            return Budget(_USUAL_SECONDS, None, self.stop)
        return self

    def for_workers(self, count: int) -> list["Budget"]:
        """The same allowance and deadline for each worker. The first gets this budget, which shows their progress."""
        return [self, *(copy(self) for _ in range(count - 1))]

    @contextmanager
    def on_stop(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Pass Ctrl-C on to a solver that runs within the block, by calling `interrupt` from another thread."""
        done = Event()

        def watch() -> None:
            while not done.wait(_WATCH_EVERY_S):
                if self.stop.is_set():
                    interrupt()

        Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    @property
    def _time_used(self) -> float:
        if self._seconds is None:
            return 0
        if self._seconds <= 0:
            return 1
        return min(self.elapsed_s / self._seconds, 1)

    @property
    def _iterations_made(self) -> int:
        """Those that are booked, less those that the latest part has yet to make."""
        part = self._part
        if part is None:
            return self._spent
        still_to_make = (part._iterations or 0) - part._iterations_made
        return self._spent - still_to_make

    def _share_of(self, iterations: int) -> float:
        return iterations / self._iterations if self._iterations else 0
