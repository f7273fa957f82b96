"""The plan that a job returns."""

import os
from dataclasses import dataclass
from pathlib import Path

from arcgis_route.errors import CheckError
from arcgis_route.plan import files
from arcgis_route.plan.check import find_faults
from arcgis_route.plan.contents import Contents


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Contents):
    """Routes, with the streets and rules that they were planned on.

    `routes`, `steps`, `stops`, `points`, `unserved`, `streets` and `sectors` are GeoDataFrames in
    WGS84, and `summary` is the content of plan.json. See docs/plan-folder.md.
    """

    def __repr__(self) -> str:
        totals = self.summary["totals"]
        return (
            f"<Plan: {self.summary['job']}, {totals['routes']} routes, "
            f"{totals['length_m'] / 1000:,.1f} km, {totals['duration_s'] / 3600:,.1f} h>"
        )

    def check(self) -> None:
        """Raise CheckError unless the routes are legal, complete, within their limits and rightly added up."""
        if faults := find_faults(self):
            raise CheckError(faults)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Check the plan and write its folder. An earlier plan there is replaced; anything else is an error."""
        self.check()
        files.write_plan(self, Path(folder))


def load_plan(folder: str | os.PathLike[str]) -> Plan:
    """Read a saved plan. `Plan.check` verifies it."""
    return Plan(**files.read_plan(Path(folder)))
