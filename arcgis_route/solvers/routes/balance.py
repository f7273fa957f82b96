"""Which of two solutions is better, and the limits that steer the search toward even routes."""

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Limits
from arcgis_route.solvers.routes.kernels.charges import SHORTFALL_WEIGHT

_FLOOR_OVER_MEAN = 0.93
_STRAIN = 8  # a route that is 6% over the floor pays double for more work
_TERRITORY_STRAIN = 3  # once they are even enough
_WITHIN_REACH = 0.98
_CEILING_MARGIN = 0.7  # of the allowed spread: the mean falls as routes improve


def steering_limits(solution: Solution, count: int) -> Limits:
    """The fleet's limits, narrowed around the present mean duration of `count` routes."""
    fleet = solution.problem.fleet
    mean = sum(route.time for route in solution.routes) / count
    shift, strain_weight = fleet.shift, 0.0
    if fleet.longest_over_mean:
        ceiling = mean * (1 + (fleet.longest_over_mean - 1) * _CEILING_MARGIN)
        longest, strain = max(route.time for route in solution.routes), _STRAIN
        if fleet.connected:  # a ceiling that is out of reach would drive its penalty up without end
            ceiling = max(ceiling, _WITHIN_REACH * longest)
            strain = _STRAIN if longest > mean * fleet.longest_over_mean else _TERRITORY_STRAIN
        shift = min(shift, int(ceiling) + 1)
        strain_weight = strain / max(mean, 1) * (count > 1)
    floor = int(mean * _FLOOR_OVER_MEAN) if fleet.even else 0
    return Limits(fleet.vehicles, shift, floor, strain_weight, connected=fleet.connected)


def rank(solution: Solution, count: int) -> tuple[float, float, float]:
    """Lower is better: first the limits, then the balance of `count` routes, then cost and sprawl."""
    fleet = solution.problem.fleet
    if not fleet.even:
        return solution.excess, 0, solution.cost
    times = [route.time for route in solution.routes] + [0] * (count - len(solution.routes))
    mean = sum(times) / count
    imbalance = float(times.count(0) if fleet.most_routes else 0)
    if fleet.longest_over_mean:
        imbalance += max(max(times) * len(solution.routes) / sum(times) - fleet.longest_over_mean, 0)
    shortfall = sum(max(mean * _FLOOR_OVER_MEAN - time, 0) for time in times)
    return solution.excess, imbalance, solution.cost + solution.sprawl + SHORTFALL_WEIGHT * shortfall
