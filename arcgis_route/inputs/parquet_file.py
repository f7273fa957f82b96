"""Read GeoParquet. The GDAL that comes with pyogrio cannot."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import candidates

PARQUET_SUFFIXES = (".parquet", ".geoparquet")


def read_parquet(path: Path) -> pd.DataFrame:
    """The file's rows, with their shapes if it has any. Some programs save shapes as WKB and do not declare them."""
    # It is slow to import, and only Parquet needs it.
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
    import pyarrow.parquet as pq  # type: ignore[import-untyped, unused-ignore]

    try:
        if b"geo" in (pq.read_schema(path).metadata or {}):
            frame = gpd.read_parquet(path)
            frame = frame.reset_index(drop=frame.index.names == [None])
            return frame.set_geometry(frame.force_2d())
        frame = pq.read_table(path).to_pandas()
    except pa.ArrowException as error:
        raise InputError(f"{path} cannot be read as Parquet: it is cut short, or of another format.") from error
    for column in candidates(list(map(str, frame.columns)), "geometry geom wkbgeometry wkb shape"):
        shapes = shapely.force_2d(shapely.from_wkb(frame[column].to_numpy(object, na_value=None)))
        return gpd.GeoDataFrame(frame.drop(columns=column), geometry=shapes)
    return frame
