"""How much of a truck each task takes, as far as that can be told before any route is known."""

import math

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.solution import TIME, Route
from arcgis_route.solvers.papers.ribeiro.router import DEPOT_POSITION, Petal, Router

TOLERANCE = 1e-9  # by which shares may add up to more than 1
_TOO_HEAVY = 2  # a share that no truck has room for
_TRIAL_PETALS = 4
_TRAVEL_GUESS = 2  # a route's time over its work, for sizing the trial petals
_LEAST_WORKING_SHARE = 0.25  # of a shift, however far the depot is


class Room:
    """The shares of a truck that the tasks take.

    Attributes:
        vehicles: The types of truck.
        order: The tasks, anticlockwise round the depot.
        load_shares: [type, task]: the share of the capacity.
        time_shares: [type, task]: the share of the shift.
    """

    def __init__(self, router: Router) -> None:
        problem = router.problem
        fleet = problem.fleet
        self._router = router
        self.vehicles = fleet.vehicles
        east, north = (router.positions[:DEPOT_POSITION] - router.positions[DEPOT_POSITION]).T
        self.order = np.argsort(np.arctan2(north, east), kind="stable")

        capacities = np.array([[vehicle.capacity] for vehicle in fleet.vehicles], float)
        truckloads = problem.loads / capacities
        if problem.dumps:  # a full truck can unload, so a load takes time rather than room
            self.load_shares = np.where(problem.loads > capacities, _TOO_HEAVY, 0.0)
        else:
            self.load_shares = truckloads
        if fleet.shift != UNLIMITED or (fleet.even and fleet.most_routes):
            self.time_shares = self._guess_time_shares(truckloads)
        else:
            self.time_shares = np.zeros_like(truckloads)

    def holds(self, petal: Petal) -> bool:
        """Whether the petal's truck has room for its tasks."""
        tasks = list(petal.tasks)
        load = self.load_shares[petal.vehicle, tasks].sum()
        time = self.time_shares[petal.vehicle, tasks].sum()
        return bool(max(load, time) <= 1 + TOLERANCE)

    def _guess_time_shares(self, truckloads: Array) -> Array:
        """The thesis has no shift. Here a task takes its work, the driving that goes with that, and its unloading."""
        problem = self._router.problem
        fleet = problem.fleet
        first_modes = problem.first_mode[:-1]
        out, home = problem.depot_legs
        round_trip = float(np.median(out[first_modes, TIME] + home[first_modes, TIME]))
        work = problem.modes["time"][first_modes] + 1.0
        unloading = truckloads * round_trip if problem.dumps else np.zeros_like(truckloads)
        times = self._time_per_work(work) * work + unloading

        working_time = max(fleet.shift - round_trip, _LEAST_WORKING_SHARE * fleet.shift)
        if fleet.even and fleet.most_routes:
            even_share = times.min(axis=0).sum() / fleet.most_routes
            working_time = min(working_time, even_share + times.max())
        return np.minimum(times / working_time, 1)

    def _time_per_work(self, work: Array) -> float:
        """Route a few trial petals, and take the most time that any spends for each tick of work."""
        problem = self._router.problem
        by_time = _TRAVEL_GUESS * work.sum() // problem.fleet.shift
        by_load = self.load_shares.min(axis=0).sum()
        count = int(max(problem.fleet.most_routes or 1, by_time, by_load))
        petals = np.array_split(self.order, min(count, problem.size))
        trials = petals[:: math.ceil(len(petals) / _TRIAL_PETALS)]

        def pace(tour: Route) -> float:
            depot_time = tour.legs[[0, -1], TIME].sum()
            return (tour.time - depot_time) / work[problem.modes["task"][tour.modes]].sum()

        return max(pace(self._router.tour(frozenset(tasks.tolist()))) for tasks in trials)
