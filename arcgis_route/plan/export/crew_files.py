"""The crews' files: a page, a cue sheet and tracks for each route."""

from pathlib import Path

from arcgis_route.formats.csv_table import write_csv
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew, crews_of
from arcgis_route.plan.export.tracks import write_tracks
from arcgis_route.plan.pages import pages
from arcgis_route.request.style import Style


def write_crew_files(plan: Contents, style: Style, folder: Path) -> None:
    """Make the folder, and fill it."""
    crews = crews_of(plan, style)
    credit = plan.summary["credit"]
    write_tracks(crews, credit, style.track_points, folder)
    for crew in crews:
        _write_cue_sheet(crew, credit, folder / f"{crew.file_name}.csv")
    pages().write_crew_pages(plan, crews, folder)


def _write_cue_sheet(crew: Crew, credit: str, path: Path) -> None:
    """The credit stands in the first row of a last column."""
    source = crew.voice.words["Source"]
    rows = [row | {source: ""} for row in crew.cue_sheet()]
    rows[0][source] = credit
    write_csv(path, list(rows[0]), rows, decimal_comma=crew.voice.lang != "en")
