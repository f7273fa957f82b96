"""How an option is declared: a field of an `Options` class, with its limits, its `Help` and its default.

    kg_per_km: Annotated[float, Field(ge=0), Help("Waste along a street.", "KG", Group.WORK)] = 400

The command line and job files are built from these declarations, and a test holds the Python functions to them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationError
from pydantic_core import ErrorDetails

from arcgis_route.base.errors import InputError

# The keywords whose flag is not simply the keyword with hyphens.
FLAGS = {
    "fields": "field",
    "columns": "column",
    "parameters": "param",
    "formats": "format",
    "break_time": "break",
    "from_plan": "from",
    "is_open": "open",
}


def flag(keyword: str) -> str:
    """A keyword as the command line spells it."""
    return "--" + FLAGS.get(keyword, keyword).replace("_", "-")


class Group(Enum):
    """The headings under which a front end shows options, in order."""

    MAIN = "Options"
    TRUCKS = "Trucks"
    CLOCK = "The clock"
    WORK = "Work"
    POINTS = "Your own points"
    TODAY = "Today's routes"
    SEARCH = "Search"
    LAYER = "Your own streets"
    TRAVEL = "Travel"
    DOWNLOAD = "Download"
    CREWS = "The crews' files"
    HIDDEN = ""


class Form(Enum):
    """What a front end asks its user for."""

    SWITCH = auto()
    INTEGER = auto()
    NUMBER = auto()
    CHOICE = auto()
    TEXT = auto()
    TEXTS = auto()  # it may be given several times
    DURATION = auto()
    PATH = auto()
    AREA = auto()  # a path or a place name


@dataclass(frozen=True)
class Help:
    """What a user is told about an option."""

    text: str
    placeholder: str | None = None  # stands for the value, as KG does in `--capacity KG`
    group: Group = Group.MAIN
    form: Form | None = None  # None where the field's type says it: bool, int, float, str or Literal
    usual: str | None = None  # the default in words, where it depends on other options or on the data
    python: str | None = None  # a further sentence for Python, which also takes objects
    other_flag: str | None = None


class Options(BaseModel):
    """A set of options, validated as it is made. An option that is None is left to its default."""

    # Building the validators only on first use keeps --help quick.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    _as_given: dict[str, object] = PrivateAttr(default_factory=dict)

    def __init__(self, /, **options: object) -> None:
        given = {keyword: value for keyword, value in options.items() if value is not None}
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(" ".join(_explain(problem, given) for problem in error.errors())) from None
        self._as_given = given
        self.refuse_clashes()

    def refuse_clashes(self) -> None:
        """Raise InputError if options that are each valid do not go together."""

    @property
    def as_given(self) -> Mapping[str, object]:
        """The options in the user's own spelling, such as 7h30, for a job file."""
        return self._as_given

    def over(self, usual: Self) -> Self:
        """These options, with the values of `usual` for those that were not given."""
        return type(self)(**{**usual.as_given, **self.as_given})


def _explain(problem: ErrorDetails, given: Mapping[str, object]) -> str:
    """One of pydantic's complaints, in the words of the command line."""
    keyword, *within = problem["loc"]
    cause = problem["msg"].removeprefix("Value error, ")
    cause = cause.replace("Input should", "it must").replace("Field required", "this job needs it")
    if not cause.endswith("?"):
        cause += "."
    is_in_a_list = bool(within) and isinstance(within[0], int)
    value = problem["input"] if is_in_a_list else given.get(str(keyword))
    if value is None:
        return f"{flag(str(keyword))}: {cause}"
    return f"{flag(str(keyword))} {value}: {cause}"
