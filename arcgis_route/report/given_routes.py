"""Routes whose work was given: by the planner's polygons, or by today's rounds."""

from collections import Counter
from typing import Any

from arcgis_route.base.errors import NoPlanError
from arcgis_route.model.solution import Solution
from arcgis_route.prepare.tasks import Tasks


def owners_of_routes(tasks: Tasks, solution: Solution) -> list[Any]:
    """The owner of each route's tasks. Its place does not tell, since another route may have lost all its work."""
    if not solution.routes:
        raise NoPlanError("None of the work can be served within its hours. Check --start-time and the windows.")
    owners = []
    for number, route in enumerate(solution.routes):
        counts = Counter(tasks.owners[solution.problem.modes["task"][route.modes]].tolist())
        counts.pop("", None)  # new work
        owners.append(counts.most_common(1)[0][0] if counts else f"New {number + 1}")
    return owners
