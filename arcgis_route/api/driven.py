"""The command `driven`."""

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.compare.driven.catch_up import catch_up_job, work_left
from arcgis_route.compare.driven.examine import examine
from arcgis_route.compare.driven.findings import MANIFEST, Findings
from arcgis_route.formats.folder import check_destination
from arcgis_route.plan.files import MANIFEST as PLAN_MANIFEST
from arcgis_route.plan.plan import Plan, load_plan
from arcgis_route.request.driven import DrivenRequest

_Track: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Driven(Findings):
    """What GPS tracks show of a plan. `driven` makes one, and docs/driven.md explains its columns.

    Attributes:
        plan: The plan that was driven.
        summary: The content of driven.json: the `totals`, the `routes` with their planned and real hours, the
            `tracks`, the `rates` for the next plan, and the warnings as `notes`.
        streets: A line for each street or kerb with work, whose `status` is driven, missed or unsure.
        points: The plan's points, with their `status`, `driven_by`, `driven_at` and `mark`.
        tracks: A line for each working day of each vehicle, with the routes that it drove.
        marks: A point for each blocked street and each bin not out that a crew marked on its page.
        speeds: Corrections for the next plan, on the streets where travel was clearly faster or slower than planned.
    """

    def __repr__(self) -> str:
        totals = self.summary["totals"]
        shares = ", ".join(f"{totals[f'{name}_m'] / 1000:,.1f} km {name}" for name in ("driven", "missed", "unsure"))
        return f"<Driven: {shares}>"

    def catch_up(
        self,
        out: str | os.PathLike[str],
        *,
        with_unsure: bool = False,
        progress: Listener | None = None,
        **options: object,
    ) -> Plan:
        """Plan routes for the missed work, by the plan's own job, and save them.

        Args:
            out: The folder for the new plan. Its inputs are written beside it, to a folder that ends in -inputs.
            with_unsure: Take in the unsure streets too, but for those of routes that have no track.
            progress: A function that is called with a `Progress` at each step.
            options: Keywords of `run`, such as `crews` or `area`. They take the place of the plan's own.

        Raises:
            InputError: Nothing was missed, or a file that the plan was made from is gone.
        """
        from arcgis_route.api.planning import carry_out, command_order  # it loads the solvers

        folder = check_destination(Path(out), PLAN_MANIFEST)
        job = catch_up_job(self, with_unsure, folder.with_name(f"{folder.name}-inputs"), options)
        job.write_inputs(self.summary["credit"])
        return carry_out(command_order(job.command, job.options | {"out": folder}), progress or silent)


def driven(
    plan: Plan | str | os.PathLike[str],
    tracks: _Track | Iterable[_Track],
    *,
    out: str | os.PathLike[str] | None = None,
    catch_up: bool = False,
    with_unsure: bool = False,
    date: datetime.date | str | None = None,
    columns: Mapping[str, str] | None = None,
    time_zone: str | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    track_crs: str | int | None = None,
    encoding: str | None = None,
    progress: Listener | None = None,
) -> Driven:
    """Hold a plan against GPS tracks: which streets and points were driven and when, and which were missed.

        result = ar.driven("monday", ["fleet.csv", "R3-driven.gpx"])
        result.missed
        result.save("monday-driven")

    Args:
        plan: A plan, or its folder.
        tracks: A GPX, CSV or xlsx file, a folder of them, or a DataFrame; or a list of those.
        out: The folder to write. With none, nothing is written until `save`.
        catch_up: Also plan routes for the missed streets, into a folder named as `out` with -catch-up added.
            The summary's `catch_up` then has that `folder` and the plan's `totals`, unless nothing was missed.
        with_unsure: The catch-up routes take in the unsure streets too.
        date: Use only the tracks that began on this day.
        columns: The column of a table for latitude, longitude, position, time, date or vehicle, as in
            {"vehicle": "Unit"}. With no header, columns are numbered from 1.
        time_zone: The zone of a table's times, if they name none. The default is that of the plan's area.
        date_order: Whether 03/04/2025 has the day or the month first. The default is told from the dates, or else
            is the country's.
        track_crs: The coordinate system of a table, if not longitude and latitude.
        encoding: The code page of files that are not Unicode, such as cp1250.
        progress: A function that is called with a `Progress` at each step, which also says how each file was read.

    Raises:
        InputError: A file cannot be read, or no track comes near the plan.
    """
    listener = progress or silent
    request = DrivenRequest(
        date=date, columns=columns, time_zone=time_zone, date_order=date_order, track_crs=track_crs, encoding=encoding
    )
    if with_unsure and not catch_up:
        raise InputError("--with-unsure says what the catch-up routes serve. Give --catch-up as well.")
    if catch_up and out is None:
        raise InputError("catch_up=True needs out, the folder to write. Or call catch_up(folder) on the result.")
    folder = None if out is None else check_destination(Path(out), MANIFEST)
    result = Driven(**vars(examine(_loaded(plan), _listed(tracks), request, listener)))
    if folder is None:
        return result
    listener(Progress(f"Writing {out}"))
    result.save(folder)
    if catch_up and work_left(result, with_unsure).empty:
        listener(Progress("No street was missed, so there is no catch-up to plan."))
    elif catch_up:
        routes_folder = folder.with_name(f"{folder.name}-catch-up")
        routes = result.catch_up(routes_folder, with_unsure=with_unsure, progress=listener)
        result.summary["catch_up"] = {"folder": str(routes_folder), "totals": routes.summary["totals"]}
    return result


def _listed(tracks: object) -> list[object]:
    if isinstance(tracks, Iterable) and not isinstance(tracks, str | pd.DataFrame):
        return list(tracks)
    return [tracks]


def _loaded(plan: object) -> Plan:
    if isinstance(plan, str | os.PathLike):
        return load_plan(plan)
    if not isinstance(plan, Plan):
        raise InputError(f"driven() takes a plan or its folder, not a {type(plan).__name__}.")
    return plan
