"""`cover`: one tour over every street."""

import math
from dataclasses import replace
from functools import partial

from arcgis_route.base.arrays import Array
from arcgis_route.demand.choose import of_classes
from arcgis_route.demand.work import Rates
from arcgis_route.jobs.job import Job
from arcgis_route.prepare.blocks import Joining
from arcgis_route.prepare.spec import Crews, Scope, Site, Sites, Spec
from arcgis_route.prepare.tasks import Tasks, make_tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.request.cover import CoverRequest
from arcgis_route.solvers.registry import choose_tour_method


class CoverJob(Job):
    command = "cover"

    def __init__(self, request: CoverRequest) -> None:
        method = choose_tour_method(request.method, request.parameters)
        rates = Rates(request.seconds_per_point, service_kmh=request.service_speed or math.inf)
        scope = Scope.read(request, request, rates)
        if request.serves_by_length:
            scope = replace(scope, demand="length")
        if request.classes:
            scope = replace(scope, picks=partial(of_classes, classes=request.classes))
        sites = Sites(start=Site.given(request.start, "--start"), returns=True, end=Site.given(request.end, "--end"))
        super().__init__(request, Spec(scope, sites, Crews(count=1)), method)

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        # A bound on tours that serve each block in one go would not be a bound on all tours.
        return make_tasks(workload, owners, Joining.NEVER)
