"""The default at one link a day: a bound, several annealing runs, and for a small model a proof."""

from dataclasses import replace

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link.bound import counting_bound
from arcgis_route.solvers.calendar.by_link.crews import crews_needed
from arcgis_route.solvers.calendar.by_link.exact import solve_model
from arcgis_route.solvers.calendar.by_link.integer_model import column_count
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.calendar.by_link.parts import choose_homes
from arcgis_route.solvers.calendar.by_link.search import WalkSearch, check_node_count
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# Each stage takes its share of what the stages before it have left.
_HOMES_SHARE = 0.25
_BOUND_SHARE = 0.1
_RUN_SHARES = (0.01, 0.03, 0.06, 0.12, 0.2, 0.3, 0.5, 0.95)  # short runs come first, since one may reach the bound
_PROOF_SHARE = 0.15
_CREWS_SHARE = 0.4  # of the time alone

_PROOF_AFTER_RUN = 1
_CREWS_AFTER_RUN = 4
_MOST_PROOF_COLUMNS = 1500
_PROOF_WORK = 2  # on CP-SAT's deterministic clock, if there is no time limit


def usual_patrol_iterations(links: int) -> int:
    return int(np.clip(30_000 * links, 200_000, 2_000_000))


def find_patrol(problem: Problem, budget: Budget, team: Team) -> Schedule:
    """The best calendar found, with a bound, and if it is late the number of crews that would be on time."""
    links = Links(problem)
    check_node_count(links)
    homes = None
    if len(links.parts) > 1:
        homes = choose_homes(links, budget.take(_HOMES_SHARE), team)
    search = WalkSearch(links, homes)
    bound = counting_bound(links, budget.take(_BOUND_SHARE, 0))

    needed = None
    has_counted_crews = False
    for run, share in enumerate(_RUN_SHARES):
        search.run(budget.take(share), team, bound)
        team.show(links.schedule(search.walks))
        if search.cost <= bound or budget.used >= 1:
            break
        if run == _PROOF_AFTER_RUN and _prove(links, search, budget, team):
            bound = search.cost
            break
        if not has_counted_crews and _is_time_to_count_crews(run, budget) and links.is_late(search.walks):
            seconds = None if budget.seconds_left is None else _CREWS_SHARE * budget.seconds_left
            needed = crews_needed(links, seconds, budget, team)
            has_counted_crews = True

    best = links.schedule(search.walks, bound)
    if not best.avoidable_late:
        return best
    if needed is None:
        needed = crews_needed(links, budget.seconds_left, budget, team)
    return replace(best, crews_needed=needed)


def _prove(links: Links, search: WalkSearch, budget: Budget, team: Team) -> bool:
    """Let CP-SAT look for cheaper walks, if the model is small. True if the search then holds the cheapest."""
    if column_count(links) > _MOST_PROOF_COLUMNS:
        return False
    solved = solve_model(links, budget.take(_PROOF_SHARE, 0), team, below=search.cost, work=_PROOF_WORK)
    if solved.walks is not None:
        search.offer(solved.walks)
    return solved.is_proved


def _is_time_to_count_crews(run: int, budget: Budget) -> bool:
    """Lateness that first shows in a later run can wait for the end, unless the time would be gone by then."""
    if budget.seconds_left is None:
        return run == _CREWS_AFTER_RUN
    return run >= _CREWS_AFTER_RUN
