"""How many crews would end all lateness."""

from collections.abc import Callable
from threading import Event

_MOST_TRIED = 12


def fewest_crews(is_enough: Callable[[int], bool], too_few: int, stop: Event, most: int | None = None) -> int | None:
    """The fewest found to be enough, by doubling steps and then by halving."""
    enough, step = None, 1
    for _ in range(_MOST_TRIED):
        crews = too_few + step if enough is None else (too_few + enough) // 2
        if crews == too_few or (most is not None and crews > most) or stop.is_set():
            break
        if is_enough(crews):
            enough = crews
        else:
            too_few, step = crews, 2 * step
    return enough
