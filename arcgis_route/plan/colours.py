"""Colours that tell neighbouring routes apart."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array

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
ALERT = "#d7191c"

# Usual sight, and Machado, Oliveira and Fernandes' (2009) protanopia and deuteranopia, on linear RGB.
_SIGHTS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    ]
)
_GAMMA = 2.2
_ALIKE = 0.22  # the distance between two colours at which they begin to look different
_NEAREST_STEPS = 24  # two routes touch where a step of one has a step of the other among this many nearest
_ROUNDS = 3  # in which each route chooses again
_REUSE = 0.02  # so that, other things equal, every colour is used before one is used twice
_NO_REUSE = 1e6  # with colours to spare, no two routes share one


def likeness() -> Array:
    """From 0 to 1, for each pair of the palette, to whoever finds them most alike."""
    rgb = np.array([list(bytes.fromhex(colour.removeprefix("#"))) for colour in PALETTE]) / 255
    linear = rgb**_GAMMA
    seen = (linear @ _SIGHTS.transpose(0, 2, 1)).clip(0) ** (1 / _GAMMA)  # by sight, colour and channel
    apart = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)
    return np.exp(-((apart / _ALIKE) ** 2))


def route_colours(service: gpd.GeoDataFrame) -> dict[str, str]:
    """Each route in turn takes the colour least like those of the routes that it touches.

    Args:
        service: The served steps, with their `route`.
    """
    owners, names = pd.factorize(service["route"])
    touches = _touches(service.geometry.to_numpy(), owners, len(names))
    alike = likeness()
    reuse_cost = _REUSE if len(names) > len(PALETTE) else _NO_REUSE
    chosen = np.zeros((len(names), len(PALETTE)))  # each route's row has a 1 at its colour
    for _ in range(_ROUNDS):
        for route in range(len(names)):
            chosen[route] = 0
            clashes = (touches[[route]] @ chosen)[0] @ alike
            costs = clashes + reuse_cost * chosen.sum(axis=0)
            chosen[route, np.argmin(costs.round(1))] = 1
    return {name: PALETTE[index] for name, index in zip(names, chosen.argmax(axis=1), strict=True)}


def _touches(lines: Array, owners: Array, count: int) -> sparse.csr_array:
    """For each pair of routes, a weight that grows slowly with the number of their steps that are neighbours."""
    xy = shapely.get_coordinates(shapely.centroid(lines))
    xy[:, 0] *= np.cos(np.radians(xy[:, 1]))
    neighbours = min(_NEAREST_STEPS, len(xy))
    _, nearest = KDTree(xy).query(xy, range(1, neighbours + 1))
    own = np.repeat(owners, neighbours)
    other = owners[nearest].ravel()
    pairs = sparse.csr_array((np.where(own == other, 0.0, 1.0), (own, other)), (count, count))
    return (pairs + pairs.T).log1p()
