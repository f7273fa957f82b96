"""What a user asks of `collect`."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from arcgis_route.base.clock import Span, read_span
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help
from arcgis_route.base.values import Pause, Position, Positions, Seconds
from arcgis_route.request.clock import ClockOptions
from arcgis_route.request.common import (
    Compactness,
    CrewCount,
    MostStops,
    Parameters,
    Request,
    method_help,
    position_help,
    shift_help,
)
from arcgis_route.request.loads import LoadOptions
from arcgis_route.request.points import PointOptions, SecondsPerPoint
from arcgis_route.request.today import RoundOptions

USUAL_SHIFT_S = 8 * 3600


def _time_help(text: str, usual: str | None = None) -> Help:
    return Help(text, "TIME", Group.TRUCKS, Form.DURATION, usual, python="It may be a timedelta.")


class TruckRequest(Request, PointOptions, ClockOptions, LoadOptions):
    """What routes and sectors for refuse trucks have in common."""

    depot: Annotated[Position | None, position_help("Where trucks start and end. Give this or --sites.")] = None
    sites: Annotated[
        object,
        Field(exclude=True),
        Help(
            "A table or layer of depots and dumps: name, kind, latitude, longitude, hours, unload_time, streams.",
            "FILE",
            form=Form.PATH,
            python="It may be a DataFrame or a GeoDataFrame.",
        ),
    ] = None
    end: Annotated[Position | None, position_help("Where trucks end their day.", "their depot", Group.TRUCKS)] = None
    shift: Annotated[Seconds | None, shift_help(USUAL_SHIFT_S, "with --crews")] = None
    capacity: Annotated[
        float | None,
        Field(ge=1, le=1e12),
        Help("The kilograms that a truck holds, if all are alike.", "KG", Group.TRUCKS),
    ] = None
    fleet: Annotated[
        object,
        Help(
            "CSV or xlsx of trucks to choose from: name, capacity, fixed_cost, cost_per_km, cost_per_hour, available; "
            "also depot, end, volume, compaction, compartments, max_stops, tonnes, height, length and width.",
            "FILE",
            Group.TRUCKS,
            Form.PATH,
            python="It may be a DataFrame.",
        ),
    ] = None
    dump: Annotated[
        Positions,
        Field(max_length=20),
        Help(
            "Where trucks unload, as often as needed and before going home.",
            "LAT,LON",
            Group.TRUCKS,
            Form.TEXTS,
            python="It is (latitude, longitude), or a list of those.",
        ),
    ] = ()
    unload_time: Annotated[Pause, _time_help("The time at each visit to a dump. A bare number is minutes.")] = 15 * 60
    break_time: Annotated[Pause, _time_help("A break within the shift, as in 30min.", "none")] = 0
    break_after: Annotated[Seconds | None, _time_help("The latest start of the break.", "half the shift")] = None
    break_window: Annotated[
        Annotated[Span, BeforeValidator(read_span)] | None,
        Field(exclude=True),
        Help("The times of day between which the break begins, as in 11:00-13:00.", "FROM-TO", Group.CLOCK, Form.TEXT),
    ] = None
    max_stops: MostStops = None
    one_arm: Annotated[
        bool,
        Help(
            "The truck lifts only on the driving side, so the far kerb of a one-way street is listed.",
            group=Group.TRUCKS,
        ),
    ] = False
    pull_out: Annotated[
        float,
        Field(ge=0, le=1000),
        Help("Serve dead ends up to this many metres long on foot, from their mouth.", "METRES", Group.TRUCKS),
    ] = 0
    seconds_per_point: SecondsPerPoint = 15
    kg_per_point: Annotated[
        float, Field(ge=0, le=1e6), Help("Kilograms of waste at an address or building.", "KG", Group.WORK)
    ] = 15
    kg_per_km: Annotated[
        float,
        Field(ge=0, le=1e7),
        Help("Kilograms of waste on a kilometre of street, where the demand is length.", "KG", Group.WORK),
    ] = 400
    service_speed: Annotated[
        float, Field(ge=0.5, le=130), Help("A truck's speed while collecting, in km/h.", "KM/H", Group.WORK)
    ] = 10

    def refuse_clashes(self) -> None:
        if self.depot is None and self.sites is None:
            raise InputError("--depot: this job needs it. Give --depot LAT,LON, or --sites FILE with several depots.")
        if (self.fleet is None) == (self.capacity is None):
            raise InputError(
                "Give either --capacity KG, for trucks that are all alike, or --fleet FILE, to choose a mix."
            )
        if "unload_time" in self.model_fields_set and not self.dump and self.sites is None:
            raise InputError("--unload-time is the time at a dump. Give --dump, which may be the depot's own position.")
        if self.break_after and not self.break_time:
            raise InputError(
                "--break-after says when the break is due. Give its length by --break, as in --break 30min."
            )
        if self.break_window and (self.start_time is None or not self.break_time or self.break_after):
            raise InputError("--break-window needs --start-time and --break, and takes the place of --break-after.")
        if self.fleet is None:
            self.refuse_without_volume()
        elif self.volume:
            raise InputError("--volume is for trucks that are all alike. Give --fleet a column volume.")
        if self.one_arm and self.sides == "both":
            raise InputError("A truck with --one-arm serves one kerb at a time. Leave out --sides both.")
        super().refuse_clashes()


class CollectRequest(RoundOptions, TruckRequest):
    crews: CrewCount = None
    compactness: Compactness = 1
    method: Annotated[
        Literal["auto", "petal-elastic", "diversify", "column-generation"],
        method_help("petal-elastic, diversify or column-generation"),
    ] = "auto"
    parameters: Parameters = Field(default_factory=dict)

    def refuse_clashes(self) -> None:
        super().refuse_clashes()
        if self.method != "auto":
            self.refuse_from_plan("--method")
