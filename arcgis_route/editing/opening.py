"""The job that a saved plan is edited under: its own, without what only told the first search where to begin."""

import os
from collections.abc import Mapping
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import flag
from arcgis_route.inputs.job_file import IN_MEMORY, as_options
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.hand_work import hand_work_of, is_edited
from arcgis_route.plan.plan import Plan, load_plan
from arcgis_route.request.commands import COMMANDS, Command, Order
from arcgis_route.request.today import NAME_OR_FILE, names_a_layer

EDITABLE = ("meters", "collect", "sectors")

_FOR_THE_FIRST_SEARCH = (
    "command",
    "from_plan",
    "method",
    "parameters",
    "keep_current",
    "polygons",
    "polygon_columns",
    "time_limit",
    "iterations",
    "scheduler",
    "refresh",
    "save_every",
)
_NOT_INPUTS = ("cache_dir",)


class MissingInputError(InputError):
    """A plan cannot be opened, because files that it was made from are gone. `missing` has each by its keyword."""

    def __init__(self, missing: dict[str, str]) -> None:
        super().__init__(missing)
        self.missing = missing

    def __str__(self) -> str:
        causes = [
            f"Its {_in_words(keyword)} was an object in Python, not a file."
            if where == IN_MEMORY
            else f"Its {_in_words(keyword)} is gone: there is no file {where}."
            for keyword, where in self.missing.items()
        ]
        keywords = ", ".join(f"{keyword}=..." for keyword in self.missing)
        return (
            f"The plan cannot be edited without its inputs. {' '.join(causes)} "
            f"Put each back, name its new place in the plan's job.toml, or give it as open_session(plan, {keywords})."
        )


def editable_plan(source: object) -> Plan:
    if isinstance(source, str | os.PathLike):
        source = load_plan(source)
    if not isinstance(source, Plan):
        raise InputError(f"open_session takes a plan or its folder, not a {type(source).__name__}.")
    job = source.summary["job"]
    if job not in EDITABLE:
        raise InputError(f"A plan from `{job}` cannot be edited by hand. Those from meters, collect and sectors can.")
    if faults := find_faults(source):
        raise InputError(f"That plan fails its check ({faults[0]}). Restore it from a copy.")
    return source


def order_for(plan: Plan, inputs: Mapping[str, object]) -> Order:
    """`inputs` take the place of the options that the plan's job file has."""
    if not plan.job:
        raise InputError(
            "The plan's job.toml is missing or cannot be read, and only that says which files it was made from. "
            "Restore it from a copy; `arcgis-route run job.toml` says what is wrong with it."
        )
    command = COMMANDS[plan.summary["job"]]
    own = command.with_main_keywords(plan.job)
    options = {keyword: value for keyword, value in own.items() if keyword not in _FOR_THE_FIRST_SEARCH}
    options |= _as_it_was_made(plan, command, own)
    given = command.with_main_keywords(inputs)
    options |= {keyword: given[keyword] if form == IN_MEMORY else form for keyword, form in as_options(given).items()}
    missing = {keyword: str(value) for keyword, value in options.items() if _is_gone(keyword, value)}
    if missing:
        raise MissingInputError(missing)
    return command.order(options)


def cut_for_routes(plan: Plan) -> int | None:
    """The number of routes that the plan's streets were cut to suit, if its job gave one."""
    if is_edited(plan):
        return hand_work_of(plan).cut_for_routes
    settings = plan.summary["settings"]
    if settings.get("polygons"):
        return len(plan.routes)
    cost_decided = plan.summary["job"] == "collect" and plan.summary["fleet"]
    return None if cost_decided else settings["crews"]


def _as_it_was_made(plan: Plan, command: Command, own: Mapping[str, object]) -> dict[str, object]:
    """The options that say outright what the first search's own options implied, or an earlier release did."""
    options: dict[str, object] = {}
    if own.get("keep_current") or own.get("polygons"):
        options["count" if "count" in command.options else "crews"] = len(plan.routes)
        if plan.summary.get("days") and "current_day" not in own:
            options["days"] = plan.summary["days"]
    has_todays_polygons = any(names_a_layer(own.get(name)) or own.get(name) == IN_MEMORY for name in NAME_OR_FILE)
    if has_todays_polygons and "polygon_columns" in own:
        options["polygon_columns"] = own["polygon_columns"]
    if own.get("method", "auto") != "auto":
        options["compactness"] = 0
    is_first_release = "turn_arounds" not in plan.summary["totals"]
    if is_first_release and plan.streets["work"].dropna().eq("both").all():
        options["sides"] = "both"
    return options


def _is_gone(keyword: str, value: object) -> bool:
    if isinstance(value, Path):
        return keyword not in _NOT_INPUTS and not value.expanduser().exists()
    return isinstance(value, str) and value == IN_MEMORY


def _in_words(keyword: str) -> str:
    return "file of streets" if keyword == "area" else flag(keyword)
