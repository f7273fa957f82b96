"""Two plans side by side, and the files that say so."""

import html
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, cast

import geopandas as gpd
import pandas as pd

from arcgis_route.base.errors import InputError
from arcgis_route.compare.plans.figures import plan_figures
from arcgis_route.compare.plans.moved import moved_work
from arcgis_route.compare.plans.remarks import assumptions, cautions, headline
from arcgis_route.compare.plans.table import figure_rows, moved_rows
from arcgis_route.formats.folder import write_folder
from arcgis_route.formats.geojson import write_geojson
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.pages import pages
from arcgis_route.plan.schema import records
from arcgis_route.request.compare import CompareOptions

MANIFEST = "comparison.json"
PAGE = "map.html"
PAGE_MARK = '<meta name="generator" content="arcgis-route compare">'  # a page with this may be overwritten

_PAGE_SUFFIXES = (".html", ".htm")
_MARK_WITHIN_BYTES = 1000


class _Pages(Protocol):
    def comparison_page(self, comparison: "Comparison") -> str:
        """The whole page, which needs no other file."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Two plans side by side. `compare_plans` makes one, and docs/today.md explains its figures.

    Attributes:
        plans: The first plan and the second.
        summary: The content of comparison.json, in metres, seconds and kilograms: the figures `a` and `b`, what
            `moved`, the `assumptions` that differ, the `headline`, and the cautions as `notes`.
        moved: A line for each stretch of street that is on another route or day, or that only one plan serves.
    """

    plans: tuple[Contents, Contents]
    summary: dict[str, Any]
    moved: gpd.GeoDataFrame

    def __repr__(self) -> str:
        return f"<Comparison: {self.summary['a']['name']} and {self.summary['b']['name']}>"

    def table(self) -> pd.DataFrame:
        """The figures as text, with a column for each plan and one for the change."""
        columns = ["", self.summary["a"]["name"], self.summary["b"]["name"], "Change"]
        return pd.DataFrame(figure_rows(self.summary), columns=columns).set_index("")

    def moved_table(self) -> pd.DataFrame:
        """The length and the number of points that moved, as text."""
        table = pd.DataFrame(moved_rows(self.summary), columns=["", "Streets", "Points"]).set_index("")
        has_points = self.summary["a"]["points_served"] or self.summary["b"]["points_served"]
        return table if has_points else table.drop(columns="Points")

    def html(self) -> str:
        """The page with the table and the maps. It needs no other file and no internet, and is laid out to print."""
        return cast(_Pages, pages()).comparison_page(self)

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{html.escape(self.html())}" style="width:100%;height:900px;border:0"></iframe>'

    def save(self, out: str | os.PathLike[str]) -> Path:
        """Write the comparison, and return the path of its page.

        Args:
            out: A folder for map.html, comparison.json and moved.geojson; or a name that ends in .html, for the page
                alone. An earlier comparison there is replaced.

        Raises:
            InputError: Something else is in the way, or it cannot be written.
        """
        path = Path(out).expanduser()
        if path.suffix.lower() in _PAGE_SUFFIXES:
            _write_page(path, self.html())
            return path

        def write(staging: Path) -> dict[str, Any]:
            (staging / PAGE).write_text(self.html(), encoding="utf-8", newline="\n")
            lines = self.moved.geometry.to_numpy()
            write_geojson(staging / "moved.geojson", records(self.moved), lines, self.summary["credit"])
            return self.summary

        write_folder(path, MANIFEST, write)
        return path / PAGE


def side_by_side(plans: tuple[Contents, Contents], names: tuple[str, str], options: CompareOptions) -> Comparison:
    a, b = plans
    moved = moved_work(a, b)
    summary = {
        "title": options.title or f"{names[1]} compared with {names[0]}",
        "units": options.units or b.summary["settings"]["units"],
        "credit": "; ".join(dict.fromkeys(plan.summary["credit"] for plan in plans if plan.summary["credit"])),
        "prices": options.model_dump(include={"cost_per_route", "cost_per_hour", "cost_per_km"}, exclude_none=True),
        "a": plan_figures(a, names[0], options),
        "b": plan_figures(b, names[1], options),
        "moved": moved.figures,
        "assumptions": assumptions(plans),
    }
    summary["headline"] = headline(summary)
    summary["notes"] = list(cautions(summary, plans))
    return Comparison(plans, summary, moved.layer)


def _write_page(path: Path, page: str) -> None:
    try:
        if path.exists() and PAGE_MARK.encode() not in path.read_bytes()[:_MARK_WITHIN_BYTES]:
            raise InputError(f"{path} is not a comparison, and is not overwritten. Name another file for --out.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"{path} could not be written: {error.strerror or error}. Change --out.") from error
