"""Which of two solutions is better, and the limits that steer the search toward even routes."""

from typing import NamedTuple

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Limits
from arcgis_route.solvers.routes.kernels.charges import SHORTFALL_WEIGHT

_FLOOR_OVER_MEAN = 0.93
_STRAIN = 8  # a route that is 6% over the floor pays double for more work
_TERRITORY_STRAIN = 3  # for connected territories, once they are even enough
_WITHIN_REACH = 0.98  # of the longest route's time
_CEILING_MARGIN = 0.7  # of the allowed spread: the mean falls as routes improve


class Rank(NamedTuple):
    """Lower is better, and an earlier field outweighs all later ones."""

    excess: float  # over the capacity and the shift
    imbalance: float  # crews with no work, and how far the longest route is over its allowed share
    cost: float  # with the sprawl, and with the shortfall where routes are to be even


def rank(solution: Solution, count: int) -> Rank:
    """How good the solution is, if its work is to be shared among `count` routes."""
    fleet = solution.problem.fleet
    if not fleet.even:
        return Rank(solution.excess, 0, solution.cost + solution.sprawl)
    times = [route.time for route in solution.routes] + [0] * (count - len(solution.routes))
    imbalance = 0.0
    if fleet.most_routes:
        imbalance += times.count(0)
    if fleet.longest_over_mean:
        longest_over_mean = max(times) * len(solution.routes) / sum(times)
        imbalance += max(longest_over_mean - fleet.longest_over_mean, 0)
    floor = sum(times) / count * _FLOOR_OVER_MEAN
    shortfall = sum(max(floor - time, 0) for time in times)
    return Rank(solution.excess, imbalance, solution.cost + solution.sprawl + SHORTFALL_WEIGHT * shortfall)


def steering_limits(solution: Solution, count: int) -> Limits:
    """The fleet's limits, narrowed around the present mean time of `count` routes."""
    fleet = solution.problem.fleet
    mean = sum(route.time for route in solution.routes) / count
    floor = int(mean * _FLOOR_OVER_MEAN) if fleet.even else 0
    if not fleet.longest_over_mean:
        return Limits(fleet.vehicles, fleet.shift, floor, connected=fleet.connected)

    ceiling = mean * (1 + (fleet.longest_over_mean - 1) * _CEILING_MARGIN)
    strain = _STRAIN
    if fleet.connected:
        longest = max(route.time for route in solution.routes)
        # A ceiling that is out of reach would drive its penalty up without end.
        ceiling = max(ceiling, _WITHIN_REACH * longest)
        if longest <= mean * fleet.longest_over_mean:
            strain = _TERRITORY_STRAIN
    shift = min(fleet.shift, int(ceiling) + 1)
    strain_weight = strain / max(mean, 1) if count > 1 else 0.0
    return Limits(fleet.vehicles, shift, floor, strain_weight, connected=fleet.connected)
