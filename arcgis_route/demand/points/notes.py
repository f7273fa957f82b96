"""Warnings about a file of points: rows that are not served, and rows that may be repeats."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import counted
from arcgis_route.demand.points.point_file import PointFile

_CROWD = 200  # this many rows on one spot are more than a block of flats would explain


class _Fault(NamedTuple):
    rows: int  # how many rows have it
    first_row: int
    cause: str


def unserved_notes(file: PointFile, reasons: Array) -> list[str]:
    """A note for each cause that keeps rows from being served, the commonest first."""
    causes = [reason.partition(":")[0] for reason in reasons]  # after a colon comes advice for the one row
    rows_by_cause = pd.Series(file.table.rows).groupby(np.array(causes), sort=False)
    faults = [_Fault(len(rows), rows.iloc[0], cause) for cause, rows in rows_by_cause if cause]
    return [
        f"{counted(fault.rows, 'row')} not served, first row {fault.first_row}: {fault.cause}."
        for fault in sorted(faults, reverse=True)
    ]


def crowd_notes(file: PointFile, xy: Array, is_served: Array) -> Iterator[str]:
    """A note if very many of the served rows have one position."""
    _, first_on_spot, counts = np.unique(xy[is_served], axis=0, return_index=True, return_counts=True)
    crowded_spots = int((counts >= _CROWD).sum())
    if not crowded_spots:
        return
    row = np.flatnonzero(is_served)[first_on_spot[counts.argmax()]]
    name = file.text("address")[row] or f"{file.text('street')[row]} {file.text('number')[row]}".strip()
    others = f", and {counted(crowded_spots - 1, 'other spot')} with {_CROWD} or more" if crowded_spots > 1 else ""
    yield (
        f"{counts.max():,} rows share one spot ({name or 'first'}, row {file.table.rows[row]}){others}. "
        "Each counts as work: remove those that are repeats."
    )


def repeated_id_notes(file: PointFile) -> Iterator[str]:
    """A note if any id is used twice."""
    ids = pd.Series(file.text("id"))
    is_repeat = ids.duplicated() & (ids != "")
    if is_repeat.any():
        row = int(is_repeat.argmax())
        yield (
            f"{counted(int(is_repeat.sum()), 'row')} with an id used before, first row {file.table.rows[row]} "
            f"({ids[row]}). Each counts as work."
        )
