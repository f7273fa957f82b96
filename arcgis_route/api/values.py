"""The types that the public functions' parameters take."""

import datetime
import os
from typing import TypeAlias

import geopandas as gpd
import pandas as pd
import shapely

File: TypeAlias = str | os.PathLike[str]
LatLon: TypeAlias = str | tuple[float, float]
Duration: TypeAlias = str | float | datetime.timedelta
Table: TypeAlias = File | pd.DataFrame
Layer: TypeAlias = File | gpd.GeoDataFrame | gpd.GeoSeries
Polygons: TypeAlias = Layer | shapely.Geometry
TimeOfDay: TypeAlias = str | datetime.time
Date: TypeAlias = str | datetime.date
