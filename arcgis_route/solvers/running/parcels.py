"""How work travels to a cluster's workers and back, and the functions that run there.

Graphs, problems and matrices are large and never change. Each such *shared* object is sent once, and all later
parcels carry a *token* in its place.
"""

import io
import pickle
from collections.abc import Callable, Mapping
from threading import Event
from typing import Any, NamedTuple

import cloudpickle

from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Problem
from arcgis_route.solvers.running.budget import Allowance, Budget
from arcgis_route.solvers.running.team import SentOnce

_SHARED_TYPES = (Graph, Problem, SentOnce)

Shared = dict[str, object]  # objects by their tokens

_stops: dict[str, Event] = {}  # on a worker: for each run, the event that Ctrl-C sets


class Order(NamedTuple):
    """One call for a worker to make. The types of its item and result are known only to the caller."""

    work: Callable[[Any, Budget], object]
    item: object
    allowance: Allowance


class Answer(NamedTuple):
    """What a worker sends back."""

    result: Any
    spent: int  # iterations


def pack(value: object, token_of: Callable[[object], str | None]) -> bytes:
    """Pickle the value. A shared object in it becomes its token, unless `token_of` gives None for it."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, part: object) -> str | None:
            return token_of(part) if isinstance(part, _SHARED_TYPES) else None

    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()


def unpack(parcel: bytes, shared: Mapping[str, object]) -> Any:
    """The value that was packed, with the shared objects in place of their tokens."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, token: str) -> object:
            return shared[token]

    return Unpickler(io.BytesIO(parcel)).load()


def receive_shared(token: str, parcel: bytes, *needs: Shared) -> Shared:
    """On a worker: unpack a shared object. The result holds it, and all the others that it refers to."""
    shared = _merged(needs)
    return shared | {token: unpack(parcel, shared)}


def carry_out(run: str, parcel: bytes, *needs: Shared) -> bytes:
    """On a worker: unpack an `Order`, do it, and pack the `Answer`."""
    shared = _merged(needs)
    order: Order = unpack(parcel, shared)
    budget = Budget(order.allowance.seconds, order.allowance.iterations, _stops.setdefault(run, Event()))
    result = order.work(order.item, budget)
    tokens = {id(value): token for token, value in shared.items()}
    return pack(Answer(result, budget.spent), lambda value: tokens.get(id(value)))


def stop_run(run: str) -> None:
    """On a worker: end the run's orders early, with the best that they have."""
    _stops.setdefault(run, Event()).set()


def _merged(needs: tuple[Shared, ...]) -> Shared:
    return {token: value for shared in needs for token, value in shared.items()}
