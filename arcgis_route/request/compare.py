"""What a user asks of `compare`."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from arcgis_route.base.options import Form, Help, Options
from arcgis_route.request.style import Units

_Price = Annotated[float | None, Field(ge=0, le=1e9)]


class CompareOptions(Options):
    name_a: Annotated[str | None, Help("What to call the first plan.", "NAME", usual="its folder's name")] = None
    name_b: Annotated[str | None, Help("What to call the second plan.", "NAME", usual="its folder's name")] = None
    title: Annotated[str | None, Help("The heading of the page.", "TEXT", usual="the plans' names")] = None
    units: Annotated[Units | None, Help("The units of the table and the page.", usual="the second plan's")] = None
    cost_per_route: Annotated[_Price, Help("Price both plans by this cost of sending out a crew.", "X")] = None
    cost_per_hour: Annotated[_Price, Help("Price both plans by this cost of a crew's hour.", "X")] = None
    cost_per_km: Annotated[_Price, Help("Price both plans by this cost of a kilometre.", "X")] = None

    @property
    def has_prices(self) -> bool:
        return any(price is not None for price in (self.cost_per_route, self.cost_per_hour, self.cost_per_km))


class CompareOutput(Options):
    out: Annotated[
        Path, Help("The folder to write, or a name that ends in .html for the page alone.", "DIR", form=Form.PATH)
    ] = Path("comparison")
