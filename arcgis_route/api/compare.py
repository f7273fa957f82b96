"""The public function `compare_plans`."""

import os
from pathlib import Path
from typing import Literal

from arcgis_route.api.values import File
from arcgis_route.base.errors import CheckError, InputError
from arcgis_route.compare.plans.comparison import Comparison, side_by_side
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.manifest import MANIFEST
from arcgis_route.plan.plan import Plan, load_plan
from arcgis_route.request.compare import CompareOptions

__all__ = ["Comparison", "compare_plans"]


def compare_plans(
    a: Plan | File,
    b: Plan | File,
    *,
    name_a: str | None = None,
    name_b: str | None = None,
    title: str | None = None,
    units: Literal["metric", "us"] | None = None,
    cost_per_route: float | None = None,
    cost_per_hour: float | None = None,
    cost_per_km: float | None = None,
) -> Comparison:
    """Set any two plans side by side: their figures, the work that moved, and a page with both maps.

        comparison = ar.compare_plans("today", "proposal")
        print(comparison.table())
        comparison.save("council.html")

    Args:
        a: The plan to measure from, such as today's, or its folder.
        b: The other plan, or its folder. Every change is from `a` to `b`.
        name_a: What to call the first plan. Default: its folder's name, or A.
        name_b: What to call the second plan. Default: its folder's name, or B.
        title: The heading of the page. Default: the plans' names.
        units: The units of the table and the page. Default: the second plan's.
        cost_per_route: Price both plans by this cost of sending out a crew. With none of the three prices, a plan
            has a cost in money only if it was made with a fleet.
        cost_per_hour: Price both plans by this cost of a crew's hour.
        cost_per_km: Price both plans by this cost of a kilometre.

    Raises:
        InputError: An option cannot be used, or a folder holds no plan.
        CheckError: The plan in a folder has faults, so its figures cannot be trusted.
    """
    options = CompareOptions(
        name_a=name_a,
        name_b=name_b,
        title=title,
        units=units,
        cost_per_route=cost_per_route,
        cost_per_hour=cost_per_hour,
        cost_per_km=cost_per_km,
    )
    plans = (_plan(a), _plan(b))
    usual_a, usual_b = _usual_names(a, b)
    names = (options.name_a or usual_a, options.name_b or usual_b)
    if names[0] == names[1]:
        raise InputError(f"Both plans are called {names[0]}. Tell them apart by --name-a and --name-b.")
    return side_by_side(plans, names, options)


def _plan(given: Plan | File) -> Plan:
    if isinstance(given, Plan):
        return given
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"compare_plans() takes plans or their folders, not a {type(given).__name__}.")
    plan = load_plan(given)
    if faults := find_faults(plan):
        raise CheckError([f"{given}: {fault}" for fault in faults])
    return plan


def _usual_names(a: Plan | File, b: Plan | File) -> tuple[str, str]:
    """The folders' names, with those of the folders around them where that tells them apart."""
    for depth in (1, 2):
        first = "A" if isinstance(a, Plan) else _folder_name(a, depth)
        second = "B" if isinstance(b, Plan) else _folder_name(b, depth)
        if first != second:
            return first, second
    return "A", "B"


def _folder_name(given: File, depth: int) -> str:
    path = Path(given).expanduser().resolve()
    folder = path.parent if path.name == MANIFEST else path
    return "/".join(folder.parts[-depth:])
