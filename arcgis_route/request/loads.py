"""What fills a truck besides weight: volume, and separate streams of waste."""

import math
from typing import Annotated

from pydantic import BeforeValidator, Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help, Options

USUAL_DENSITY = 120  # kilograms in a cubic metre of loose household waste
ALL_STREAMS = "*"


def _figures(value: object, example: str) -> dict[str, float]:
    """Read NAME=NUMBER,..., a list of such texts, or a dict. A number or a name may stand alone."""
    if isinstance(value, dict):
        value = [f"{name}={number}" for name, number in value.items()]
    texts = value if isinstance(value, list | tuple) else [value]
    figures = {}
    for part in (part.strip() for text in texts for part in str(text).replace(";", ",").split(",")):
        if "=" not in part:
            part = f"{part}=1" if part[:1].isalpha() else f"{ALL_STREAMS}={part}"
        name, _, number = part.rpartition("=")
        try:
            figure = float(number.strip().removesuffix("%"))
        except ValueError:
            figure = math.nan
        if not name.strip() or name.strip() in figures or not 0 < figure < math.inf:
            raise ValueError(f"write {example}, with each name once and numbers above 0")
        figures[name.strip()] = figure
    return figures


def _densities(value: object) -> dict[str, float]:
    densities = _figures(value, "150, or refuse=150,recycling=60")
    if not all(5 <= density <= 3000 for density in densities.values()):
        raise ValueError("write the kilograms in a cubic metre, from 5 to 3000")
    return densities


def _shares(value: object) -> dict[str, float]:
    figures = _figures(value, "refuse=70,recycling=30")
    if ALL_STREAMS in figures:
        raise ValueError("name each stream, as in refuse=70,recycling=30")
    return {name: figure / sum(figures.values()) for name, figure in figures.items()}


class LoadOptions(Options):
    volume: Annotated[
        float | None,
        Field(ge=0.01, le=1000),
        Help("The cubic metres of a truck's body, if all are alike.", "M3", Group.TRUCKS, usual="no limit"),
    ] = None
    compaction: Annotated[
        float,
        Field(ge=1, le=20),
        Help("How many cubic metres of loose waste a truck packs into one.", "RATIO", Group.TRUCKS),
    ] = 1
    density: Annotated[
        dict[str, float],
        BeforeValidator(_densities),
        Help(
            "Kilograms in a cubic metre of loose waste, as in 150, or refuse=150,recycling=60.",
            "KG/M3",
            Group.WORK,
            Form.TEXTS,
            usual=str(USUAL_DENSITY),
            python="It may be a number or a dict.",
        ),
    ] = Field(default_factory=dict)
    streams: Annotated[
        dict[str, float],
        BeforeValidator(_shares),
        Help(
            "How the weight divides among compartments where the points do not say, as in refuse=70,recycling=30.",
            "NAME=SHARE",
            Group.WORK,
            Form.TEXTS,
            python="It may be a dict.",
        ),
    ] = Field(default_factory=dict)

    def refuse_without_volume(self) -> None:
        """For trucks that are all alike. A fleet has its own volumes."""
        if self.volume is None and ("compaction" in self.model_fields_set or self.density):
            raise InputError("--compaction and --density matter only if a truck can fill up. Give --volume.")
