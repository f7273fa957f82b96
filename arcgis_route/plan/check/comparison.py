"""Is the comparison with today's routes right?"""

import re
import unicodedata
from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.overlap import overlap_range
from arcgis_route.plan.check.stated import differs, misstated
from arcgis_route.plan.contents import Contents


def comparison_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    comparison = plan.summary.get("comparison")
    if not comparison:
        return
    yield from _side_faults(plan, "before", plan.current, "current.geojson")
    yield from _side_faults(plan, "after", steps[steps["is_service"]], "steps.geojson")

    # Today's routes were traced to find their figures, but the folder keeps only the streets that they serve.
    served_m = plan.current.groupby("route")["length_m"].sum()
    for row in comparison["before"]["routes"]:
        least_m = served_m.get(row["route"], 0)
        if row["length_m"] < least_m and differs(row["length_m"], least_m):
            yield f"{row['route']}: the comparison makes it shorter than the streets that it serves today"

    sums = steps.groupby("route")[["length_m", "duration_s"]].sum().to_dict("index")
    for row in comparison["after"]["routes"]:
        yield from misstated(f"{row['route']}'s compared", row, sums.get(row["route"], {}))
    if plan.summary["settings"].get("keep_current") and comparison["before"] != comparison["after"]:
        yield "today's routes are kept, but the comparison's before and after differ"
    yield from _moved_point_faults(plan)


def _side_faults(plan: Contents, side: str, served: pd.DataFrame, file: str) -> Iterator[str]:
    """The figures of `before` or `after` follow from its routes, and from the streets that those serve."""
    stated = plan.summary["comparison"][side]
    rows = stated["routes"]
    if sorted(row["route"] for row in rows) != sorted(map(str, served["route"].unique())):
        yield f"the comparison's {side} and {file} do not have the same routes"
        return
    actual = {
        "crews": len(rows),
        "length_m": sum(row["length_m"] for row in rows),
        "duration_s": sum(row["duration_s"] for row in rows),
        "longest_s": max((row["duration_s"] for row in rows), default=0),
        "overlap": overlap_range(served),
    }
    yield from misstated(f"the comparison's {side}", stated, actual)


def _moved_point_faults(plan: Contents) -> Iterator[str]:
    """The counts must follow from one of the columns that `--current` can have meant."""
    served = plan.points[plan.points["route"].notna()]
    faults = ["points.csv does not have the column of today's routes"]
    for column in _current_columns(plan):
        today = served[column].map(lambda cell: (cell or "").strip())
        is_new = today == ""
        is_moved = ~is_new & (today != served["route"])
        actual = {"points_moved": is_moved.sum(), "points_new": is_new.sum()}
        faults = list(misstated("the comparison's", plan.summary["comparison"], actual))
        if not faults:
            break
    yield from faults


def _current_columns(plan: Contents) -> list[str]:
    """The user may have spelt the name loosely, and the column gains a suffix if it has the name of one of ours."""
    wanted = re.compile(re.escape(_letters(plan.summary["settings"].get("current") or "")) + r"(input\d*)?")
    own = plan.points.columns[: plan.points.columns.get_loc("route")]
    return [column for column in own if wanted.fullmatch(_letters(column))]


def _letters(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    letters = [letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter)]
    return re.sub(r"[\W_]", "", "".join(letters).casefold())
