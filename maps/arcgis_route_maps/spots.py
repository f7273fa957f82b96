"""A plan's points, as a page names them."""

import geopandas as gpd


def point_labels(points: gpd.GeoDataFrame, wanted: tuple[str, ...]) -> list[str]:
    """A label for each point, from those of the `wanted` columns that it has, or else from its first own column."""
    own = list(points.columns[: points.columns.get_loc("route")])
    columns = [name for name in wanted if name in own] or own[:1]
    return [" ".join(filter(None, row)) for row in points[columns].to_numpy()]
