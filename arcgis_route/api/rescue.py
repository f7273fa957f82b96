"""Keep the result of a long search when its folder cannot be replaced."""

from itertools import count
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.plan.plan import Plan


def save_or_rescue(plan: Plan, folder: Path) -> None:
    """Save the plan. If Excel or QGIS has opened the earlier one meanwhile, save it beside that, and raise."""
    try:
        plan.save(folder)
    except InputError as error:
        real = folder.expanduser().resolve()
        spare = next(path for number in count(2) if not (path := real.with_name(f"{real.name}-{number}")).exists())
        try:
            plan.save(spare)
        except InputError:
            raise error from error.__cause__
        raise InputError(f"{error} The new plan is not lost: it is in {spare}.") from error
