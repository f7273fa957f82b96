"""Is the plan's cost right?

With a fleet the cost is money. Without one it is seconds: the time of the steps and of unloading, the penalties for
days late, and the penalties that steer a truck away from what is unwelcome.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.stated import Range, misstated
from arcgis_route.plan.check.turns import StepTurns, classify_turns
from arcgis_route.plan.contents import Contents

_TICKS_PER_S = 10  # times and costs are whole ticks
_HALF_A_TICK_S = 0.5 / _TICKS_PER_S

# The rules of the first release.
_JUNCTION_U_TURN_PENALTY_S = 300
_MID_STREET_U_TURN_PENALTY_S = 600
_GATE_PENALTY_S = 600
_LOCAL_ONLY_PENALTY_S = 1800
_UNWELCOME_SURCHARGE = 3  # times the travel time, on a minor street or one for local traffic only
_GATE_DELAY_S = 30
_HAIRPIN_DELAY_S = 40  # any other turn that leads on takes less than a gate does


def cost_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    totals = plan.summary["totals"]
    if plan.summary["fleet"]:
        yield from _money_faults(plan)
    else:
        yield from misstated("a total", totals, {"cost": _cost_s(plan, steps)})
        for route in plan.summary["routes"]:
            if route["cost"] is not None:
                yield f"{route['route']}: plan.json gives it a cost, but there is no fleet"
    bound = totals.get("lower_bound")
    if bound and not bound <= totals["cost"]:
        yield f"plan.json gives a lower bound of {bound}, above its cost"


def _money_faults(plan: Contents) -> Iterator[str]:
    """The routes' costs add up, for each type of truck and in all."""
    routes = plan.summary["routes"]
    for truck in plan.summary["fleet"]:
        costs = [route["cost"] or 0 for route in routes if route["vehicle"] == truck["name"]]
        yield from misstated(f"{truck['name']}'s", truck, {"routes": len(costs), "cost": sum(costs)})
    yield from misstated("a total", plan.summary["totals"], {"cost": sum(route["cost"] or 0 for route in routes)})


def _cost_s(plan: Contents, steps: pd.DataFrame) -> Range:
    unloading_s = plan.stops["duration_s"][plan.stops["kind"] == "dump"].sum()
    time = Range.around(steps["duration_s"].sum() + unloading_s, _HALF_A_TICK_S)
    parts = [time, _lateness_penalties_s(plan), steering_penalties_s(plan, steps)]
    return Range(sum(part.least for part in parts), sum(part.most for part in parts))


def _lateness_penalties_s(plan: Contents) -> Range:
    """The penalty for one day is rounded to a tick for each task, and the folder does not say which rows form one."""
    late_days = plan.schedule["late_days"].to_numpy()
    day_ticks = plan.schedule["penalty_h"].to_numpy() * 3600 * _TICKS_PER_S
    rounding_ticks = np.abs(np.rint(day_ticks) - day_ticks)
    return Range.around(late_days @ day_ticks / _TICKS_PER_S, late_days @ rounding_ticks / _TICKS_PER_S)


def steering_penalties_s(plan: Contents, steps: pd.DataFrame) -> Range:
    """The least and the most that steering can have added to the cost. Only a truck is steered.

    A plan of the first release does not record its steps' penalties, so they are worked out by that release's rules.
    Its folder shows the U-turns and the minor streets. It shows a gate only by its delay, and it does not show which
    streets are for local traffic only, so any of them may be.
    """
    if plan.summary["travel"] != "drive":
        return Range(0, 0)
    if steps["penalty_s"].notna().any():
        recorded_s = steps["penalty_s"].clip(lower=0).sum()
        return Range(recorded_s, recorded_s)
    turns = classify_turns(plan, steps)
    travel_s = _travel_s(steps)
    is_minor = (steps["street_role"] == "minor").to_numpy()
    parts = [
        _u_turn_penalties_s(plan, steps, turns),
        _gate_penalties_s(plan, steps, turns),
        Range(_UNWELCOME_SURCHARGE * travel_s[is_minor].sum(), _UNWELCOME_SURCHARGE * travel_s.sum()),
        # A truck must leave the local streets before it can enter them again, so at most every other turn enters.
        Range(0, _LOCAL_ONLY_PENALTY_S * (steps.groupby("route").size() // 2).sum()),
    ]
    return Range(sum(part.least for part in parts), sum(part.most for part in parts))


def _travel_s(steps: pd.DataFrame) -> Array:
    """The time of each step at its street's speed, rounded up to a tick."""
    seconds = (steps["street_length_m"] / steps["street_speed_kmh"] * 3.6).to_numpy()
    return np.maximum(np.ceil(np.round(seconds * _TICKS_PER_S, 6)), 1) / _TICKS_PER_S


def _u_turn_penalties_s(plan: Contents, steps: pd.DataFrame, turns: StepTurns) -> Range:
    if plan.summary["settings"]["u_turns"] == "allow":
        return Range(0, 0)
    is_in_driveway = turns.is_in_street & (steps["street_role"].shift() == "minor").to_numpy()
    is_needless_hairpin = turns.is_hairpin & (turns.exits > 1)
    is_penalised = turns.is_u_turn | is_in_driveway | is_needless_hairpin
    penalties_s = np.where(turns.at_junction, _JUNCTION_U_TURN_PENALTY_S, _MID_STREET_U_TURN_PENALTY_S)
    least_s = penalties_s[is_penalised].sum() + _JUNCTION_U_TURN_PENALTY_S * np.count_nonzero(turns.ends_median)
    if plan.summary["start"]:
        return Range(least_s, least_s)
    # A route with a free start may have been costed as if it began halfway over a median.
    doubtful = np.count_nonzero(turns.may_end_median & (steps["seq"] == 2).to_numpy())
    return Range(least_s, least_s + _JUNCTION_U_TURN_PENALTY_S * doubtful)


def _gate_penalties_s(plan: Contents, steps: pd.DataFrame, turns: StepTurns) -> Range:
    """A long delay on a deadhead step is surely a gate. On a served step it may be the work."""
    may_pass_gate = steps["follows"].to_numpy() & ~turns.is_back
    passes_gate = np.zeros(len(steps), bool)
    if plan.summary["settings"]["turn_delays"]:
        delay_s = steps["duration_s"].to_numpy() - _travel_s(steps) - np.where(turns.is_hairpin, _HAIRPIN_DELAY_S, 0)
        may_pass_gate &= delay_s > _GATE_DELAY_S - _HALF_A_TICK_S
        passes_gate = may_pass_gate & ~steps["is_service"].to_numpy()
    return Range(_GATE_PENALTY_S * passes_gate.sum(), _GATE_PENALTY_S * may_pass_gate.sum())
