"""How a layer of streets is read."""

from typing import Annotated

from pydantic import Field

from arcgis_route.base.options import Form, Group, Help, Options
from arcgis_route.base.values import Pairs

Encoding = Annotated[
    str | None, Help("The encoding of your files' text, as in cp1250.", "NAME", Group.LAYER, usual="detected")
]


class LayerOptions(Options):
    layer: Annotated[str | None, Help("The layer with the streets, if the file has several.", "NAME", Group.LAYER)] = (
        None
    )
    crs: Annotated[
        object, Help("The streets' coordinate system, if the file lacks it.", "EPSG:CODE", Group.LAYER, Form.TEXT)
    ] = None
    fields: Annotated[
        Pairs,
        Help(
            "The layer's field for name, oneway, class, owner, speed, mph, demand, customers, level or another role.",
            "ROLE=NAME",
            Group.LAYER,
            Form.TEXTS,
            python='It is a dict, as in {"name": "STREET"}.',
        ),
    ] = Field(default_factory=dict)
    oneway_values: Annotated[
        Pairs,
        Help(
            "What the values of the one-way field mean, as in FT=forward,TF=backward,B=both,N=closed.",
            "VALUE=MEANING",
            Group.LAYER,
            Form.TEXT,
            python="It may be a dict.",
        ),
    ] = Field(default_factory=dict)
    class_values: Annotated[
        Pairs,
        Help(
            "What the values of the class field mean, as in 1=primary,5=residential,9=footway.",
            "VALUE=CLASS",
            Group.LAYER,
            Form.TEXT,
            python="It may be a dict.",
        ),
    ] = Field(default_factory=dict)
    join_tolerance: Annotated[
        float, Field(ge=0, le=50), Help("Join line ends that are within this many metres.", "METRES", Group.LAYER)
    ] = 1
    encoding: Encoding = None
