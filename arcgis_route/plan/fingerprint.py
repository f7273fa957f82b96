"""A digest of a plan's contents, which tells cheaply whether they have been altered."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields

import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.contents import Contents


def fingerprint(plan: Contents) -> bytes:
    digest = hashlib.sha256()
    for field in fields(Contents):
        value = getattr(plan, field.name)
        parts = _table_bytes(value) if isinstance(value, pd.DataFrame) else [_text_bytes(value)]
        for part in parts:
            digest.update(part)
    return digest.digest()


def _table_bytes(table: pd.DataFrame) -> Iterator[bytes]:
    yield _text_bytes(table.index.tolist())
    for name, column in table.items():
        yield _text_bytes((name, str(column.dtype)))
        if column.dtype.name == "geometry":
            shapes = column.to_numpy()
            for wkb in shapely.to_wkb(shapes):
                yield wkb or b"none"
        elif isinstance(column.dtype, np.dtype) and column.dtype != object:
            yield column.to_numpy().tobytes()
        else:
            yield _text_bytes(column.tolist())


def _text_bytes(value: object) -> bytes:
    """For plain values, and lists and dicts of them, whose `repr` leaves nothing out."""
    return repr(value).encode()
