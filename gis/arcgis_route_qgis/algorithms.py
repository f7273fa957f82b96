"""An algorithm for each of the program's commands."""

from __future__ import annotations

import html
import json
from itertools import count
from pathlib import Path

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsSettings,
    QgsVectorLayer,
)

from . import program
from .arguments import Arguments
from .copies import Copies, file_of
from .declared import Command
from .parameters import FILE_KINDS, definition, plain_file
from .results import CORRECTIONS, layer_address, load_when_done

Values = dict[str, object]  # by the name of the parameter or output

_OUT = "OUT"
_LOAD = "LOAD"
_PLAN_LAYERS = ("routes", "steps", "stops", "points", "unserved")  # that a model can go on with
_PLAN_TOTALS = {"ROUTE_COUNT": "routes", "LENGTH_M": "length_m", "DURATION_S": "duration_s", "UNSERVED_M": "unserved_m"}


def algorithm_for(command: Command) -> CommandAlgorithm:
    if command.is_job:
        return JobAlgorithm(command)
    special = {"network": NetworkAlgorithm, "new-corrections": CorrectionsAlgorithm}
    return special.get(command.name, CommandAlgorithm)(command)


class CommandAlgorithm(QgsProcessingAlgorithm):
    """Runs a command with the given values. Its subclasses go on to load what was written."""

    def __init__(self, command: Command) -> None:
        super().__init__()
        self._command = command
        self._open_files: list[Path] = []

    def createInstance(self) -> CommandAlgorithm:
        return type(self)(self._command)

    def name(self) -> str:
        return self._command.name.replace("-", "")

    def displayName(self) -> str:
        return self._command.title

    def shortDescription(self) -> str:
        return self._command.summary

    def shortHelpString(self) -> str:
        """QGIS makes a paragraph of each line, and reads it as HTML."""
        usual = [parameter for parameter in self._command.parameters if not parameter.is_advanced]
        lines = [f"{parameter.name}: {parameter.help}" for parameter in usual]
        return html.escape("\n".join(["An option that is left empty has its default.", *lines]), quote=False)

    def initAlgorithm(self, config: Values | None = None) -> None:
        for parameter in self._command.parameters:
            self.addParameter(definition(parameter))

    def checkParameterValues(self, values: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """The program judges the files that it reads itself. QGIS may be unable to open them."""
        of_files = {parameter.name for parameter in self._command.parameters if parameter.kind in FILE_KINDS}
        others = {name: value for name, value in values.items() if not (name in of_files and plain_file(value))}
        return super().checkParameterValues(others, context)

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        """Only this part runs on the main thread, where the project may be looked through."""
        layers = context.project().mapLayers().values() if context.project() else ()
        files = (file_of(layer) for layer in layers if isinstance(layer, QgsVectorLayer))
        self._open_files = [file for file in files if file]
        return True

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        out = self._destination(values, context, feedback)
        copies = Copies(self, values, context, feedback, out)
        try:
            path = program.find_program(
                QgsSettings().value(f"Processing/Configuration/{program.PROGRAM_SETTING}") or ""
            )
            arguments = Arguments(self, {**values, _OUT: str(out)}, context, copies).of(self._command.parameters)
            program.run(path, [self._command.name, *arguments], feedback)
            return {_OUT: str(out), **self._finish(path, out, values, context, feedback)}
        except program.ProgramError as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            copies.tidy()

    def _destination(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Path:
        return Path(self.parameterAsFileOutput(values, _OUT, context)).expanduser().resolve()

    def _finish(
        self, path: str, out: Path, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        """What follows the command, and the outputs that it gives. `path` is the program's."""
        return {}


class CorrectionsAlgorithm(CommandAlgorithm):
    def _finish(
        self, path: str, out: Path, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        load_when_done(out, CORRECTIONS, context)
        return {}


class _FolderAlgorithm(CommandAlgorithm):
    """Its command replaces a whole folder, with a map and layers."""

    def initAlgorithm(self, config: Values | None = None) -> None:
        super().initAlgorithm(config)
        self.addParameter(QgsProcessingParameterBoolean(_LOAD, "Add the result to the project", defaultValue=True))
        self.addOutput(QgsProcessingOutputHtml("MAP", "Map"))

    def _destination(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Path:
        """A folder whose layers are in the project stays: Windows could not replace it, and it may have been edited."""
        out = super()._destination(values, context, feedback)
        if not any(out in file.parents for file in self._open_files):
            return out
        spare = next(
            path for path in (out.with_name(f"{out.name}-{number}") for number in count(2)) if not path.exists()
        )
        feedback.pushWarning(f"The project has layers from {out}, so that is kept, and the result goes to {spare}.")
        return spare


class NetworkAlgorithm(_FolderAlgorithm):
    def initAlgorithm(self, config: Values | None = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputVectorLayer("SEGMENTS", "Segments"))

    def _finish(
        self, path: str, out: Path, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        package = out / "network.gpkg"
        if self.parameterAsBoolean(values, _LOAD, context):
            load_when_done(package, _group_title("Streets", out), context)
        return {"MAP": str(out / "map.html"), "SEGMENTS": layer_address(package, "segments")}


class JobAlgorithm(_FolderAlgorithm):
    def initAlgorithm(self, config: Values | None = None) -> None:
        super().initAlgorithm(config)
        for name in _PLAN_LAYERS:
            self.addOutput(QgsProcessingOutputVectorLayer(f"{name.upper()}_LAYER", name.capitalize()))
        for name in _PLAN_TOTALS:
            self.addOutput(QgsProcessingOutputNumber(name, name.capitalize().replace("_", " ")))

    def _finish(
        self, path: str, out: Path, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        program.run(path, ["export", "--format=gpkg", "--crs=input", "--", str(out)], feedback)
        package = out / "export" / "plan.gpkg"
        if self.parameterAsBoolean(values, _LOAD, context):
            load_when_done(package, _group_title(self._command.title, out), context)
        totals = json.loads((out / "plan.json").read_bytes())["totals"]
        return {
            "MAP": str(out / "map.html"),
            **{f"{name.upper()}_LAYER": layer_address(package, name) for name in _PLAN_LAYERS},
            **{name: totals[key] for name, key in _PLAN_TOTALS.items()},
        }


def _group_title(title: str, out: Path) -> str:
    is_temporary = out.name == _OUT  # QGIS names such a folder after its parameter
    return title if is_temporary else f"{title}: {out.name}"
