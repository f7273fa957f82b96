"""Share out a search's work among the workers of a Dask cluster.

The scheduler keeps the parcels that were sent, so it can rebuild whatever a lost worker held.
"""

import asyncio
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from itertools import cycle
from threading import Event
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

from distributed import Client, Future, Security
from distributed.comm.core import connect

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.parcels import (
    Answer,
    Order,
    Shared,
    carry_out,
    pack,
    receive_shared,
    stop_run,
    unpack,
)
from arcgis_route.solvers.running.team import Item, Result

_Value = TypeVar("_Value")

_CONNECT_S = 4
_PATIENCE_S = 10  # with a cluster that has lost all its workers
_WATCH_EVERY_S = 0.5
_LONGEST_FAILURE = 200  # characters


class _Sent(NamedTuple):
    """A shared object that the cluster has."""

    token: str
    future: "Future[Shared]"


class Cluster:
    """A connection to a Dask scheduler, for one run.

    Attributes:
        threads: How many its workers have together.
        failure: Empty while all is well. Once the cluster fails this says why, and all work is left to the caller.
    """

    def __init__(self, address: str) -> None:
        """Connect, or raise an `InputError` if there is no scheduler, no worker, or a worker of another version."""
        self.failure = ""
        self._address = address
        self._run = uuid.uuid4().hex
        # Both are weak, so that the cluster lets go of an object when the search does.
        self._sent: WeakKeyDictionary[object, _Sent] = WeakKeyDictionary()
        self._shared: WeakValueDictionary[str, object] = WeakValueDictionary()
        self._client = _client_of(address)
        try:
            self._wait_for_a_worker()
            self._check_versions()
            self.threads: int = sum(self._client.nthreads().values())
        except BaseException:
            self.close()
            raise

    def prepare(self, compile_kernels: Callable[[Listener], None], stop: Event) -> None:
        """Have each worker get its kernels ready, and wait for them all."""
        workers = self._client.nthreads()

        def submit() -> "list[Future[None]]":
            return [
                self._client.submit(compile_kernels, silent, workers=[worker], allow_other_workers=True, pure=False)
                for worker in workers
            ]

        self._gather(submit, stop)

    def map(self, work: Callable[[Item, Budget], Result], items: list[Item], budget: Budget) -> list[Result] | None:
        """Do what `Team.share_out` does. Returns None if the cluster has failed."""

        def submit() -> "list[Future[bytes]]":
            # Left to itself, Dask queues short orders on the one worker that already has their data.
            turns = cycle(self._workers_in_turn() or [None])
            return [
                self._submit(carry_out, self._run, Order(work, item, budget.allowance), next(turns)) for item in items
            ]

        parcels = self._gather(submit, budget.stop)
        if parcels is None:
            return None
        answers: list[Answer] = [unpack(parcel, self._shared) for parcel in parcels]
        budget.spend(answers[0].spent)  # as on threads, the first worker's iterations stand for all
        return [answer.result for answer in answers]

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_CONNECT_S)

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_S)
        except TimeoutError:
            raise InputError(
                f"--scheduler {self._address} has no workers. Start some with `dask worker {self._address}`."
            ) from None

    def _check_versions(self) -> None:
        # A local function is sent by value, with its own import, so it runs even where this package is missing.
        def installed_version() -> str:
            from importlib import metadata

            return next((each.version for each in metadata.distributions(name="arcgis-route")), "none")

        own = version("arcgis-route")
        for worker, found in self._client.run(installed_version, on_error="ignore").items():
            if found != own:
                raise InputError(
                    f"The worker {worker} has arcgis-route {found}, and this is {own}. Install {own} there."
                )

    def _workers_in_turn(self) -> list[str | None]:
        """A worker's address for each thread: first every worker's first thread, then the second ones, and so on."""
        counts = self._client.nthreads()
        threads = sorted((thread, worker) for worker, count in counts.items() for thread in range(count))
        return [worker for _, worker in threads]

    def _submit(
        self, function: Callable[..., _Value], name: str, value: object, worker: str | None
    ) -> "Future[_Value]":
        """Have the cluster call a function of parcels.py. Shared objects in the value are sent first, if they are new.

        Args:
            function: It is called with the name, the packed value, and the shared objects that the value needs.
            name: The run of an order, or the token of a shared object.
            value: What to pack.
            worker: The address of the worker that should do it if it can, or None for any.
        """
        needs: dict[str, Future[Shared]] = {}

        def token_of(part: object) -> str | None:
            if part is value:
                return None
            sent = self._share(part, worker)
            needs[sent.token] = sent.future
            return sent.token

        parcel = pack(value, token_of)
        with warnings.catch_warnings(action="ignore"):  # that the parcel is large
            return self._client.submit(
                function,
                name,
                parcel,
                *needs.values(),
                key=f"arcgis-route-{uuid.uuid4().hex}",
                workers=[worker] if worker else None,
                allow_other_workers=bool(worker),
            )

    def _share(self, value: object, worker: str | None) -> _Sent:
        """Send a shared object, unless the cluster has it."""
        if value not in self._sent:
            token = uuid.uuid4().hex
            self._shared[token] = value
            self._sent[value] = _Sent(token, self._submit(receive_shared, token, value, worker))
        return self._sent[value]

    def _gather(self, submit: "Callable[[], list[Future[_Value]]]", stop: Event) -> list[_Value] | None:
        """Submit some calls and return their results. If anything goes wrong, note the failure and return None."""
        if self.failure:
            return None
        try:
            return self._wait_for(submit(), stop)
        except Exception as error:  # if the fault is the work's own, it recurs on this machine and is raised then
            first_line = str(error).partition("\n")[0]
            self.failure = first_line[:_LONGEST_FAILURE] or type(error).__name__
            return None

    def _wait_for(self, futures: "list[Future[_Value]]", stop: Event) -> list[_Value]:
        """Wait for the results. Meanwhile pass on Ctrl-C, and give up if the cluster stays without workers."""
        results: list[_Value] = []
        last_seen_working = time.monotonic()
        while True:
            with suppress(TimeoutError):
                for future in futures[len(results) :]:
                    results.append(future.result(timeout=_WATCH_EVERY_S))
                return results
            if stop.is_set():
                self._client.run(stop_run, self._run, on_error="ignore")
            if self._client.status == "running" and self._client.nthreads():
                last_seen_working = time.monotonic()
            elif time.monotonic() > last_seen_working + _PATIENCE_S:
                raise ConnectionError("it has no workers left, or does not answer")


def _client_of(address: str) -> Client:
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop already
            thread.submit(asyncio.run, _knock(address)).result()
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except Exception as error:  # whatever answers at a wrong address can fail in any manner
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there. Start one with `dask scheduler`, check the "
            "address and the firewall, or leave the option out to use this machine."
        ) from error


async def _knock(address: str) -> None:
    """Connect and hang up. Dask's own time limit does not cover a port that accepts the call and then says nothing."""
    call = connect(address, _CONNECT_S, **Security().get_connection_args("client"))
    connection = await asyncio.wait_for(call, _CONNECT_S)
    connection.abort()
