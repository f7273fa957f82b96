"""Do the routes keep to the rules in limits.geojson, which depend on the hour or on the type of truck?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.hours import meets
from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.contents import Contents

_RULES = ("closed", "no-service", "speed")
_TIME_ROUNDING_S = 0.01
_ARC = ["segment", "direction"]


def street_limit_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    limits = pd.DataFrame(plan.limits.drop(columns=["geometry", "name"]))
    if len(limits) != plan.summary.get("limits", 0) or not limits["rule"].isin(_RULES).all():
        yield "plan.json and limits.geojson do not have the same rules"
    if limits.empty:
        return
    if limits["from_s"].notna().any() and not plan.summary.get("clock"):
        yield "limits.geojson has hours, but plan.json has no clock"
        return
    vehicles = {row["route"]: row["vehicle"] for row in plan.summary["routes"]}
    following = steps[[*_ARC, "clock_s"]].shift(-1).where(steps["follows"].shift(-1, fill_value=False))
    own = steps[[*_ARC, "route", "seq", "name", "is_service", "length_m", "duration_s", "clock_s"]].assign(
        truck=steps["route"].map(vehicles),
        end_s=steps["clock_s"] + steps["duration_s"],
        **following.add_prefix("onto_"),
    )
    met = own.merge(limits, on=_ARC)
    met = met[met["vehicle"].isna() | (met["vehicle"] == met["truck"])]

    is_turn = met["next_segment"].notna()
    takes_turn = (met["next_segment"] == met["onto_segment"]) & (met["next_direction"] == met["onto_direction"])
    spans = met["from_s"].to_numpy(), met["to_s"].to_numpy()
    is_on_it = ~is_turn & meets(met["clock_s"].to_numpy(), met["end_s"].to_numpy(), *spans)
    turns_at_s = met["onto_clock_s"].to_numpy(float)
    is_too_fast = met["duration_s"] < met["length_m"] / met["speed_kmh"] * 3.6 - _TIME_ROUNDING_S
    faults = {
        "goes along a street that is closed to it then": is_on_it & (met["rule"] == "closed"),
        "the turn after it is closed to it then": is_turn & takes_turn & meets(turns_at_s, turns_at_s, *spans),
        "serves a street at an hour when that is not allowed": is_on_it
        & (met["rule"] == "no-service")
        & met["is_service"],
        "is faster than the street allows at that hour": is_on_it & (met["rule"] == "speed") & is_too_fast,
    }
    for fault, is_faulty in faults.items():
        faulty = met[is_faulty].drop_duplicates(["route", "seq"])
        yield from step_faults(faulty, np.ones(len(faulty), bool), fault)
    yield from _standing_faults(plan, met[~is_turn & (met["rule"] == "closed")])


def _standing_faults(plan: Contents, closures: pd.DataFrame) -> Iterator[str]:
    """No crew waits or rests with a closed street both behind it and ahead, unless it is at a dump."""
    stops = plan.stops
    at_dumps = set(zip(*(stops[name][stops["kind"] == "dump"] for name in ("route", "seq")), strict=True))
    for stop in stops[stops["kind"].isin(("wait", "break")) & stops["clock_s"].notna()].itertuples():
        own = closures[(closures["route"] == stop.route) & closures["seq"].isin((stop.seq, stop.seq + 1))]
        is_closed = meets(
            stop.clock_s, stop.clock_s + stop.duration_s, own["from_s"].to_numpy(), own["to_s"].to_numpy()
        )
        is_inside = own["seq"][is_closed].nunique() == 2 and (stop.route, stop.seq) not in at_dumps
        if is_inside and not _can_step_aside(plan, stop.geometry, stop.clock_s, stop.duration_s):
            yield f"{stop.route}: after step {stop.seq} it stands in a street that is closed then"


def _can_step_aside(plan: Contents, spot: shapely.Point, first_s: float, duration_s: float) -> bool:
    """Whether the crew is on foot, and an open street meets the spot."""
    if plan.summary["travel"] == "drive":
        return False
    limits = plan.limits[(plan.limits["rule"] == "closed") & plan.limits["next_segment"].isna()]
    is_closed = meets(first_s, first_s + duration_s, limits["from_s"].to_numpy(), limits["to_s"].to_numpy())
    streets = plan.streets[plan.streets.touches(spot) & (plan.streets["forward"] | plan.streets["backward"])]
    return not streets["segment"].isin(limits["segment"][is_closed]).all()
