"""map.html of a network: what was read, and what is out of reach."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from arcgis_route.formats.layer import Layer
from arcgis_route_maps.page import build_page, packed, write_page


def write_network_map(summary: dict[str, Any], layers: dict[str, Layer], path: Path) -> None:
    table = layers["segments"].table
    lines = table.geometry.to_numpy()
    lines = np.where(table["backward"] & ~table["forward"], shapely.reverse(lines), lines)
    is_one_way = (table["forward"] != table["backward"]).tolist()
    columns = table["name"], table["highway"], table["role"], is_one_way, table["unreachable"], packed(lines)
    data = {
        **summary,
        "title": f"Streets for {'driving' if summary['travel'] == 'drive' else 'walking'}",
        "rows": list(zip(*columns, strict=True)),
        "banned": packed(layers["banned_turns"].table.geometry.to_numpy()),
    }
    write_page(path, build_page("network", data))
