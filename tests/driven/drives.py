"""Tracks drawn by hand, in the metres of tests/town.py. The town's clocks are three hours behind UTC."""

import numpy as np
import pandas as pd

from tests.town import latlon

RING = [(0, 0), (600, 0), (600, 200), (0, 200), (0, 0)]
# Every street of the ladder, in an order of the crew's own.
WHOLE_LADDER = [*RING, (200, 0), (200, 500), (200, 200), (400, 200), (400, 0), (0, 0)]


def track(*corners, vehicle="Truck 1", start="2025-03-31 07:00", speed_ms=2.5, every_s=10, noise_m=0):
    corners = np.array(corners, float)
    along_m = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    places_m = np.arange(0, along_m[-1] + speed_ms * every_s, speed_ms * every_s)
    xy = np.column_stack([np.interp(places_m, along_m, axis) for axis in corners.T])
    xy += np.random.default_rng(0).normal(0, noise_m, xy.shape)
    table = pd.DataFrame([latlon(x, y) for x, y in xy.tolist()], columns=["lat", "lon"])
    return table.assign(time=pd.Timestamp(start) + pd.to_timedelta(places_m / speed_ms, unit="s"), vehicle=vehicle)


def bin_table(spots):
    return pd.DataFrame([(f"0{n}", *latlon(*xy)) for n, xy in enumerate(spots, 1)], columns=["id", "lat", "lon"])


def names(result, status):
    return sorted(result.streets["name"][result.streets["status"] == status])
