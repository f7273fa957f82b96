"""A plan's points, as a page names them."""

import geopandas as gpd


def point_labels(points: gpd.GeoDataFrame, wanted: tuple[str, ...]) -> list[str]:
    """From the wanted columns, or else the first of the points' own."""
    own = list(points.columns[: points.columns.get_loc("route")])
    columns = [name for name in wanted if name in own] or own[:1]
    return [" ".join(filter(None, row)) for row in points[columns].to_numpy()]
