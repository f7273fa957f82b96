"""The times that a crew spends between two steps."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.prepare.workload import Workload

DEADHEAD = -1  # in place of a row of the work: the step only passes
NO_DUMP = -1


class Pause(NamedTuple):
    kind: str  # "dump", "break" or "wait"
    seq: int  # the step that it follows, from 1; 0 before the first
    duration: int  # in ticks
    dump: int = NO_DUMP  # its place among the job's dumps
    reason: str | None = None  # of a wait: "closed", "window", "opening" or "break"


def dump_pause(workload: Workload, seq: int, dump: int) -> Pause:
    spec = workload.spec
    return Pause("dump", seq, int(ticks(np.array(spec.crews.unload_s_at(spec.sites.dumps[dump])))), dump)


def with_break(workload: Workload, times: Array, serves: Array, unloads: list[Pause]) -> list[Pause]:
    """The pauses of a route with no clock. A dump is the best place for the break, and then a street that it serves.

    Args:
        workload: The job.
        times: The ticks of each step.
        serves: Marks the steps that serve.
        unloads: The route's visits to dumps.
    """
    crews = workload.spec.crews
    unloading = np.bincount([each.seq - 1 for each in unloads], [each.duration for each in unloads], len(times))
    done_s = np.cumsum(times + unloading) / TICKS_PER_S
    if not crews.break_s or done_s[-1] <= crews.break_after_s:
        return unloads
    at_dump = np.isin(np.arange(len(times)), [each.seq - 1 for each in unloads])
    is_in_time = done_s <= crews.break_after_s
    is_near = is_in_time & (done_s >= crews.break_from_s)
    places = (np.flatnonzero(is_suitable) for is_suitable in (is_near & at_dump, is_near & serves, is_in_time))
    step = next((int(steps[-1]) for steps in places if len(steps)), 0)
    rest = Pause("break", step + 1, int(ticks(np.array(crews.break_s))))
    return sorted([*unloads, rest], key=lambda pause: pause.seq)
