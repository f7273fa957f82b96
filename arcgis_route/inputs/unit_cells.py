"""Read numbers whose unit is typed beside them, as in `12 t` or `2 min`."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.inputs.table import Numbers, Table

_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*?\d) ?(?P<unit>[a-z]+3?)\.?")


def numbers_with_units(table: Table, column: str, factors: Mapping[str, float], usual_factor: float) -> Numbers:
    """A column's numbers, all in one unit. A cell with a unit that is not known is unreadable.

    Args:
        table: The table.
        column: The column's name.
        factors: What each unit, in small letters, multiplies its number by.
        usual_factor: The same for a number with no unit.
    """
    cells = table.text(column)
    scale = np.full(len(cells), usual_factor, float)
    for row, cell in enumerate(cells):
        found = _NUMBER_AND_UNIT.fullmatch(cell.casefold().replace("\N{SUPERSCRIPT THREE}", "3"))
        if found and found["unit"] in factors:
            cells[row] = found["number"]
            scale[row] = factors[found["unit"]]
    values, is_unreadable = replace(table, cells=pd.DataFrame({column: cells}, dtype=object)).numbers(column)
    return Numbers(values * scale, is_unreadable)
