"""Validate a job's options before its streets are read or downloaded, which can take minutes."""

from typing import Any

from arcgis_route.demand.points.point_file import PointFile, read_points
from arcgis_route.errors import InputError
from arcgis_route.jobs.request import CollectRequest, MetersRequest, Request
from arcgis_route.network.polygons import read_polygon
from arcgis_route.options import Options
from arcgis_route.solvers.choose import choose_method
from arcgis_route.solvers.effort import Effort

_REQUESTS: dict[str, type[Request]] = {"meters": MetersRequest, "collect": CollectRequest}


def check_options(job: str, options: dict[str, Any]) -> None:
    request = _REQUESTS[job].read(**_among(options, _REQUESTS[job]))
    Effort.read(**_among(options, Effort))
    if isinstance(request, MetersRequest):
        choose_method(request.method, request.parameters)
    read_given_points(options.get("points"), request)
    if options.get("within") is not None:
        read_polygon(options["within"])


def _among(options: dict[str, Any], model: type[Options]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in model.model_fields}


def read_given_points(points: Any, request: Request) -> PointFile | None:
    """Also refuses the options that contradict each other, or that need points and have none."""
    current = None
    if isinstance(request, MetersRequest):
        current = request.current
        if request.keep_current and not current:
            raise InputError("--keep-current needs --current COLUMN, the column of --points with each meter's route.")
        if request.keep_current and (request.crews or request.method != "auto"):
            raise InputError("--keep-current keeps today's crews and only sequences. Leave out --crews and --method.")
    if points is None:
        given = {"--current": current, "--column": request.columns, "--points-crs": request.points_crs}
        if option := next((name for name, value in given.items() if value), None):
            raise InputError(f"{option} describes a file of points. Give that file by --points.")
        return None
    if request.demand:
        raise InputError(f"--points and --demand {request.demand} both say where the work is. Give one of them.")
    return read_points(points, request, current)
