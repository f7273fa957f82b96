"""Gather each row's address from its columns."""

from typing import NamedTuple

from arcgis_route.demand.points.addresses import Address, Corner, address_readings, corner_readings
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.inputs.street_names import with_parts


class RowAddress(NamedTuple):
    """What a row says of its address. Any part may be empty."""

    street: str  # with the type and the compass point from their own columns
    number: str
    number_suffix: str
    whole: str
    cross_street: str
    postcode: str
    city: str

    def readings(self) -> list[Address]:
        """The likeliest first. A street and a number in columns of their own come before the whole address."""
        texts = (self.street, self.whole) if self.number else (self.whole, self.street)
        readings = [reading for text in texts if text for reading in address_readings(text, self.number)]
        if self.street and self.number:
            readings.insert(0, Address(self.street, self.number, is_open_ended=False))
        readings.sort(key=lambda reading: not reading.number)
        return readings or [Address("", "")]

    def corners(self) -> list[Corner]:
        """The readings as a corner. A row that has a house number in its own column has none."""
        if self.number.strip("0"):
            return []
        if self.cross_street:
            return [Corner(self.street or self.whole, self.cross_street)]
        return corner_readings(self.whole) + corner_readings(self.street)


def read_addresses(file: PointFile) -> list[RowAddress]:
    """The address of each row."""
    streets = with_parts(
        file.text("street"),
        before=[file.text("pre_type"), file.text("prefix")],
        after=[file.text("type"), file.text("suffix")],
    )
    roles = ("number", "number_suffix", "address", "cross_street", "postcode", "city")
    return [RowAddress(*cells) for cells in zip(streets, *map(file.text, roles), strict=True)]
