"""The plan that a job returns."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd

from arcgis_route.base.errors import CheckError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import crews_of, directions_layer
from arcgis_route.plan.export.exports import export_plan
from arcgis_route.plan.files import write_plan
from arcgis_route.plan.fingerprint import fingerprint
from arcgis_route.plan.pages import pages
from arcgis_route.plan.reading import read_plan
from arcgis_route.request.output import ExportOptions, Paper
from arcgis_route.request.style import Language, Style, Units

if TYPE_CHECKING:
    import folium

_MISSING_REMEDY = "restore it from a copy, or write the folder again by load_plan(folder).save(folder)"


@dataclass
class _History:
    """What is known of a plan besides its contents."""

    sound_fingerprint: bytes | None = None  # of the contents when they last passed the check
    folder: Path | None = None  # that it was loaded from
    missing_files: list[str] = field(default_factory=list)  # that the folder lacked then


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Contents):
    """Routes, with the streets and rules that they were planned on. A job or `load_plan` makes one.

    The tables are GeoDataFrames in WGS84, in metres, seconds and kilograms. docs/plan-folder.md explains their columns.

    Attributes:
        summary: The content of plan.json: the `settings`, the `totals`, the figures of the `routes`, and the warnings
            as `notes`.
        routes: A line for each route, which is one crew's day, with its length, duration and load.
        steps: A line for each time that a route goes along a segment, either to serve it or to get somewhere.
        stops: A point for each place where a route starts, unloads, waits, takes its break or ends.
        points: Every meter, bin or address, with its route and its place in the order, or the reason why it has none.
        unserved: The streets with work that no route serves, each with the reason.
        streets: The streets in and around the plan, with their open directions and their work.
        banned_turns: The sequences of `[segment, direction]` that turn restrictions forbid among those streets.
        turn_arounds: A point for each place where a truck reverses its direction, with the kind of place.
        pull_outs: The dead ends that are served on foot. It is empty unless the job was given `pull_out`.
        obstacles: A point for each barrier, closure or edge that cuts work off, the largest loss first.
        sectors: A polygon for each route. It is empty unless the job is `sectors`.
        schedule: Each segment that is due, with its days and its lateness. It is empty unless the job is `inspect`.
        current: The streets that today's routes serve. It is empty unless the job was given `current`.
        moved: The work that changed route. It is empty unless the job was given `from_plan`.
        day_changes: The points whose service day changes, with `day_before` and `day_after`. It is empty unless the
            job was given `current_day`.
        limits: The streets and turns whose rules depend on the hour or on the type of truck.
        job: The options that repeat the plan, as in job.toml. It is empty if that file could not be read.
        corrections: The points, lines and polygons of local knowledge, each with its rule and the streets that it
            matched. It is empty unless the job or its network was given `corrections`.
    """

    _history: _History = field(default_factory=_History, init=False)

    def __repr__(self) -> str:
        totals = self.summary["totals"]
        return (
            f"<Plan: {self.summary['job']}, {totals['routes']} routes, "
            f"{totals['length_m'] / 1000:,.1f} km, {totals['duration_s'] / 3600:,.1f} h>"
        )

    def check(self) -> None:
        """Verify that the routes are legal, complete and within their limits, and that the figures follow from them.

        For a plan from `load_plan`, its folder must also have held every file that plan.json lists. What happens to
        the folder after loading makes no difference.

        Raises:
            CheckError: There are faults, which its `faults` lists.
        """
        missing = [f"{name} is missing from the folder: {_MISSING_REMEDY}" for name in self._history.missing_files]
        faults = self._content_faults() + missing
        if faults:
            raise CheckError(faults)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the plan's folder: its layers, its map, the crews' files and plan.json.

        The contents are checked first, unless they have passed the check and have not been altered since.

        Args:
            folder: Where to write. It is made if need be, and an earlier plan there is replaced.

        Raises:
            CheckError: The contents have faults. Nothing is written.
            InputError: The folder holds other files, or cannot be written. What was there is unchanged.
        """
        self._require_sound_contents()
        write_plan(self, Path(folder))
        if Path(folder).expanduser().resolve() == self._history.folder:
            self._history.missing_files = []

    def map(self) -> "folium.Map":
        """The planner's overview, as in map.html. It is also how a notebook shows a plan."""
        return pages().overview_map(self)

    def _repr_html_(self) -> str:
        return self.map()._repr_html_()

    def directions(self, *, lang: Language | None = None, units: Units | None = None) -> gpd.GeoDataFrame:
        """The crews' directions, as a point for each cue of each route with its `instruction`.

        Args:
            lang: The language of the instructions: "en", "pt" or "es". The default is the plan's own.
            units: The units in the instructions: "metric" or "us". The default is the plan's own. The other columns
                are always in metres, seconds and kilograms.
        """
        return directions_layer(crews_of(self, Style.of(self.summary, lang=lang, units=units)))

    def export(
        self,
        folder: str | os.PathLike[str],
        formats: str | Iterable[str],
        *,
        lang: Language | None = None,
        units: Units | None = None,
        track_points: int | None = None,
        crs: object = None,
        paper: Paper | None = None,
        progress: Listener | None = None,
    ) -> list[Path]:
        """Write the plan for other programs. The contents are checked first, as by `save`.

        Args:
            folder: Where to write. An earlier export there is replaced only if nobody has changed it.
            formats: Any of "gpx", "kml", "gpkg", "shp", "gdb", "xlsx", "pdf" and "crews", as a list or with commas
                between.
            lang: The language of the directions: "en", "pt" or "es". The default is the plan's own.
            units: The units of the directions: "metric" or "us". The default is the plan's own.
            track_points: The most points in one GPX track; a longer one is split. The default is the plan's own.
            crs: The coordinate system of "gpkg", "gdb" and "shp": "input" for that of the streets' layer, a code such
                as "EPSG:2249", or a pyproj.CRS. The default is longitude and latitude.
            paper: The size of the PDF's pages: "a4", "letter", "a3" or "tabloid". The default goes by the units.
            progress: A function that is given a `Progress` for each remark, such as that a shapefile cut some text.

        Returns:
            The files and folders that were written.

        Raises:
            CheckError: The contents have faults. Nothing is written.
            InputError: A format is unknown, an edited file is in the way, or the folder cannot be written.
        """
        style = Style.of(self.summary, lang=lang, units=units, track_points=track_points)
        options = ExportOptions(crs=crs, paper=paper)
        self._require_sound_contents()
        formats = [formats] if isinstance(formats, str) else formats
        return export_plan(self, formats, Path(folder).expanduser(), style, progress or silent, options)

    def _content_faults(self) -> list[str]:
        faults = find_faults(self)
        self._history.sound_fingerprint = None if faults else fingerprint(self)
        return faults

    def _require_sound_contents(self) -> None:
        """The tables can be altered in place, so having passed once is not enough."""
        passed = self._history.sound_fingerprint
        if passed is not None and passed == fingerprint(self):
            return
        faults = self._content_faults()
        if faults:
            raise CheckError(faults)


def load_plan(folder: str | os.PathLike[str]) -> Plan:
    """Read a saved plan. It is not verified until `Plan.check`, `Plan.save` or `Plan.export` is called.

    Args:
        folder: The folder that `Plan.save` or `--out` wrote, or the plan.json in it.

    Raises:
        InputError: It is not a plan's folder, its format is newer, or a file of its contents cannot be read.
    """
    saved = read_plan(Path(folder))
    plan = Plan(**vars(saved.contents))
    plan._history.folder = saved.folder
    plan._history.missing_files = saved.missing_files
    return plan
