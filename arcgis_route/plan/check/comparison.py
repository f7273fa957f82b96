"""Is the comparison with today's rounds right?"""

import re
import unicodedata
from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.overlap import overlap_range
from arcgis_route.plan.check.stated import differs, misstated
from arcgis_route.plan.contents import Contents

# A plan of the first release has only the first two.
_FIGURES_OF_THE_ROUTE = ("length_m", "duration_s", "load", "trips", "turn_arounds", "cost")


def comparison_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    comparison = plan.summary.get("comparison")
    is_kept = plan.summary["settings"].get("keep_current")
    if not comparison:
        if is_kept:
            yield "today's rounds are kept, but plan.json has no comparison"
        return
    service = steps[steps["is_service"]]
    yield from _side_faults(plan, "before", plan.current, "current.geojson")
    yield from _side_faults(plan, "after", service, "steps.geojson")

    # Today's routes were traced to find their figures, but the folder keeps only the streets that they serve.
    served_m = plan.current.groupby("route")["length_m"].sum()
    for row in comparison["before"]["routes"]:
        least_m = served_m.get(row["route"], 0)
        if row["length_m"] < least_m and differs(row["length_m"], least_m):
            yield f"{row['route']}: the comparison makes it shorter than the streets that it serves today"

    yield from _new_route_faults(plan, steps)
    if is_kept and comparison["before"] != comparison["after"]:
        yield "today's routes are kept, but the comparison's before and after differ"
    yield from _moved_point_faults(plan)
    if "moved_m" in comparison:
        today = set(zip(plan.current["route"], plan.current["segment"], strict=True))
        passes = zip(_former_names(plan, service["route"]), service["segment"], service["length_m"], strict=True)
        moved_m = sum(length_m for route, segment, length_m in passes if (route, segment) not in today)
        yield from misstated("the comparison's", comparison, {"moved_m": moved_m})


def own_columns(plan: Contents, name: str | None) -> list[str]:
    """The columns of the points that an option can have meant.

    The user may have spelt the name loosely, and the column gains a suffix if it has the name of one of ours.
    """
    wanted = re.compile(re.escape(_letters(name or "")) + r"(input\d*)?")
    own = plan.points.columns[: plan.points.columns.get_loc("route")]
    return [column for column in own if name and wanted.fullmatch(_letters(column))]


def _side_faults(plan: Contents, side: str, served: pd.DataFrame, file: str) -> Iterator[str]:
    """The figures of `before` or `after` follow from its routes, and from the streets that those serve."""
    stated = plan.summary["comparison"][side]
    rows = stated["routes"]
    if sorted(row["route"] for row in rows) != sorted(map(str, served["route"].unique())):
        yield f"the comparison's {side} and {file} do not have the same routes"
        return
    sums = {name: sum(row.get(name) or 0 for row in rows) for name in _FIGURES_OF_THE_ROUTE if name in stated}
    actual = sums | {
        "crews": len(rows),
        "longest_s": max((row["duration_s"] for row in rows), default=0),
        "overlap": overlap_range(served),
    }
    yield from misstated(f"the comparison's {side}", stated, actual)


def _new_route_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """The new routes have the plan's own figures. Kept rounds may overload a truck, but must say by how much."""
    routes = {route["route"]: route for route in plan.summary["routes"]}
    capacities = {truck["name"]: truck["capacity"] for truck in plan.summary["fleet"] or ()}
    fullest = steps.groupby(["route", "trip"])["load"].sum().groupby("route").max()
    for row in plan.summary["comparison"]["after"]["routes"]:
        route = routes.get(row["route"])
        if not route:
            continue
        actual = {name: route[name] for name in _FIGURES_OF_THE_ROUTE if name in row and route.get(name) is not None}
        if capacity := capacities.get(route["vehicle"], plan.summary["settings"].get("capacity")):
            actual["overload"] = max(fullest[row["route"]] - capacity, 0)
        yield from misstated(f"{row['route']}'s compared", row, actual)


def _moved_point_faults(plan: Contents) -> Iterator[str]:
    """The counts must follow from the column of today's rounds: ours, or one that `--current` can have meant."""
    comparison = plan.summary["comparison"]
    served = plan.points[plan.points["route"].notna()]
    faults = ["points.csv does not have the column of today's routes"]
    for column in own_columns(plan, comparison.get("column") or plan.summary["settings"].get("current")):
        today = served[column].map(lambda cell: (cell or "").strip())
        is_new = today == ""
        is_moved = ~is_new & (today != _former_names(plan, served["route"]))
        faults = list(
            misstated("the comparison's", comparison, {"points_moved": is_moved.sum(), "points_new": is_new.sum()})
        )
        if not faults:
            break
    yield from faults


def _former_names(plan: Contents, routes: pd.Series) -> pd.Series:
    """A new route has the name of the round that it replaces, unless the planner named it."""
    replaces = plan.summary["comparison"].get("replaces")
    return routes if replaces is None else routes.map(replaces)


def _letters(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    letters = [letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter)]
    return re.sub(r"[\W_]", "", "".join(letters).casefold())
