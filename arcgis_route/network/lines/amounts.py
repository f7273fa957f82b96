"""A street layer's fields of demand, customers, periods and penalties."""

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.table import Table

_LARGEST_AMOUNT = 1e9


def read_amounts(table: Table, column: str | None, role: str) -> Array:
    """Read a field of numbers from 0 up, with NaN for an empty cell. Anything else is an error that names the role."""
    values, is_text = table.numbers(column)
    is_bad = is_text | (values < 0) | (values > _LARGEST_AMOUNT)
    if is_bad.any():
        first = int(is_bad.argmax())
        cell = table.text(column)[first][:30]
        amount = {"every": "period", "customers": "count"}.get(role, role)
        raise InputError(
            f"{table.source}, feature {table.rows[first]}: {column} is {cell!r}, and a "
            f"{amount} is a number from 0 up. Correct it, or give --field {role}=none."
        )
    return values
