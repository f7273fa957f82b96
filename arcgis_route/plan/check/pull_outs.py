"""Is each dead end that is served on foot served from a step that passes it?"""

from collections.abc import Iterator

import pandas as pd
import shapely

from arcgis_route.plan.check.stated import misstated
from arcgis_route.plan.contents import Contents

_METRES_PER_DEGREE = 28_000  # the least, which is that of longitude at 75 degrees north or south
_CUT_SLACK_M = 50  # a heavy street may be cut so that its mouth is on the next piece


def pull_out_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    service = steps[steps["is_service"]]
    lines = dict(zip(zip(service["route"], service["seq"], strict=True), service["geometry"], strict=True))
    longest_m = plan.summary["settings"].get("pull_out") or 0
    reach = (longest_m + _CUT_SLACK_M) / _METRES_PER_DEGREE
    if longest_m:
        yield from misstated("a total", plan.summary["totals"], {"pull_out_m": plan.pull_outs["length_m"].sum()})
    for street in plan.pull_outs.itertuples():
        name = street.name or "an unnamed dead end"
        if street.route is None:  # the street at its mouth is listed as unserved
            continue
        if not shapely.dwithin(street.geometry, lines.get((street.route, street.seq)), reach):
            yield f"pull_outs.geojson serves {name} from {street.route}, step {street.seq}, which serves nothing there"
        if street.length_m > longest_m:
            yield f"pull_outs.geojson has {name}, which is longer than {longest_m:g} m"
