"""The words that a column's name is made of."""

import re

from arcgis_route.inputs.fields import unaccented


def column_words(column: str) -> list[str]:
    """In small letters. They are `trash` and `day` for TRASH_DAY, TrashDay and Trash day."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(column))
    return re.findall(r"[^\W_]+", parted.casefold())
