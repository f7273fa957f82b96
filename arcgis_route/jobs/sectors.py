"""`sectors`: connected territories of even work, each with its polygon and its route."""

from arcgis_route.jobs.drawn_sectors import DrawnSectorsJob, KeptSectorsJob
from arcgis_route.jobs.levelled_sectors import LevelledSectorsJob
from arcgis_route.jobs.sector_job import SectorsJob
from arcgis_route.prepare.drawn import read_drawn
from arcgis_route.prepare.spec import Crews
from arcgis_route.request.sectors import SectorsRequest


def sectors_job(request: SectorsRequest) -> SectorsJob:
    if request.polygons is not None:
        return DrawnSectorsJob(request, read_drawn(request.polygons, request.encoding, request.polygon_columns))
    if request.keep_current:
        return KeptSectorsJob(request)
    kind = SectorsJob if request.current_day is None else LevelledSectorsJob
    return kind(request, Crews(request.count, "--count"), request.days)
