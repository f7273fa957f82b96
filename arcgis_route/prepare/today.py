"""Where today's rounds and service days come from: a column of the points, a field of the streets, or polygons."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.inputs.fields import find_column
from arcgis_route.inputs.table import cell_text
from arcgis_route.network.lines.own_fields import CLASH_PREFIX, OUR_COLUMNS, SEPARATOR
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.drawn import Drawn, read_drawn
from arcgis_route.request.common import Request
from arcgis_route.request.today import NAME_OR_FILE, DayOptions, Limit, RoundOptions, names_a_layer, source_name

_OUR_TEXT_FIELDS = ("name", "ref", "highway")


@dataclass(frozen=True)
class Source:
    """What `--current` or `--current-day` names. With neither `cells` nor `drawn`, it is a field of the streets."""

    option: str  # the flag, for messages
    name: str
    points: PointFile | None
    cells: Array | None = None  # for each point
    drawn: Drawn | None = None

    def of_segments(self, network: StreetNetwork) -> Array:
        """The field's text for each segment. A street that is drawn twice goes by its first value."""
        fields = [name for name in network.segments.columns if name not in OUR_COLUMNS or name in _OUR_TEXT_FIELDS]
        field = find_column(fields, CLASH_PREFIX + self.name) or find_column(fields, self.name)
        if not field:
            raise InputError(self._not_found(network, fields))
        return np.array([cell_text(cell).partition(SEPARATOR)[0].strip() for cell in network.column(field)], object)

    def _not_found(self, network: StreetNetwork, fields: list[str]) -> str:
        shown = listing(dict.fromkeys(name.removeprefix(CLASH_PREFIX) for name in fields))
        of_streets = f"{network.source} has no such field. It has {shown}."
        if self.points:
            table = self.points.table
            of_points = f"{table.source} has no such column. It has {listing(table.columns)}."
            return f"{self.option} {self.name}: {of_points} And {of_streets}"
        return f"{self.option} {self.name}: {of_streets} Is it a column of your points? Give that file by --points."


@dataclass(frozen=True)
class Present:
    """How the work is done today, as far as the user says."""

    rounds: Source | None = None
    is_kept: bool = False  # the plan is to be today's rounds themselves
    days: Source | None = None
    most_day_changes: Limit | None = None

    @classmethod
    def read(cls, request: Request, points: PointFile | None, encoding: str | None) -> "Present":
        if not isinstance(request, RoundOptions):
            return cls()
        rounds = _source(request, "current", points, encoding)
        if not isinstance(request, DayOptions):
            return cls(rounds, request.keep_current)
        days = _source(request, "current_day", points, encoding)
        if days and days.drawn and not days.drawn.days:
            raise InputError(
                f"--current-day: no column of {days.name} seems to give every polygon a day. "
                "Name it by --polygon-columns day=NAME."
            )
        return cls(rounds, request.keep_current, days, request.max_day_changes)

    def of_points(self, demand: Demand, network: StreetNetwork) -> Array | None:
        """A label for each point, where a street must be cut between points that differ; "" if it has neither."""
        labels = []
        if self.rounds and self.rounds.cells is not None:
            labels.append(self.rounds.cells)
        if self.days and (days := own_days(self.days, demand, network)) is not None:
            labels.append(days)
        if not labels:
            return None
        # A point that lacks one of the two goes with its neighbours.
        has_all = np.all([each != "" for each in labels], axis=0)
        joined = pd.MultiIndex.from_arrays(labels).factorize()[0].astype(str).astype(object)
        return np.where(has_all, joined, "")


def named_columns(request: Request) -> dict[str, str]:
    """The names that may be columns of the points, by keyword. No other role is to be guessed for those."""
    values = {keyword: getattr(request, keyword, None) for keyword in NAME_OR_FILE}
    return {keyword: value for keyword, value in values.items() if isinstance(value, str) and not names_a_layer(value)}


def own_days(source: Source, demand: Demand, network: StreetNetwork) -> Array | None:
    """Each point's day as it is spelt, or None if the points go by their streets.

    A household looks its day up by where it lives, so a point goes by the polygon that holds it, or the nearest.
    """
    if not source.drawn:
        return source.cells
    drawn = source.drawn
    shapes = demand.points.geometry.to_numpy()
    is_placed = ~shapely.is_missing(shapes)
    polygons = shapely.STRtree(network.plane.to_metres(drawn.apart))
    nearest = polygons.nearest(network.plane.to_metres(shapes[is_placed]))
    days = np.full(len(shapes), "", object)
    days[is_placed] = np.array([drawn.day_names[day - 1] for day in drawn.days], object)[nearest]
    return days


def _source(request: RoundOptions, keyword: str, points: PointFile | None, encoding: str | None) -> Source | None:
    value = getattr(request, keyword)
    name = source_name(value)
    if name is None:
        return None
    option = "--" + keyword.replace("_", "-")
    if names_a_layer(value) or not isinstance(value, str):
        return Source(option, name, points, drawn=read_drawn(value, encoding, request.polygon_columns))
    if points and keyword in points.fields:
        return Source(option, name, points, cells=points.text(keyword))
    return Source(option, name, points)
