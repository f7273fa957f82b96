"""A method's own settings, as given by --param."""

from typing import Self

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Options


class MethodParameters(Options):
    @classmethod
    def given(cls, method: str, values: dict[str, str]) -> Self:
        values = {name.replace("-", "_"): value for name, value in values.items()}
        if unknown := sorted(values.keys() - cls.model_fields.keys()):
            known = f"the parameters of {method} are {', '.join(cls.model_fields)}"
            raise InputError(
                f"--param {unknown[0]}: {known if cls.model_fields else f'the method {method} has no parameters'}."
            )
        try:
            return cls.read(**values)
        except InputError as error:
            raise InputError(str(error).replace("--", "--param ")) from None
