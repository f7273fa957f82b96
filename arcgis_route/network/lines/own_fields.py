"""Carry a layer's own fields along in `StreetNetwork.segments`, as text, so that a job can choose streets by them."""

import pandas as pd

from arcgis_route.inputs.table import Table
from arcgis_route.network.osm.rules import Passage

CLASH_PREFIX = "layer_"  # goes before a field's name if that is taken
SEPARATOR = ";"  # parts the values of a street that is drawn several times

# The columns that the program gives a meaning, in `segments` or in network.gpkg.
OUR_COLUMNS = frozenset(Passage._fields) | {
    "segment",
    "busy",
    "demand",
    "customers",
    "every",
    "penalty",
    "from_node",
    "to_node",
    "length_m",
    "geometry",
    "unreachable",
    "fid",
    "geom",
}


def own_fields(table: Table, columns: list[str]) -> pd.DataFrame:
    """These fields of a table, under names that a GeoPackage, which ignores case, can hold beside ours."""
    taken = set(OUR_COLUMNS)
    fields = {}
    for column in columns:
        name = column
        while name.casefold() in taken:
            name = CLASH_PREFIX + name
        taken.add(name.casefold())
        fields[name] = table.text(column)
    return pd.DataFrame(fields, index=pd.RangeIndex(len(table.rows)), dtype=object)


def all_values(texts: pd.Series) -> str:
    """The different values that the drawings of one street have, as one cell."""
    return SEPARATOR.join(dict.fromkeys(text for text in texts if text))
