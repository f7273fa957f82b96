"""A real scheduler and two worker processes, on loopback."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from distributed import Client

import arcgis_route as ar
from arcgis_route.base.progress import silent
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import search_method
from arcgis_route.solvers.running.solve import solve
from tests.solvers.rich_problems import rich_problem
from tests.town import collect, grid_town, inspect, main_road_town

SCHEDULER = """
import asyncio, distributed
async def main():
    options = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Scheduler(**options) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(main())
"""
WORKER = "-m distributed.cli.dask_worker --host 127.0.0.1 --dashboard-address 127.0.0.1:0"
WORKER += " --no-dashboard --no-nanny --nthreads 1"


@contextmanager
def running(workers):
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", SCHEDULER], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
    ]
    try:
        address = processes[0].stdout.readline().strip()
        command = [sys.executable, *WORKER.split(), address]
        processes += [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(workers)]
        with Client(address, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=120)
            yield address, processes[1:], client
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def calls_done(client):
    return list(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def rich_routes(scheduler):
    problem = rich_problem(3, 40, ("windows", "rest", "depots", "sizes", "dumps"), day=1500)
    outcome = solve(problem, Effort(iterations=2000, workers=2, scheduler=scheduler), silent, 1, search_method())
    return [(route.modes.tolist(), route.vehicle, route.dumps) for route in outcome.solution.routes]


def test_routes_equal_a_local_runs_even_when_workers_are_killed(monkeypatch):
    network = grid_town(12, 12).load()
    town = main_road_town().load()
    options = {"capacity": 2000, "iterations": 30_000, "workers": 2}
    local = collect(network, **options)
    calendar = inspect(town, workers=2)
    with running(2) as (address, workers, client):
        assert collect(network, **options | {"workers": None}, scheduler=address).steps.equals(local.steps)
        assert min(calls_done(client)) > 10
        assert inspect(town, workers=2, scheduler=address).steps.equals(calendar.steps)
        assert rich_routes(address) == rich_routes(None)

        # As on a large input, by groups of routes.
        monkeypatch.setattr("arcgis_route.solvers.routes.improve.LARGEST_WHOLE", 50)
        monkeypatch.setattr("arcgis_route.solvers.routes.groups._GROUP_TASKS", 60)
        options["iterations"] = 200_000
        local = collect(network, **options)
        for victim in workers:
            said = []

            def kill(progress, victim=victim, said=said):
                said.append(progress.message)
                if 0.1 < (progress.fraction or 0) < 1:
                    victim.kill()

            assert collect(network, **options, scheduler=address, progress=kill).steps.equals(local.steps)
            assert victim.poll() is not None
            assert any("this machine finished" in message for message in said) == (victim is workers[-1])
        with pytest.raises(ar.InputError, match="has no workers"):
            collect(network, scheduler=address)


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer_is_refused_in_seconds(listens):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        began = time.monotonic()
        with pytest.raises(ar.InputError, match="no Dask scheduler answers there"):
            collect(grid_town(2, 2).load(), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
        assert time.monotonic() - began < 60  # it gives up, as against Dask's usual retrying


def test_an_address_that_is_not_one():
    with pytest.raises(ar.InputError, match="tcp://HOST:PORT"):
        collect(grid_town(2, 2).load(), scheduler="my cluster")


def test_without_dask_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "arcgis_route.solvers.running.cluster", raising=False)
    with pytest.raises(ar.InputError, match="needs Dask"):
        collect(grid_town(2, 2).load(), scheduler="tcp://127.0.0.1:9")
