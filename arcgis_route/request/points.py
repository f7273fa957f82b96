"""How a file of points is read."""

from pydantic import Field

from arcgis_route.base.options import Options, Pairs


class PointOptions(Options):
    columns: Pairs = Field(default_factory=dict)
    points_layer: str | None = None
    points_crs: str | int | None = None
    encoding: str | None = None
