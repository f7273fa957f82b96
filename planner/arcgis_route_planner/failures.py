"""What the page is told when something goes wrong."""

import logging

from arcgis_route.base.errors import InputError, RouteError
from arcgis_route_planner.folder import Folder, MissingError


class ConflictError(RouteError):
    """The plan is not as the page last saw it, or is busy. Nothing was changed."""


class FormError(InputError):
    """Bad input. `fields` has the parts of the message, by the keyword of the field that each belongs beside."""

    def __init__(self, message: str, fields: dict[str, str]) -> None:
        super().__init__(message)
        self.fields = fields


class FieldError(FormError):
    """Bad input in one field."""

    def __init__(self, keyword: str, message: str) -> None:
        super().__init__(message, {keyword: message})


def status_of(error: Exception) -> int:
    if isinstance(error, ConflictError):
        return 409
    if isinstance(error, MissingError):
        return 404
    return 400 if isinstance(error, RouteError) else 500


def message_of(error: Exception, folder: Folder) -> str:
    """The library's own words. A fault of ours is also logged, with its traceback."""
    if isinstance(error, RouteError):
        return folder.shortened(str(error))
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Plan a smaller area, or use fewer --workers."
    if isinstance(error, OSError):
        return folder.shortened(f"A file could not be read or written: {error}. Check the disk and the folder.")
    logging.getLogger(__package__).error("A fault in arcgis-route", exc_info=error)
    return (
        f"A fault in arcgis-route ({type(error).__name__}: {error}). "
        "Please report it, with what the planner's terminal window shows."
    )
