"""The options that say how the work is done today: on which rounds, and on which days."""

import math
import os
import re
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field, PlainSerializer

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help, Options
from arcgis_route.base.values import Pairs

# The options that take the name of a column or of a file. A job file must tell which, to find the file.
NAME_OR_FILE = ("current", "current_day")

_LAYER_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip", ".kml", ".kmz", ".gdb", ".fgb", ".parquet", ".csv")
_SHARE = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+)\s*%")
_FRACTION = re.compile(r"0?[.,]\d+")
_NUMBER = re.compile(r"(\d+|[1-9]\d{0,2}(?:[, ]\d{3})+)(?:\.0)?")


def names_a_layer(value: object) -> bool:
    """Whether the value of such an option is a path. A column may be called anything, but seldom so."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    if value.startswith(("./", "../")):
        return True
    has_folder = "/" in value or "\\" in value
    return value.lower().endswith(_LAYER_SUFFIXES) or (has_folder and os.path.exists(value))  # noqa: PTH110


def source_name(value: object) -> str | None:
    """The value of such an option, as plan.json and messages give it."""
    if isinstance(value, str | os.PathLike):
        return Path(value).name if names_a_layer(value) else str(value)
    return None if value is None else "the polygons"


class Limit(NamedTuple):
    """The most points that may change day."""

    amount: float
    is_share: bool

    def __str__(self) -> str:
        return f"{100 * self.amount:g}%" if self.is_share else f"{self.amount:.0f}"

    def of(self, points: int) -> int:
        """The limit as a number, where so many points have a day."""
        return math.floor(round(self.amount * points, 6)) if self.is_share else int(self.amount)


def _limit(value: object) -> Limit:
    text = str(value).strip()
    if _NUMBER.fullmatch(text):
        return Limit(int(re.sub(r"[, ]|\.0$", "", text)), is_share=False)
    if _FRACTION.fullmatch(text):
        return Limit(float(text.replace(",", ".")), is_share=True)
    if found := _SHARE.fullmatch(text):
        share = float(found[1].replace(",", ".")) / 100
        if share <= 1:
            return Limit(share, is_share=True)
    raise ValueError("give a share of the points up to 100%, as in 15%, or a whole number of them, as in 1200")


def _name_or_layer(value: object) -> object:
    if isinstance(value, bool | int | float | list | dict) or (isinstance(value, str) and not value.strip()):
        raise ValueError("name a column, a field or a file of polygons")
    return value


def _source_help(what: str) -> Help:
    text = f"{what}: a column of --points, a field of the streets, or a file of polygons."
    return Help(text, "COLUMN", Group.TODAY, Form.TEXT, python="It may be a GeoDataFrame.")


_Source = Annotated[object, BeforeValidator(_name_or_layer), PlainSerializer(source_name)]


class RoundOptions(Options):
    current: Annotated[_Source, _source_help("Compare with today's rounds, which this names")] = None
    keep_current: Annotated[
        bool, Help("Keep today's rounds: only put each in order, and add new points.", group=Group.TODAY)
    ] = False
    polygon_columns: Annotated[
        Pairs,
        Help(
            "The column of a file of polygons for sector, which names them, or for day.",
            "ROLE=NAME",
            Group.TODAY,
            Form.TEXTS,
            python='It is a dict, as in {"sector": "ZONE"}.',
        ),
    ] = Field(default_factory=dict)

    def refuse_clashes(self) -> None:
        if self.keep_current and self.current is None:
            raise InputError("--keep-current needs --current COLUMN, which names today's round of each point.")
        chosen = [name for name in ("crews", "count") if getattr(self, name, None)]
        if self.keep_current and (chosen or getattr(self, "method", "auto") != "auto"):
            raise InputError(
                f"--keep-current keeps today's crews and only sequences. "
                f"Leave out --{chosen[0] if chosen else 'crews'} and --method."
            )
        layers = [getattr(self, name, None) for name in NAME_OR_FILE]
        has_layer = any(names_a_layer(each) or not isinstance(each, str | None) for each in layers)
        if self.polygon_columns and not has_layer and getattr(self, "polygons", None) is None:
            option = "--polygons" if hasattr(self, "polygons") else "--current"
            raise InputError(f"--polygon-columns describes a file of sectors. Give that file by {option}.")
        super().refuse_clashes()


class DayOptions(RoundOptions):
    current_day: Annotated[_Source, _source_help("Move few points from today's service days, which this names")] = None
    max_day_changes: Annotated[
        Annotated[Limit, BeforeValidator(_limit), PlainSerializer(Limit.__str__)] | None,
        Help(
            "The most points that may change day: a share, as in 15%, or a number.",
            "LIMIT",
            Group.TODAY,
            Form.TEXT,
            usual="as few as balance needs",
        ),
    ] = None

    def refuse_clashes(self) -> None:
        if self.max_day_changes is not None and self.current_day is None:
            raise InputError("--max-day-changes needs --current-day COLUMN, which names today's day of each point.")
        super().refuse_clashes()
