"""The table of steps that every check reads, and how a fault on a step or a street is worded."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents


def steps_beside_streets(plan: Contents) -> pd.DataFrame:
    """The steps in order of route and `seq`, with more columns.

    Each step has the columns of its street, with the prefix `street_`. It also has `is_forward`, `is_service`,
    `follows` (the row above is the step before it on its route), and the nodes `tail` and `head` that it runs between.
    """
    streets = pd.DataFrame(plan.streets).set_index("segment").add_prefix("street_")
    steps = pd.DataFrame(plan.steps).sort_values(["route", "seq"], ignore_index=True).join(streets, on="segment")
    is_forward = steps["direction"] == "forward"
    return steps.assign(
        is_forward=is_forward,
        is_service=steps["action"] == "service",
        follows=steps["route"] == steps["route"].shift(),
        tail=np.where(is_forward, steps["street_from_node"], steps["street_to_node"]),
        head=np.where(is_forward, steps["street_to_node"], steps["street_from_node"]),
    )


def step_faults(steps: pd.DataFrame, is_faulty: "Array | pd.Series", fault: str) -> Iterator[str]:
    """The same fault for each of the marked steps, with its place."""
    for step in steps[np.asarray(is_faulty, bool)].itertuples():
        yield f"{step.route}, step {step.seq} ({step.name or step.segment}): {fault}"


def street_label(name: str | None, segment: str) -> str:
    return f"{name or 'street'} ({segment})"
