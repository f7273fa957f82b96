"""What a plan records of the edits that were made by hand: `edits` in plan.json."""

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents

_OTHER_SIDE = {"left": "right", "right": "left", "both": "both"}


class HandWork(BaseModel):
    """docs/editing.md says what the keys mean."""

    model_config = ConfigDict(frozen=True)

    locked: list[str] = Field(default_factory=list)
    placed: dict[str, list[tuple[str, str]]] = Field(default_factory=dict)  # by route: a segment, and a side as drawn
    over_shift: list[str] = Field(default_factory=list)
    has_drawn_polygons: bool = False
    cut_for_routes: int | None = Field(default=None, ge=1)


def is_edited(plan: Contents) -> bool:
    return plan.summary.get("edits") is not None


def hand_work_of(plan: Contents) -> HandWork:
    """It is empty for a plan that was never edited."""
    return HandWork.model_validate(plan.summary.get("edits") or {})


def kerbs_of_steps(steps: pd.DataFrame) -> list[tuple[str, str, str | None]]:
    """Each step's route, its segment, and the side that it serves as the street is drawn, or None."""
    sides = steps["side"].where(steps["direction"] == "forward", steps["side"].map(_OTHER_SIDE))
    return list(zip(steps["route"], steps["segment"], sides.astype(object).where(sides.notna(), None), strict=True))


def placed_steps(plan: Contents) -> Array:
    """Mark the plan's steps that serve work which was placed by hand."""
    placed = {(route, *kerb) for route, kerbs in hand_work_of(plan).placed.items() for kerb in kerbs}
    return pd.Series([kerb in placed for kerb in kerbs_of_steps(plan.steps)], dtype=bool).to_numpy()
