"""A method's own settings, as given by --param."""

from typing import Self

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Options


class MethodParameters(Options):
    """A method declares its parameters as the fields of a subclass. This class itself has none."""

    @classmethod
    def given(cls, method: str, values: dict[str, str]) -> Self:
        """Check the values that the user gave. `method` is the name that an error calls the method by."""
        values = {name.replace("-", "_"): value for name, value in values.items()}
        unknown = sorted(values.keys() - cls.model_fields.keys())
        if unknown and not cls.model_fields:
            raise InputError(f"--param {unknown[0]}: the method {method} has no parameters.")
        if unknown:
            raise InputError(f"--param {unknown[0]}: the parameters of {method} are {', '.join(cls.model_fields)}.")
        try:
            return cls(**values)
        except InputError as error:
            raise InputError(str(error).replace("--", "--param ")) from None
