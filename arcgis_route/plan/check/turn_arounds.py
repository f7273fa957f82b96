"""Does the plan list every reversal of a truck, and count them and its turns across traffic rightly?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.stated import misstated
from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.check.turns import StepTurns, classify_turns, listed_kinds
from arcgis_route.plan.contents import Contents

_KINDS_OF_GOING_BACK = ("turning_circle", "dead_end", "junction", "driveway", "mid_street", "data_edge", "main_road")
_MAIN_CLASSES = ("motorway", "trunk", "primary", "secondary", "tertiary")


def turn_around_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    if "turn_arounds" not in plan.summary["totals"]:  # a plan of the first release does not list them
        return
    kinds = listed_kinds(plan, steps)
    is_listed = kinds.notna().to_numpy()
    if is_listed.sum() != len(plan.turn_arounds):
        yield "turn_arounds.geojson has a point twice, or one for a step that is not in the plan"
        return
    is_reversal = np.zeros(len(steps), bool)
    is_across = np.zeros(len(steps), bool)
    if plan.summary["travel"] == "drive":
        turns = classify_turns(plan, steps)
        is_reversal = turns.is_turn_around
        is_across = turns.is_across
        is_miscalled = is_reversal & is_listed & ~_suits_its_kind(plan, steps, turns, kinds)
        yield from step_faults(steps, is_miscalled, "turn_arounds.geojson gives the wrong kind of turn-around")
    yield from step_faults(steps, is_reversal & ~is_listed, "it turns round, and turn_arounds.geojson does not say so")
    yield from step_faults(steps, is_listed & ~is_reversal, "turn_arounds.geojson lists it, but it does not turn round")
    yield from _position_faults(plan, steps[is_listed])
    yield from _count_faults(plan, steps.assign(turn_arounds=is_reversal, turns_across=is_across))


def _suits_its_kind(plan: Contents, steps: pd.DataFrame, turns: StepTurns, kinds: pd.Series) -> Array:
    """The folder does not show turning circles or the edge of the data, so it can tell only some kinds apart."""
    main_roads = plan.streets[plan.streets["highway"].str.removesuffix("_link").isin(_MAIN_CLASSES)]
    is_on_main_road = steps["tail"].isin(main_roads[["from_node", "to_node"]].to_numpy().ravel())
    return np.select(
        [turns.ends_median, turns.is_hairpin, is_on_main_road],
        [kinds == "median", kinds == "hairpin", kinds.isin(("main_road", "turning_circle"))],
        default=kinds.isin(_KINDS_OF_GOING_BACK),
    )


def _position_faults(plan: Contents, reversing: pd.DataFrame) -> Iterator[str]:
    listed = plan.turn_arounds.sort_values(["route", "seq"]).geometry.to_numpy()
    starts = shapely.get_point(reversing["geometry"].to_numpy(), 0)
    yield from step_faults(reversing, ~shapely.equals_exact(listed, starts), "its turn-around is not where it begins")


def _count_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    counts = steps.groupby("route")[["turn_arounds", "turns_across"]].sum()
    counts_of = counts.to_dict("index")
    for row in plan.summary["routes"]:
        yield from misstated(f"{row['route']}'s", row, counts_of[row["route"]])
    yield from misstated("a total", plan.summary["totals"], counts.sum().to_dict())
    if plan.summary.get("turn_arounds") != plan.turn_arounds["kind"].value_counts().to_dict():
        yield "plan.json and turn_arounds.geojson do not have the same number of each kind of turn-around"
