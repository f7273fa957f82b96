"""The errors that the library raises. Each message names the cause and the remedy."""


class RouteError(Exception):
    """The base of every error below."""


class InputError(RouteError, ValueError):
    """A file, an option or a download cannot be used."""


class NoPlanError(RouteError):
    """The input is sound, but no routes were found that keep to its limits."""


class CheckError(RouteError):
    """A plan breaks its own rules; `faults` lists how."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        shown = [f"  {fault}" for fault in self.faults[:20]]
        more = [f"  and {len(self.faults) - 20} more"] if len(self.faults) > 20 else []
        return "\n".join(["The plan fails its check and must not go to crews:", *shown, *more])
