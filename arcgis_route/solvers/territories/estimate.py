"""What a set of tasks would be charged as a sector, estimated without routing it.

Each task has a row of figures that can be added up, so the charge for any set follows from the sum of its rows.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Solution

# The columns of a task's figures.
WORK = 0  # its time, with half of the legs on each side of it as they are now
_LOAD = 1
_OUTING = 2  # its work, times the time of a round trip from it to the dump or the depot
_PULL = 3
_EAST = 4  # its pull, times its x
_NORTH = 5  # its pull, times its y
_SPREAD = 6  # its pull, times its squared distance from the origin
_COLUMNS = 7

# A sector pays by the square of the share that its time is over or under the mean, and far more outside this band.
_BAND = (-0.06, 0.025)
_WEIGHT_WITHIN_BAND = 0.05
_UNEVEN_WEIGHT = 100

_FULLEST_TRIP = 0.99  # trips cannot be filled to the kilogram
_LEAST_PULL = 1e-12  # as a divisor


class Estimator:
    """Charges for sectors that are not far from those of a solution.

    Attributes:
        figures: A row for each task.
        xy: Each task's position, from the mean of them all; zeros if the problem has no sites.
        mean_time: That of the solution's routes.
    """

    def __init__(self, solution: Solution, travel_weight: float) -> None:
        self._travel_weight = travel_weight
        problem = solution.problem
        routes = solution.routes
        self._has_dumps = bool(problem.dumps)
        self._capacities = np.array([problem.fleet.vehicles[route.vehicle].capacity for route in routes], float)
        self.mean_time = max(sum(route.time for route in routes) / len(routes), 1)

        self.figures = np.zeros((problem.size, _COLUMNS))
        self.figures[:, WORK] = _work_times(solution)
        self.figures[:, _LOAD] = problem.loads
        self.figures[:, _OUTING] = self.figures[:, WORK] * _round_trip_times(problem)
        self.xy = np.zeros((problem.size, 2))
        if problem.sites is not None:
            self._add_sites(problem.sites)
        self._scale_outings(solution.owners)

    def charges(self, sums: Array, sector: int) -> Array:
        """The charge for travel, unevenness, overload and sprawl.

        Args:
            sums: The sum of the figures of a set of tasks, or a row of such sums for each of several sets.
            sector: The route that would serve them, which decides the vehicle.
        """
        travel = self._travel(sums, sector)
        over_mean = (sums[..., WORK] + travel) / self.mean_time - 1
        beyond_band = over_mean - np.clip(over_mean, *_BAND)
        misfit = _WEIGHT_WITHIN_BAND * over_mean**2 + beyond_band**2
        if not self._has_dumps:
            misfit += np.maximum(sums[..., _LOAD] / self._capacities[sector] - 1, 0)

        # The sprawl about a set's own centre is its spread about the origin, less that of the centre.
        centre_spread = (sums[..., _EAST] ** 2 + sums[..., _NORTH] ** 2) / np.maximum(sums[..., _PULL], _LEAST_PULL)
        unevenness = _UNEVEN_WEIGHT * self.mean_time * misfit
        return self._travel_weight * travel + unevenness + sums[..., _SPREAD] - centre_spread

    def _travel(self, sums: Array, sector: int) -> Array:
        """The time for going out and home, or with dumps for a whole number of trips."""
        if not self._has_dumps:
            return sums[..., _OUTING] / sums[..., WORK]
        trips = np.ceil(sums[..., _LOAD] / self._capacities[sector] / _FULLEST_TRIP).clip(1)
        return trips * sums[..., _OUTING] / sums[..., WORK]

    def _add_sites(self, sites: Array) -> None:
        self.xy = np.column_stack([sites["x"] - sites["x"].mean(), sites["y"] - sites["y"].mean()])
        self.figures[:, _PULL] = sites["pull"]
        self.figures[:, _EAST] = sites["pull"] * self.xy[:, 0]
        self.figures[:, _NORTH] = sites["pull"] * self.xy[:, 1]
        self.figures[:, _SPREAD] = sites["pull"] * (self.xy**2).sum(axis=1)

    def _scale_outings(self, owners: Array) -> None:
        """Make the estimated travel of the present sectors add up to the real one.

        A trip goes from a sector's near side, so it takes less than the mean of its tasks' round trips.
        """
        count = len(self._capacities)
        estimated = sum(self._travel(self.figures[owners == sector].sum(axis=0), sector) for sector in range(count))
        real = max(self.mean_time * count - self.figures[:, WORK].sum(), 0)
        self.figures[:, _OUTING] *= real / max(estimated, 1)


def _work_times(solution: Solution) -> Array:
    """Each task's share of its route's time. It is at least 1, so that it can be a divisor."""
    problem = solution.problem
    times = np.zeros(problem.size)
    for route in solution.routes:
        served = problem.modes[route.modes]
        legs = route.direct_legs(problem)[:, TIME]
        on_both_sides = np.append(legs, 0) + np.append(0, legs)
        times[served["task"]] = served["time"] + on_both_sides / 2 + 1
    return times


def _round_trip_times(problem: Problem) -> Array:
    """For each task, the time to a dump and back; or with no dumps, from the start to it and on to the end."""
    modes = problem.first_mode[:-1]
    if problem.dumps:
        return problem.dump_legs.via(modes, modes).legs[:, TIME]
    out, home = problem.depot_legs
    return out[modes, TIME] + home[modes, TIME]
