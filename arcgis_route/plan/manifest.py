"""What plan.json must hold for a plan to be checked and shown. docs/plan-folder.md says what the keys mean.

The models only guard the reading. A plan keeps its summary as the plain dict, with every key that it had.
"""

import datetime
import json
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Json

from arcgis_route.base.errors import InputError
from arcgis_route.plan.hand_work import HandWork
from arcgis_route.plan.schema import FIRST_FORMAT, FORMAT_VERSION

MANIFEST = "plan.json"


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True)


class _Settings(_Strict):
    driving_side: str
    lang: Literal["en", "pt", "es"]
    units: Literal["metric", "us"]
    track_points: int
    u_turns: str
    turn_delays: bool
    sides: str
    crews: int | None
    shift_s: float | None
    capacity: float | None = None
    unload_s: float | None = None
    break_s: float = 0
    break_after_s: float | None = None
    current: str | None = None
    current_day: str | None = None
    max_day_changes: Annotated[str, Field(pattern=r"^(\d+|[\d.e-]+%)$")] | None = None
    volume: float | None = None
    compaction: float = 1
    max_stops: int | None = None


class _Compartment(_Strict):
    capacity: float | None
    volume: float | None


class _Site(_Strict):
    name: str
    kind: Literal["depot", "end", "dump"]
    position: tuple[float, float]
    hours: str | None
    unload_s: float | None
    streams: list[str] | None


class _Clock(_Strict):
    start_time: str
    start_s: float
    days: list[datetime.date] = Field(min_length=1, max_length=7)
    break_window_s: tuple[float, float] | None


class _Truck(_Strict):
    name: str
    capacity: float
    fixed_cost: float
    cost_per_km: float
    cost_per_hour: float
    available: int | None
    routes: int
    cost: float
    depot: str | None = None
    end: str | None = None
    volume: float | None = None
    compaction: float = 1
    compartments: Json[dict[str, _Compartment]] | None = None
    max_stops: int | None = None


class _Sums(_Strict):
    length_m: float
    service_m: float
    deadhead_m: float
    duration_s: float
    load: float
    u_turns: int


class _Route(_Sums):
    route: str
    day: int | None
    date: str | None
    crew: int | None
    vehicle: str | None
    trips: int
    cost: float | None
    points: int


class _Totals(_Sums):
    routes: int
    points_served: int
    points_unserved: int
    read_m: float
    unserved_m: float
    without_work_m: float
    longest_over_mean: float
    cost: float
    lower_bound: float | None


class _ComparedRoute(_Strict):
    route: str
    length_m: float
    duration_s: float


class _ComparedRoutes(_Strict):
    routes: list[_ComparedRoute]


class _Comparison(_Strict):
    before: _ComparedRoutes
    after: _ComparedRoutes


class _DayRow(_Strict):
    day: str


class _DayMove(_Strict):
    before: str
    after: str
    points: int


class _DayChanges(_Strict):
    limit: int | None
    days: list[_DayRow]
    moves: list[_DayMove]


class _Changes(_Strict):
    routes_same: list[str]
    routes_changed: list[str]
    routes_new: list[str]
    routes_gone: list[str]


class _Corrections(_Strict):
    features: int
    applied: int


class _Search(_Strict):
    untidy_duration_s: float | None = None


class _Summary(_Strict):
    """What every job's plan.json has."""

    job: str
    travel: str
    horizon_days: int | None
    source: str
    credit: str
    settings: _Settings
    start: tuple[float, float] | None
    end: tuple[float, float] | None
    dumps: list[tuple[float, float]]
    fleet: list[_Truck] | None
    search: _Search
    totals: _Totals
    routes: list[_Route]
    notes: list[str]
    days: list[str] = Field(default_factory=list)
    sites: list[_Site] = Field(default_factory=list)
    clock: _Clock | None = None
    limits: int = 0
    comparison: _Comparison | None = None
    changes: _Changes | None = None
    corrections: _Corrections | None = None
    edits: HandWork | None = None
    files: list[str] = Field(default_factory=list)


class _Sector(_Strict):
    sector: str
    day: int | None
    day_name: str | None
    duration_s: float
    length_m: float
    load: float
    points: int


class _Sectors(_Summary):
    days: list[str]
    sectors: list[_Sector]
    day_changes: _DayChanges | None = None


class _Calendar(_Strict):
    dates: list[str] | None
    first_weekday: int
    days_off: list[int]
    crews_needed: int | None


class _InspectionSettings(_Settings):
    crews: int
    pace: Literal["shift", "link"]
    horizon: int
    days_off: list[str]
    start_date: Annotated[str, AfterValidator(datetime.date.fromisoformat)] | None


class _Inspection(_Summary):
    horizon_days: int = Field(ge=1, le=100_000)
    calendar: _Calendar
    settings: _InspectionSettings


_MODEL_OF_JOB: dict[str, type[_Summary]] = {"inspect": _Inspection, "sectors": _Sectors}


def read_manifest(path: Path) -> dict[str, Any]:
    """The content of plan.json. A key that is missing or of the wrong type raises pydantic's ValidationError."""
    content = json.loads(path.read_bytes())
    if content["format_version"] not in (FIRST_FORMAT, FORMAT_VERSION):
        raise InputError(
            f"{path} has format version {content['format_version']}, and this arcgis-route reads "
            f"versions {FIRST_FORMAT} and {FORMAT_VERSION}. Upgrade arcgis-route."
        )
    _MODEL_OF_JOB.get(content["job"], _Summary).model_validate_json(json.dumps(content))
    return content
