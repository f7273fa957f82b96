"""Periodic inspection: generated instances at one link a day, and Liechtenstein by shifts."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import arcgis_route as ar
from arcgis_route.base.progress import silent
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.jobs.inspect import InspectJob
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import Solution
from arcgis_route.report.steps import DEADHEAD, trace_steps
from arcgis_route.request.effort import Effort
from arcgis_route.request.inspect import InspectRequest
from arcgis_route.session import Session
from arcgis_route.solvers.registry import choose_calendar_method, search_method
from arcgis_route.solvers.routes.tour import bisect
from arcgis_route.solvers.running.solve import solve
from benchmarks.cases import STREETS, Rows, all_cases, audit, data_folder

# Table I of Oliveira and Scarpin, for gdb1 to gdb23.
_VEHICLES = 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6
_NEEDS = 32, 44, 31, 34, 53, 32, 37, 67, 78, 70, 50, 33, 33, 32, 48, 40, 52, 81, 29, 53, 46, 88, 82
_DAYS = 38, 53, 19, 21, 32, 14, 45, 27, 24, 21, 60, 40, 20, 20, 29, 24, 21, 33, 12, 16, 12, 22, 17
_MOST_NEEDS, _PENALTIES = 3, (500, 1000, 1500)

DECOMPOSITIONS = "forward", "backward", "overlapping", "overlapping-2", "adjacent-nodes"
_MAIN_ROADS = "primary,secondary,tertiary=7"


def generated(number: int) -> Problem:
    """The needs fall on random edges, one to three each, and the seed is the instance's number."""
    problem = ArcInstance(read_arc_file(all_cases()[f"gdb{number}"].path), is_open=True).problem
    random, days, edges = np.random.default_rng(number), _DAYS[number - 1], problem.size
    extra = random.permutation(np.tile(np.arange(edges), _MOST_NEEDS - 1))[: _NEEDS[number - 1] - edges]
    every = -(-days // (1 + np.bincount(extra, minlength=edges)))
    assert (-(-days // every)).sum() == _NEEDS[number - 1]
    calendar = Calendar(days, np.arange(days), _VEHICLES[number - 1], every, random.choice(_PENALTIES, edges))
    return replace(problem, calendar=calendar, loads=np.zeros(edges, np.int64))


def judged(schedule: Schedule) -> int:
    """The paper's objective, from its constraints as they are printed. A calendar that breaks one is an error."""
    calendar, modes = schedule.calendar, schedule.problem.modes[[route.modes[0] for route in schedule.routes]]
    days, crews = np.array(schedule.days), np.array(schedule.crews)
    assert len({*zip(days, crews, strict=True)}) == len(modes) and crews.max() < calendar.crews
    for crew in set(schedule.crews):
        own = modes[crews == crew][np.argsort(days[crews == crew])]
        assert all(one["exit"] == other["entry"] for one, other in pairwise([*own, own[0]]))
    cost = int(modes["cost"].sum())
    for link, every in enumerate(calendar.every):
        seen = set(days[modes["task"] == link])
        assert seen or every < calendar.horizon
        windows = ({(first + day) % calendar.horizon for day in range(every)} for first in range(calendar.horizon))
        cost += int(calendar.penalties[link]) * sum(not seen & window for window in windows)
    return cost


def _run(case: tuple[int, str, float, int]) -> dict[str, Any]:
    number, label, seconds, seed = case
    decomposition = label.removeprefix("enhanced ")
    parameters = {"decomposition": decomposition, "enhanced": str(label != decomposition)}
    method = choose_calendar_method(
        *(("relax-and-fix", parameters) if decomposition in DECOMPOSITIONS else (label, {})), True
    )
    method.compile(silent)
    row: dict[str, Any] = {"case": f"gdb{number}", "method": label, "cost": None, "lower_bound": None, "failure": None}
    began = time.monotonic()
    try:
        found = solve(
            generated(number), Effort(time_limit=seconds, workers=1, seed=seed), silent, cost_unit=1, method=method
        ).solution
        assert isinstance(found, Schedule)
        row |= {"cost": judged(found), "lower_bound": found.lower_bound}
    except ar.NoPlanError as error:
        row["failure"] = "infeasible" if "infeasible" in str(error) or "No calendar passes" in str(error) else "time"
    return row | {"time_limit": seconds, "seconds": round(time.monotonic() - began, 1), "seed": seed}


def _runs(labels: tuple[str, ...], only: list[str] | None, seconds: float, at_once: int, seed: int) -> Rows:
    numbers = [number for number in range(1, len(_DAYS) + 1) if not only or f"gdb{number}" in only]
    with ProcessPoolExecutor(at_once) as pool:
        yield from pool.map(_run, [(number, label, seconds, seed) for label in labels for number in numbers])


def run_links(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Rows:
    return _runs(("auto",), only, seconds or 60, at_once, seed)


def run_link_models(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Rows:
    return _runs(("exact", "enhanced adjacent-nodes"), only, seconds or 60, at_once, seed)


def run_decompositions(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Rows:
    return _runs(DECOMPOSITIONS, only, seconds or 60, at_once, seed)


def run_calendar(_: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    file, depot = STREETS["Liechtenstein"]
    path, effort = data_folder() / "osm" / file, {"time_limit": seconds or 60, "workers": workers, "seed": seed}
    network, options = ar.load_network(path), {"crews": 1, "horizon": 28, "every": [_MAIN_ROADS, 28], "depot": depot}
    plan = ar.inspect(network, **options, **effort)
    figures = {
        key: plan.summary["totals"][key] for key in ("service_m", "deadhead_m", "longest_over_mean", "late_days")
    }
    yield {
        "method": "auto",
        **figures,
        "faults": audit(path, plan, "--every", "28", "--all-streets", "--shift-hours", "8"),
    }
    yield {"method": "by sector", **_by_sector(network, InspectRequest(**options), Effort(**effort)), "faults": None}


def _by_sector(network: ar.StreetNetwork, request: InspectRequest, effort: Effort) -> dict[str, Any]:
    """Each class in as many compact sectors of equal work as its period has days.

    The sectors of the longest period go to the days on which those of the shortest lie nearest.
    """
    session = Session(network, InspectJob(request))
    tasks = session.tasks
    problem, calendar = tasks.problem, tasks.problem.calendar
    assert calendar
    sectors = {every: bisect(problem, np.flatnonzero(calendar.every == every), every) for every in set(calendar.every)}
    rare, often = (sectors[every] for every in (max(sectors), min(sectors)))
    assert problem.positions is not None
    centres = [[problem.positions[cell].mean(axis=0) for cell in cells] for cells in (often, rare)]
    apart = cdist(*centres)[np.arange(len(rare)) % len(often)]
    sectors[max(sectors)] = [rare[cell] for cell in linear_sum_assignment(apart)[1]]
    routes = []
    for day in range(calendar.horizon):
        own = np.sort(np.concatenate([cells[day % every] for every, cells in sectors.items()]))
        part, numbers = problem.part(own, problem.fleet)
        route = solve(part, effort.share(1 / calendar.horizon), silent, 1, search_method()).solution.routes[0]
        routes.append(route._replace(modes=numbers[route.modes]))
    traced = trace_steps(session.workload, tasks, Solution(problem, routes))
    lengths, times = session.workload.network.column("length_m")[traced["arc"] // 2], [route.time for route in routes]
    return {
        "service_m": round(lengths[traced["row"] != DEADHEAD].sum(), 2),
        "deadhead_m": round(lengths[traced["row"] == DEADHEAD].sum(), 2),
        "longest_over_mean": round(max(times) / np.mean(times), 4),
        "late_days": 0,
    }
