"""How many vehicles would end all lateness at one link a day."""

import math
from dataclasses import replace

import numpy as np

from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.calendar.by_link.parts import part_alone
from arcgis_route.solvers.calendar.by_link.search import WalkSearch, short_run_iterations
from arcgis_route.solvers.calendar.crews_needed import fewest_crews
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_TRIAL_SHARE = 0.3  # of the time that is left


def crews_needed(links: Links, seconds: float | None, budget: Budget, team: Team) -> int | None:
    """The fewest vehicles, above the present number, with which short searches end all lateness. None if they fail.

    Args:
        seconds: The time for all the trials, or None for no limit.
        budget: The main search's, which can stop the trials. They have iterations of their own, and book none here.
    """
    clock = Budget(seconds, None, budget.stop)
    if len(links.parts) < 2:
        return _needed_in_one_part(links, links.vehicles, clock, team)

    is_due = links.calendar.penalties > 0
    parts = [part for part in links.parts if is_due[part.links].any()]
    if sum(np.count_nonzero(is_due[part.links]) for part in parts) < np.count_nonzero(is_due):
        return None  # a link is due that no closed walk can pass
    total = 0
    for done, part in enumerate(parts):  # the small parts come first, and leave their spare time to the large
        share = clock.take(1 / (len(parts) - done))
        needed = _needed_in_one_part(part_alone(links, part, 1), 0, share, team)
        if needed is None:
            return None
        total += needed
    return max(total, links.vehicles + 1)


def _needed_in_one_part(links: Links, too_few: int, clock: Budget, team: Team) -> int | None:
    problem = links.problem
    calendar = links.calendar
    is_due = calendar.penalties > 0
    at_least = math.ceil(links.visits_needed[is_due].sum() / links.days)

    def is_enough(crews: int) -> bool:
        # One late day is made dearer than any travel, so every calendar that is on time meets the target.
        most_travel = crews * links.days * int(problem.modes["cost"].max())
        penalties = np.where(is_due, most_travel + 1, 0)
        target = most_travel + int(penalties @ calendar.least_late())
        trial = Links(replace(problem, calendar=replace(calendar, crews=crews, penalties=penalties)))
        search = WalkSearch(trial)
        search.run(clock.take(_TRIAL_SHARE, short_run_iterations(trial)), team, target)
        return not trial.is_late(search.walks)

    return fewest_crews(is_enough, max(too_few, at_least - 1), clock)
