"""A user's options as a Job. It needs no streets, so bad options are refused before any are read or downloaded."""

import math
import os
from dataclasses import replace
from typing import Any

from arcgis_route.base.errors import CheckError, InputError
from arcgis_route.base.options import Options, flag
from arcgis_route.base.wording import counted, hours
from arcgis_route.demand.points.point_file import PointFile, read_points
from arcgis_route.inputs.fleet_file import read_fleet
from arcgis_route.inputs.job_file import as_options
from arcgis_route.jobs.feasibility import MOST_ROUTES
from arcgis_route.jobs.inspection.request import InspectRequest
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.request import CollectRequest, CoverRequest, MetersRequest, Request, SectorsRequest
from arcgis_route.jobs.sectoring.drawn import read_drawn
from arcgis_route.network.polygons import read_polygon
from arcgis_route.plan.plan import Plan, load_plan
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import choose_calendar_method, choose_method, choose_tour_method, sector_method
from arcgis_route.solvers.running.solve import with_cluster_workers

Given = dict[str, Any]

_REQUESTS: dict[str, type[Request]] = {"meters": MetersRequest, "collect": CollectRequest}
_SECTOR_COMPACTNESS = 1
_SECTOR_BALANCE = 1.05


def describe(name: str, options: Given) -> tuple[Job, Effort]:
    """Options that are None are left to their defaults."""
    given = {key: value for key, value in options.items() if value is not None and key not in ("network", "progress")}
    job = {"meters": _meters, "collect": _collect, "sectors": _sectors, "cover": _cover, "inspect": _inspect}[name](
        given
    )
    within = read_polygon(given["within"]) if "within" in given else None
    earlier = _earlier(given, job) if "from_plan" in given else None
    effort = with_cluster_workers(Effort.read(**_among(given, Effort)))
    return replace(job, within=within, earlier=earlier, options=as_options(given)), effort


def _earlier(given: Given, job: Job) -> Plan:
    clashes = {"--current": given.get("current"), "--polygons": job.drawn, "--pace link": job.by_link}
    if option := next(
        (k for k, v in (clashes | {"--method": given.get("method", "auto") != "auto"}).items() if v), None
    ):
        raise InputError(f"--from cannot be used with {option}. Leave one of them out.")
    source = given["from_plan"]
    if not isinstance(source, Plan | str | os.PathLike):
        raise InputError(f"--from takes a plan or its folder, not a {type(source).__name__}.")
    plan = source if isinstance(source, Plan) else load_plan(source)
    try:
        plan.check()
    except CheckError as error:
        raise InputError(f"--from: that plan fails its check ({error.faults[0]}). Restore it from a copy.") from error
    if (plan.summary["job"] == "inspect") != (job.name == "inspect"):
        raise InputError(f"--from: that plan is from `{plan.summary['job']}`. A calendar goes on only from a calendar.")
    return plan


def _among(given: Given, model: type[Options]) -> Given:
    return {name: value for name, value in given.items() if name in model.model_fields}


def _meters(given: Given) -> Job:
    request = MetersRequest.read(**_among(given, MetersRequest))
    if request.keep_current and not request.current:
        raise InputError("--keep-current needs --current COLUMN, the column of --points with each meter's route.")
    if request.keep_current and (request.crews or request.method != "auto"):
        raise InputError("--keep-current keeps today's crews and only sequences. Leave out --crews and --method.")
    return Job(
        "meters",
        request,
        request.rates,
        default_shift_s=6 * 3600,
        start=request.start,
        longest_over_mean=1.1,
        method=choose_method(request.method, request.parameters),
        points=_points(given.get("points"), request, request.current),
        keep_current=request.keep_current,
        compactness=request.compactness if request.method == "auto" else 0,
    )


def _collect(given: Given) -> Job:
    request = CollectRequest.read(**_among(given, CollectRequest))
    if ("fleet" in given) == ("capacity" in given):
        raise InputError("Give either --capacity KG, for trucks that are all alike, or --fleet FILE, to choose a mix.")
    if "unload_time" in given and not request.dump:
        raise InputError("--unload-time is the time at a dump. Give --dump, which may be the depot's own position.")
    if request.break_after and not request.break_time:
        raise InputError("--break-after says when the break is due. Give its length by --break, as in --break 30min.")
    fleet = read_fleet(given["fleet"], request.encoding) if "fleet" in given else None
    job = Job(
        "collect",
        request,
        request.rates,
        default_shift_s=8 * 3600,
        start=request.depot,
        returns=True,
        capacity_kg=max(truck.capacity for truck in fleet.trucks) if fleet else request.capacity,
        fleet=fleet,
        dumps=tuple(dict.fromkeys(request.dump)),
        unload_s=request.unload_time,
        break_s=request.break_time,
        given_break_after_s=request.break_after,
        method=choose_method(request.method, request.parameters),
        points=_points(given.get("points"), request, None),
        compactness=request.compactness if request.method == "auto" else 0,
    )
    if job.shift_s and job.break_s >= job.shift_s:
        raise InputError(f"A --break of {hours(job.break_s)} fills the shift of {hours(job.shift_s)}. Shorten it.")
    return job


def _cover(given: Given) -> Job:
    usual = {"crews": 1} | ({} if "points" in given else {"demand": "length"})
    request = CoverRequest.read(**usual | _among(given, CoverRequest))
    if request.end and not request.start:
        raise InputError("--end needs --start. With neither, the tour is a loop that begins near the middle.")
    if request.classes and request.demand != "length":
        raise InputError("--classes picks streets by their kind. Leave out --points and --demand, or --classes.")
    return Job(
        "cover",
        request,
        request.rates,
        default_shift_s=math.inf,
        start=request.start,
        returns=True,
        end=request.end,
        classes=request.classes,
        method=choose_tour_method(request.method, request.parameters),
        points=_points(given.get("points"), request, None),
    )


def _inspect(given: Given) -> Job:
    by_link = given.get("pace") == "link"
    usual = {"demand": "length", "sides": "both"} | ({} if by_link else {"shift": "8h"})
    request = InspectRequest.read(**usual | _among(given, InspectRequest))
    if by_link and (unused := sorted(given.keys() & {"depot", "shift"})):
        raise InputError(f"At --pace link a vehicle covers one link a day and stays there. Leave out --{unused[0]}.")
    if not by_link and request.method != "auto":
        raise InputError(f"--method {request.method} solves the model of one link a day. Add --pace link.")
    if (routes := request.crews * len(request.working)) > MOST_ROUTES:
        raise InputError(
            f"{counted(request.crews, 'crew')} on {counted(len(request.working), 'working day')} would have "
            f"{routes:,} routes, and a plan has at most {MOST_ROUTES:,}. Shorten --horizon: the calendar repeats."
        )
    method = choose_calendar_method(request.method, request.parameters, by_link)
    return Job("inspect", request, request.rates, math.inf, start=request.depot, returns=not by_link, method=method)


def _sectors(given: Given) -> Job:
    if "count" in given and "crews" in given:
        raise InputError("--count and --crews both give the number of sectors. Leave out --crews.")
    usual = {"job": "collect" if "depot" in given else "meters", "count": given.get("crews")}
    request = SectorsRequest.read(**usual | _among(given, SectorsRequest))
    known = {*_REQUESTS[request.job].model_fields, *SectorsRequest.model_fields, *Effort.model_fields}
    known |= {"within", "points", "polygons", "from_plan"} | ({"fleet"} if request.job == "collect" else set())
    if others := sorted(given.keys() - (known - {"current", "keep_current", "parameters"})):
        hint = " For collection, give --depot." if others[0] in {"fleet", *CollectRequest.model_fields} else ""
        raise InputError(f"{flag(others[0])} does not apply to sectors for {request.job}. Leave it out.{hint}")
    if given.get("method", "auto") != "auto":
        raise InputError("Sectors are made by the default search only. Leave out --method.")
    drawn = read_drawn(given["polygons"], given.get("encoding")) if "polygons" in given else None
    if drawn and request.count not in (None, len(drawn.names)):
        raise InputError(f"--count is {request.count}, and --polygons has {len(drawn.names)} sectors. Leave it out.")
    if request.count and request.count < len(request.days):
        raise InputError(f"{counted(request.count, 'sector')} cannot fill {len(request.days)} --days. Raise --count.")
    own = {"compactness": _SECTOR_COMPACTNESS} | given | {"crews": None if drawn else request.count}
    job = (_collect if request.job == "collect" else _meters)(own)
    method = sector_method()
    return replace(
        job, in_sectors=True, longest_over_mean=_SECTOR_BALANCE, days=request.days, drawn=drawn, method=method
    )


def _points(points: Any, request: Request, current: str | None) -> PointFile | None:
    """Also refuses the options that need points and have none."""
    if points is None:
        given = {"--current": current, "--column": request.columns, "--points-crs": request.points_crs}
        if option := next((name for name, value in given.items() if value), None):
            raise InputError(f"{option} describes a file of points. Give that file by --points.")
        return None
    if request.demand:
        raise InputError(f"--points and --demand {request.demand} both say where the work is. Give one of them.")
    return read_points(points, request, current)
