"""How the library, which never prints, tells its caller what it is doing."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """A message, or during the search the share done and the best plan so far."""

    message: str
    fraction: float | None = None
    cost: float | None = None
    routes: int | None = None


Listener = Callable[[Progress], None]


def silent(_: Progress) -> None:
    """The listener of a caller who gave none."""
