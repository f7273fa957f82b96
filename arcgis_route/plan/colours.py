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
_ALIKE = 0.22  # a distance between colours
_NEAREST_STEPS = 24
_REUSE = 0.02  # so that, other things equal, every colour is used before one is used twice


def likeness() -> Array:
    """From 0 to 1, for each pair of the palette, to whoever finds them most alike."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in PALETTE]) / 255
    seen = (rgb**2.2 @ _SIGHTS.transpose(0, 2, 1)).clip(0) ** (1 / 2.2)
    apart = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)
    return np.exp(-((apart / _ALIKE) ** 2))


def route_colours(service: gpd.GeoDataFrame) -> dict[str, str]:
    """From the served steps. Each route in turn takes the colour least like those of the routes that it touches."""
    owners, names = pd.factorize(service["route"])
    xy = shapely.get_coordinates(shapely.centroid(service.geometry.to_numpy()))
    xy[:, 0] *= np.cos(np.radians(xy[:, 1]))
    near = owners[KDTree(xy).query(xy, range(1, min(_NEAREST_STEPS, len(xy)) + 1))[1]]
    rows = np.repeat(owners, near.shape[1])
    touches = sparse.csr_array((1.0 * (rows != near.ravel()), (rows, near.ravel())), (len(names),) * 2)
    touches, alike = (touches + touches.T).log1p(), likeness()
    chosen = np.zeros((len(names), len(PALETTE)))
    for route in [*range(len(names))] * 3:
        chosen[route] = 0
        clashes = (touches[[route]] @ chosen)[0] @ alike
        # With colours to spare, no two routes share one.
        reuse = (_REUSE if len(names) > len(PALETTE) else 1e6) * chosen.sum(axis=0)
        chosen[route, np.argmin((clashes + reuse).round(1))] = 1
    return {name: PALETTE[index] for name, index in zip(names, chosen.argmax(axis=1), strict=True)}
