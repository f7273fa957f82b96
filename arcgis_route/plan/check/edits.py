"""Is what plan.json says of the edits true of the routes?"""

from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.contents import Contents
from arcgis_route.plan.hand_work import hand_work_of, kerbs_of_steps


def edit_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    hand_work = hand_work_of(plan)
    durations = {row["route"]: row["duration_s"] for row in plan.summary["routes"]}
    for route in hand_work.locked:
        if route not in durations:
            yield f"{route}: plan.json lists it as locked, and there is no such route"

    shift_s = plan.summary["settings"]["shift_s"]
    for route in hand_work.over_shift:
        if not shift_s or durations.get(route, 0) <= shift_s:
            yield f"{route}: plan.json lists it as over the shift, and it is not"

    served = set(kerbs_of_steps(steps)) if hand_work.placed else set()
    for route, kerbs in hand_work.placed.items():
        for segment, side in kerbs:
            if (route, segment, side) not in served:
                yield f"{route}: does not serve {segment}, which plan.json says was placed on it by hand"
