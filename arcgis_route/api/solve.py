"""The command `solve`."""

from pathlib import Path

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.solve import solve_instance
from arcgis_route.request.effort import Effort
from arcgis_route.request.solve import SolveRequest
from arcgis_route.solvers.running.solve import with_cluster_workers


def solve_file(path: Path, request: SolveRequest, effort: Effort, listener: Listener) -> dict[str, object]:
    """Solve a research instance, here or on the effort's cluster."""
    return solve_instance(path, request, with_cluster_workers(effort), listener)
