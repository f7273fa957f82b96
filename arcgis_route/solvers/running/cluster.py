"""Run a search's pieces on the workers of a Dask cluster.

Graphs, problems and matrices are large and never change, so each is sent once, and pieces carry a
token in its place. The scheduler keeps what was sent, so it can rebuild whatever a lost worker held.
"""

import asyncio
import io
import pickle
import time
import uuid
import warnings
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from itertools import cycle
from threading import Event
from typing import Any

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import silent
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Problem
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget

try:
    import cloudpickle
    import distributed
    from distributed.comm.core import connect
except ImportError:
    raise InputError('--scheduler needs Dask. Install it with: pip install ".[cluster]"') from None

_SHARED = Graph, Problem, Subproblem
_CONNECT_S, _PATIENCE_S = 4, 10
_stops: dict[str, Event] = {}  # on a worker, for each run


def _dump(value: Any, token_of: Callable[[Any], str | None]) -> bytes:
    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, item: Any) -> str | None:
            return token_of(item) if isinstance(item, _SHARED) else None

    Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


def _load(data: bytes, shared: Any) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, token: str) -> Any:
            return shared[token]

    return Unpickler(io.BytesIO(data)).load()


def _unpack(token: str, data: bytes, *needs: dict[str, Any]) -> dict[str, Any]:
    shared = {key: item for own in needs for key, item in own.items()}
    return shared | {token: _load(data, shared)}


def _work(run: str, data: bytes, *needs: dict[str, Any]) -> bytes:
    shared = _unpack("", data, *needs)
    work, job, (seconds, iterations) = shared.pop("")
    budget, tokens = (
        Budget(seconds, iterations, _stops.setdefault(run, Event())),
        {id(v): key for key, v in shared.items()},
    )
    return _dump((work(job, budget), budget.spent), lambda item: tokens.get(id(item)))


def _stop(run: str) -> None:
    _stops.setdefault(run, Event()).set()


async def _knock(address: str) -> None:
    """Dask's own time limit does not cover a port that accepts the call and then says nothing."""
    call = connect(address, _CONNECT_S, **distributed.Security().get_connection_args("client"))
    (await asyncio.wait_for(call, _CONNECT_S)).abort()


class Cluster:
    """If the cluster fails, `failure` says why, and pieces are left to the caller."""

    def __init__(self, address: str) -> None:
        self._address, self._run, self.failure = address, uuid.uuid4().hex, ""
        self._sent: weakref.WeakKeyDictionary[Any, tuple[str, Any]] = weakref.WeakKeyDictionary()
        self._items: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
        try:
            with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop already
                thread.submit(asyncio.run, _knock(address)).result()
            self._client: Any = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except Exception as error:  # whatever answers at a wrong address can fail in any way
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there. Start one with `dask scheduler`, check the "
                "address and the firewall, or leave the option out to use this machine."
            ) from error
        try:
            self.threads = self._check_workers()
        except BaseException:
            self.close()
            raise

    def _check_workers(self) -> int:
        def installed() -> str:  # sent by value, so that it runs where we are not installed
            from importlib import metadata

            return next((each.version for each in metadata.distributions(name="arcgis-route")), "none")

        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_S)
        except TimeoutError:
            raise InputError(
                f"--scheduler {self._address} has no workers. Start some with `dask worker {self._address}`."
            ) from None
        for worker, found in self._client.run(installed, on_error="ignore").items():
            if found != (own := version("arcgis-route")):
                raise InputError(
                    f"The worker {worker} has arcgis-route {found}, and this is {own}. Install {own} there."
                )
        return sum(self._client.nthreads().values())

    def prepare(self, compile_kernels: Callable[[Any], None], stop: Event) -> None:
        submit, workers = self._client.submit, self._client.nthreads()
        self._gather(
            lambda: [
                submit(compile_kernels, silent, workers=[w], allow_other_workers=True, pure=False) for w in workers
            ],
            stop,
        )

    def map(self, work: Callable[[Any, Budget], Any], jobs: list[Any], budget: Budget) -> list[Any] | None:
        """As `Team.share_out`."""

        def submit() -> list[Any]:
            # Left to itself, Dask queues short pieces on the one worker that already has their data.
            threads = sorted((n, worker) for worker, count in self._client.nthreads().items() for n in range(count))
            places = cycle([[worker] for _, worker in threads] or [[]])
            return [self._submit(_work, self._run, (work, job, budget.allowance), next(places)) for job in jobs]

        answers = self._gather(submit, budget.stop)
        if answers is None:
            return None
        results, spent = zip(*(_load(answer, self._items) for answer in answers), strict=True)
        budget.spend(spent[0])
        return list(results)

    def _submit(self, function: Callable[..., Any], name: str, value: Any, near: list[str]) -> Any:
        needs = {}

        def token_of(item: Any) -> str | None:
            if item is value:
                return None
            if item not in self._sent:
                self._items[token := uuid.uuid4().hex] = item
                self._sent[item] = token, self._submit(_unpack, token, item, near)
            token, needs[token] = self._sent[item]
            return token

        data, place = _dump(value, token_of), {"workers": near, "allow_other_workers": True} if near else {}
        with warnings.catch_warnings(action="ignore"):  # that the data is large
            return self._client.submit(
                function, name, data, *needs.values(), key=f"arcgis-route-{uuid.uuid4().hex}", **place
            )

    def _gather(self, submit: Callable[[], list[Any]], stop: Event) -> list[Any] | None:
        if self.failure:
            return None
        results: list[Any] = []
        try:
            futures, manned_at = submit(), time.monotonic()
            while True:
                with suppress(TimeoutError):
                    while len(results) < len(futures):
                        results.append(futures[len(results)].result(timeout=0.5))
                    return results
                if stop.is_set():
                    self._client.run(_stop, self._run, on_error="ignore")
                if self._client.status == "running" and self._client.nthreads():
                    manned_at = time.monotonic()
                elif time.monotonic() > manned_at + _PATIENCE_S:
                    raise ConnectionError("it has no workers left, or does not answer")
        except Exception as error:  # a fault of the piece's own recurs here, and is raised then
            self.failure = str(error).partition("\n")[0][:200] or type(error).__name__
            return None

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_CONNECT_S)
