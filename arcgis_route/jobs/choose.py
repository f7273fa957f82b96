"""The job that a request stands for."""

from arcgis_route.jobs.collect import CollectJob
from arcgis_route.jobs.cover import CoverJob
from arcgis_route.jobs.inspect import InspectJob
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.meters import MetersJob
from arcgis_route.jobs.sectors import sectors_job
from arcgis_route.request.collect import CollectRequest
from arcgis_route.request.common import Request
from arcgis_route.request.cover import CoverRequest
from arcgis_route.request.inspect import InspectRequest
from arcgis_route.request.meters import MetersRequest
from arcgis_route.request.sectors import ReaderSectorsRequest, TruckSectorsRequest


def job_for(request: Request) -> Job:
    match request:
        case MetersRequest():
            return MetersJob(request)
        case CollectRequest():
            return CollectJob(request)
        case TruckSectorsRequest() | ReaderSectorsRequest():
            return sectors_job(request)
        case CoverRequest():
            return CoverJob(request)
        case InspectRequest():
            return InspectJob(request)
    raise TypeError(f"no job takes a {type(request).__name__}")
