"""How many crews would end all lateness."""

from collections.abc import Callable

from arcgis_route.solvers.running.budget import Budget

_MOST_TRIALS = 12


def fewest_crews(is_enough: Callable[[int], bool], too_few: int, budget: Budget, most: int | None = None) -> int | None:
    """The fewest crews that were found to be enough, or None if no number was.

    The steps up double until a number is enough, and then the gap below that number is halved.

    Args:
        is_enough: Makes a trial with so many crews.
        too_few: The search starts above this number.
        budget: No trial begins once its time is up or it is stopped. Iterations are the trials' own affair.
        most: No larger number is tried.
    """
    enough = None
    # A time limit may allow only a few trials, so long steps come first: a rough answer is better than none.
    step = 1 if budget.seconds_left is None else max(too_few // 2, 1)
    if most is not None:
        step = min(step, max(most - too_few, 1))
    for _ in range(_MOST_TRIALS):
        if budget.stop.is_set() or budget.seconds_left == 0:
            break
        crews = too_few + step if enough is None else (too_few + enough) // 2
        if crews == too_few or (most is not None and crews > most):
            break
        if is_enough(crews):
            enough = crews
        else:
            too_few = crews
            step *= 2
    return enough
