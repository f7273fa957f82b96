"""Validate a job's options before its streets are read or downloaded, which can take minutes."""

from typing import Any

from arcgis_route.jobs.request import CollectRequest, MetersRequest
from arcgis_route.network.polygons import read_polygon
from arcgis_route.options import Options
from arcgis_route.solvers.effort import Effort

_REQUESTS: dict[str, type[Options]] = {"meters": MetersRequest, "collect": CollectRequest}


def check_options(job: str, options: dict[str, Any]) -> None:
    for model in (_REQUESTS[job], Effort):
        model.read(**{name: value for name, value in options.items() if name in model.model_fields})
    if options.get("within") is not None:
        read_polygon(options["within"])
