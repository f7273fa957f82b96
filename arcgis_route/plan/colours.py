"""Colours that tell neighbouring routes apart."""

import geopandas as gpd
import numpy as np
import shapely

# From Okabe and Ito's and Paul Tol's sets for colour-blind readers. Red is kept for what is unserved.
PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#aa4499",
    "#332288",
    "#56b4e9",
    "#8c6d1f",
    "#cc79a7",
    "#44652a",
    "#3d3d3d",
)


def route_colours(steps: gpd.GeoDataFrame) -> dict[str, str]:
    """Each route in turn takes the colour whose nearest user so far is farthest away."""
    service = steps[steps["action"] == "service"]
    xy = shapely.get_coordinates(shapely.get_point(service.geometry.to_numpy(), 0))
    xy[:, 0] *= np.cos(np.radians(xy[:, 1]))
    members = service.groupby("route").indices
    centres = np.array([xy[rows].mean(axis=0) for rows in members.values()])
    clearance = np.full((len(centres), len(PALETTE)), np.inf)
    colours = {}
    for number, route in enumerate(members):
        choice = int(np.argmax(clearance[number]))
        clearance[:, choice] = np.minimum(clearance[:, choice], np.hypot(*(centres - centres[number]).T))
        colours[route] = PALETTE[choice]
    return colours
