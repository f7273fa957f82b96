"""map.html of a network: what was read, and what is out of reach."""

from pathlib import Path

import numpy as np
import shapely

from arcgis_route.report.survey import Survey
from arcgis_route_maps.page import build_page, packed, write_page


def write_network_map(survey: Survey, folder: Path) -> None:
    table = survey.segments
    lines = table.geometry.to_numpy()
    lines = np.where(table["backward"] & ~table["forward"], shapely.reverse(lines), lines)
    is_one_way = (table["forward"] != table["backward"]).tolist()
    columns = table["name"], table["highway"], table["role"], is_one_way, table["unreachable"], packed(lines)
    data = {
        **survey.summary,
        "title": f"Streets for {'driving' if survey.summary['travel'] == 'drive' else 'walking'}",
        "rows": list(zip(*columns, strict=True)),
        "banned": packed(survey.banned_turns.geometry.to_numpy()),
    }
    write_page(folder / "map.html", build_page("network", data))
