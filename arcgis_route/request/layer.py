"""How a layer of streets is read."""

from typing import Any

from pydantic import Field

from arcgis_route.base.options import Options, Pairs


class LayerOptions(Options):
    layer: str | None = None
    crs: Any = None
    fields: Pairs = Field(default_factory=dict)
    oneway_values: Pairs = Field(default_factory=dict)
    class_values: Pairs = Field(default_factory=dict)
    encoding: str | None = None
    join_tolerance: float = Field(1, ge=0, le=50)
