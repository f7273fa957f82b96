"""The ids by which the user's own data knows the streets, so that results can be joined back to it."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyproj

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import candidates, find_column, plain
from arcgis_route.network.lines import overture
from arcgis_route.network.lines.own_fields import CLASH_PREFIX, OUR_COLUMNS
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.layer import LayerOptions

OSM_WAY = "(OpenStreetMap's way)"
FEATURE_NUMBER = "(the feature's number, from 1)"

_LASTING_IDS = "segid segmentid facilityid assetid centerlineid centrelineid linkid tlid nguid id identifier osmid"
# A GIS makes these itself, and may number them anew when the layer is copied.
_ROW_IDS = "objectid oid layerfid ogcfid gid featureid"


class SourceIds(NamedTuple):
    field: str  # the layer's field, or else OSM_WAY or FEATURE_NUMBER
    ids: Array  # for each segment: text, or None


def source_ids(network: StreetNetwork) -> SourceIds:
    """The field that `--field id=NAME` gave, or else the likeliest one that tells all features apart."""
    segments = network.segments
    features = segments["segment"].str.extract(r"^f(\d+)", expand=False)
    if column := _id_column(network, features):
        return SourceIds(column.removeprefix(CLASH_PREFIX), _or_none(segments[column]))
    ways = segments["segment"].str.extract(r"^w(-?\d+)", expand=False)
    if ways.notna().any():
        return SourceIds(OSM_WAY, _or_none(ways))
    return SourceIds(FEATURE_NUMBER, _or_none(features))


def source_crs_text(network: StreetNetwork) -> str | None:
    """The coordinate system of the user's layer: its code, or WKT if it has none."""
    crs: pyproj.CRS | None = network.source_crs
    if crs is None:
        return None
    authority = crs.to_authority(min_confidence=90)
    return ":".join(authority) if authority else crs.to_wkt()


def _id_column(network: StreetNetwork, features: pd.Series) -> str | None:
    own = [column for column in network.segments.columns if column not in OUR_COLUMNS]
    # Overture's segments are cut at their connectors as they are read, so their ids repeat.
    usual = "id" if network.credit == overture.CREDIT else None
    chosen = LayerOptions(fields=network.options.get("fields")).fields.get("id", usual)
    if chosen:
        return find_column(own, chosen) or find_column(own, CLASH_PREFIX + chosen)
    of_row = candidates(own, _ROW_IDS)
    others = [column for column in own if plain(column).endswith("id") and column not in of_row]
    is_first_of_feature = features.notna() & ~features.duplicated()
    for column in [*candidates(own, _LASTING_IDS), *others, *of_row]:
        values = network.segments.loc[is_first_of_feature, column]
        if len(values) and values.is_unique and (values != "").all():
            return column
    return None


def _or_none(texts: pd.Series) -> Array:
    return np.array([text if isinstance(text, str) and text else None for text in texts], object)
