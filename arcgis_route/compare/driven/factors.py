"""By how much each kind of planned time must be multiplied for the sums to be the real times."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from arcgis_route.base.arrays import Array

_RANGE = (0.01, 20)
_USUAL_ERROR = 0.15  # of a row's time
_OUTLIER_ERRORS = 3  # a row that is off by more holds a break or a dump
_PULL_S = 25  # keeps the factor of a column with hardly any time near the common one
_PRECISE_WITHIN = 0.12


class _Fit(NamedTuple):
    factors: Array
    errors: Array  # the standard error of each, as a share of it


def fitted_factors(real_s: Array, planned_s: Array) -> list[float]:
    """A factor for each column of `planned_s`, which has a row for each of `real_s`.

    The first two columns are the time of moving and that at points. Where points are spread evenly, the rows cannot
    tell those apart, and they get one factor.
    """
    fit = _fit(real_s, planned_s)
    if fit.errors[:2].max() <= _PRECISE_WITHIN:
        return fit.factors.tolist()
    factors = _fit(real_s, np.column_stack([planned_s[:, :2].sum(axis=1), planned_s[:, 2:]])).factors.tolist()
    return [factors[0], *factors]


def _fit(real_s: Array, planned_s: Array) -> _Fit:
    """A fit that ignores far rows finds them. Plain least squares on the others then keeps the mean time right."""
    common = float(np.clip(np.median(real_s / planned_s.sum(axis=1)), *_RANGE))
    columns = planned_s.shape[1]
    rows_s = np.vstack([planned_s, _PULL_S * np.eye(columns)])
    sums_s = np.append(real_s, np.full(columns, _PULL_S * common))
    usual_error_s = max(_USUAL_ERROR * float(np.median(real_s)), 1)
    rough = least_squares(
        lambda factors: rows_s @ factors - sums_s,
        np.full(columns, common),
        bounds=_RANGE,
        loss="cauchy",
        f_scale=usual_error_s,
    )
    is_kept = np.abs(rough.fun) <= _OUTLIER_ERRORS * usual_error_s
    is_kept[-columns:] = True
    rows_s = rows_s[is_kept]
    factors = np.linalg.lstsq(rows_s, sums_s[is_kept])[0].clip(*_RANGE)
    variance = np.mean((rows_s @ factors - sums_s[is_kept]) ** 2)
    return _Fit(factors, np.sqrt(variance * np.diag(np.linalg.inv(rows_s.T @ rows_s))) / factors)
