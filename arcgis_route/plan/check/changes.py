"""Do the changes from an earlier plan agree with moved.geojson? The earlier plan itself is not in the folder."""

from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.stated import Range, misstated
from arcgis_route.plan.contents import Contents


def change_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    changes = plan.summary.get("changes")
    if not changes:
        return
    moved = plan.moved
    was_served = moved["before"].notna()
    is_served = moved["after"].notna()
    actual = {
        "moved_m": moved["length_m"][was_served & is_served].sum(),
        "added_m": moved["length_m"][~was_served].sum(),
        "dropped_m": moved["length_m"][~is_served].sum(),
        "points_moved": _points_on(moved[was_served & is_served], steps),
    }
    yield from misstated("the changes'", changes, actual)

    routes = set(plan.routes["route"])
    listed = changes["routes_same"] + changes["routes_changed"] + changes["routes_new"]
    if sorted(listed) != sorted(routes):
        yield "plan.json does not list each route once as the same, changed or new"
    for route in sorted(routes.intersection(changes["routes_gone"])):
        yield f"{route}: plan.json lists it as gone"
    touched = {*moved["before"], *moved["after"]}
    for route in sorted(touched.intersection(changes["routes_same"])):
        if ", " not in route:  # with a comma, a name cannot be told from a list of routes
            yield f"{route}: plan.json lists it as the same, but moved.geojson gives or takes some of its work"


def _points_on(moved: pd.DataFrame, steps: pd.DataFrame) -> Range:
    """The points on the moved work.

    A row of moved.geojson does not name its kerb. Where one route serves the two kerbs apart and only one of them
    moved, it may be either.
    """
    service = steps[steps["is_service"]]
    points = service["points"].to_numpy()
    passes = service.groupby(["segment", "route"]).indices
    least = 0
    most = 0
    for place, rows in moved.groupby(["segment", "after"]).size().items():
        counts = sorted(points[passes.get(place, [])].tolist())
        least += sum(counts[:rows])
        most += sum(counts[-rows:])
    return Range(least, most)
