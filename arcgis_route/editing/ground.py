"""What routes are edited on: the streets, the work and the problem. Only a correction makes new ground."""

import hashlib
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.progress import Listener, silent
from arcgis_route.editing.corrections import HandCorrection, with_hand_corrections
from arcgis_route.editing.paths import Follower
from arcgis_route.jobs.job import Job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.blocks import Visit
from arcgis_route.request.effort import Effort
from arcgis_route.session import Session
from arcgis_route.solvers.registry import search_method

NO_TASK = -1


class Ground:
    """A job laid out so that each row of the work is a task of its own, which can be moved alone.

    Attributes:
        asked: The job as the user gave it.
        job: The same, with no number of crews and no earlier plan. Edits decide how many routes there are.
        cut_for_routes: The number of routes that the streets were cut to suit, if the first job gave one. It stays
            as it was through all edits, so that the segments and their ids do too.
        corrections: Those that were drawn by hand.
    """

    def __init__(
        self,
        job: Job,
        network: StreetNetwork,
        effort: Effort,
        cut_for_routes: int | None,
        corrections: tuple[HandCorrection, ...] = (),
        listener: Listener = silent,
    ) -> None:
        self.asked = job
        self.cut_for_routes = cut_for_routes
        self.corrections = corrections
        self._network = job.corrected(network, listener)

        self.job = copy(job)
        self.job.earlier_plan = None
        self.job.spec = replace(job.spec, crews=replace(job.spec.crews, count=None, known_routes=cut_for_routes))
        self.session = Session(with_hand_corrections(self._network, corrections), self.job, listener)
        self.session.effort = Effort(seed=effort.seed, workers=effort.workers)
        self.workload = self.session.workload
        tasks = self.job.tasks(self.workload, np.arange(len(self.workload.work)))
        self.problem = tasks.problem.with_fleet(replace(tasks.problem.fleet, fewest=False))
        self.tasks = replace(tasks, problem=self.problem)
        self.follower = Follower(self.workload.moves, self.tasks)

    def with_corrections(self, corrections: tuple[HandCorrection, ...]) -> "Ground":
        return Ground(self.asked, self._network, self.session.effort, self.cut_for_routes, corrections)

    @cached_property
    def row_of_task(self) -> Array:
        return np.array([rows[0] for rows in self.tasks.rows])

    @cached_property
    def task_of_row(self) -> Array:
        """NO_TASK for work that cannot be served."""
        tasks = np.full(len(self.workload.work), NO_TASK)
        tasks[self.row_of_task] = np.arange(self.problem.size)
        return tasks

    @cached_property
    def arc_of_mode(self) -> Array:
        return np.array([visits[0].arc for visits in self.tasks.visits])

    @cached_property
    def mode_of_visit(self) -> dict[Visit, int]:
        """One of the modes that serve each row along each arc."""
        return {visits[0]: mode for mode, visits in enumerate(self.tasks.visits)}

    @cached_property
    def segment_of_id(self) -> dict[str, int]:
        return {name: segment for segment, name in enumerate(self.workload.network.column("segment").tolist())}

    @cached_property
    def day_names(self) -> tuple[str, ...]:
        return self.job.day_names(self.workload)

    @property
    def keeps_days(self) -> bool:
        """Whether households have service days today, which only an edit by hand may then change."""
        return self.job.spec.scope.today.days is not None

    @property
    def vehicle_names(self) -> list[str]:
        """The fleet's types of truck; or with no fleet the depots, if there are several."""
        fleet = self.job.spec.crews.fleet
        sites = self.workload.spec.sites
        if fleet:
            return [truck.name for truck in fleet.trucks]
        return [sites.name_of(base.start) for base in sites.bases] if len(self.problem.fleet.vehicles) > 1 else []

    def street_of(self, task: int) -> str:
        """For a message."""
        network = self.workload.network
        segment = self.workload.work.segment[self.row_of_task[task]]
        return f"{network.column('name')[segment] or 'a street'} ({network.column('segment')[segment]})"

    def prepare(self, listener: Listener) -> None:
        """Get the search and its distances ready, so that the first edit is as quick as the next."""
        search_method().compile(listener, self.problem.is_rich)
        self.problem.graph.prepare()
        for kind in range(len(self.problem.fleet.vehicles)):
            self.problem.base(kind).graph.prepare()

    @cached_property
    def revision(self) -> str:
        """A digest that differs wherever the numbers of the arcs or of the rows would mean something else."""
        network = self.workload.network
        work = self.workload.work
        parts = [network.column("segment").tolist(), work.segment.tolist(), work.side.tolist(), self.corrections]
        return digest(*parts, network.arc_open.tobytes())


def digest(*parts: object) -> str:
    """For plain values, whose `repr` leaves nothing out."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
