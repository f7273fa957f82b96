"""Where the work is: the user's own points, or what the map knows."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help, Options
from arcgis_route.base.values import Pairs
from arcgis_route.request.layer import Encoding

DemandSource = Literal["addresses", "buildings", "length"]
Sides = Literal["auto", "both", "each"]

DEMAND_HELP = "Where the work is; length serves every street."
USUAL_SNAP_DISTANCE_M = 250

SecondsPerPoint = Annotated[
    float, Field(ge=0, le=86_400), Help("Seconds spent at an address or building.", "S", Group.WORK)
]


class PointOptions(Options):
    demand: Annotated[DemandSource | None, Help(DEMAND_HELP, group=Group.WORK, usual="from the data")] = None
    sides: Annotated[
        Sides,
        Help(
            "One pass serves both kerbs, or each needs its own. auto is both, "
            "except that refuse trucks and meter readers on foot serve each kerb of a busy road on its own.",
            group=Group.WORK,
        ),
    ] = "auto"
    snap_distance: Annotated[
        float,
        Field(gt=0, le=10_000),
        Help("Points more than this many metres from a street are listed, not served.", "METRES", Group.WORK),
    ] = USUAL_SNAP_DISTANCE_M
    points: Annotated[
        object,
        Help(
            "Your own meters or bins: CSV, xlsx or a GIS layer, with positions or addresses.",
            "FILE",
            Group.POINTS,
            Form.PATH,
            python="It may be a DataFrame or a GeoDataFrame.",
        ),
    ] = None
    columns: Annotated[
        Pairs,
        Help(
            "The column of --points for id, latitude, longitude, position, street, number, address, count, "
            "weight, pounds, seconds, minutes, earliest, latest, vehicle, stream, volume or litres.",
            "ROLE=NAME",
            Group.POINTS,
            Form.TEXTS,
            python='It is a dict, as in {"latitude": "Y"}.',
        ),
    ] = Field(default_factory=dict)
    points_layer: Annotated[
        str | None, Help("The sheet or layer of --points, if the file has several.", "NAME", Group.POINTS)
    ] = None
    points_crs: Annotated[
        str | int | None,
        Help("The coordinate system of --points, if not longitude and latitude.", "EPSG:CODE", Group.POINTS, Form.TEXT),
    ] = None
    encoding: Encoding = None

    def refuse_clashes(self) -> None:
        super().refuse_clashes()
        if self.columns:
            self.require_points("--column")
        if self.points_crs:
            self.require_points("--points-crs")
        if self.points is not None and self.demand:
            raise InputError(f"--points and --demand {self.demand} both say where the work is. Give one of them.")

    def require_points(self, option: str) -> None:
        if self.points is None:
            raise InputError(f"{option} describes a file of points. Give that file by --points.")
