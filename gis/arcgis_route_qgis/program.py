"""Find the installed program and run it. Nothing here needs QGIS."""

from __future__ import annotations

import os
import queue
import re
import shutil
import subprocess
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Protocol

PROGRAM_SETTING = "ARCGIS_ROUTE_PROGRAM"  # both in the environment and among Processing's settings

_HOW_TO_INSTALL = (
    "The plugin runs the program arcgis-route, which is installed apart from QGIS. In a terminal, run "
    '"uv tool install FILE" or "pipx install FILE", where FILE is the program\'s wheel (.whl) or its folder. '
    "If it is installed already, give its path in Settings > Options > Processing > Providers > arcgis-route, "
    f"or in the environment variable {PROGRAM_SETTING}."
)
# QGIS sets these for its own Python and libraries, and the program has others.
_QGIS_VARIABLES = re.compile(r"PYTHON(HOME|PATH|STARTUP|EXECUTABLE)|(GDAL|OGR|CPL|PROJ)_.*|DYLD_LIBRARY_PATH")
_TERMINAL_VARIABLES = ("FORCE_COLOR", "TTY_COMPATIBLE")  # these would turn its lines into a terminal's drawing
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # or Windows would open a console
_PROGRESS = re.compile(r"(?P<step>[^:]+): (?P<percent>\d{1,3})%(, .*)?")
_LOOK_EVERY_S = 0.1
_WAIT_TO_END_S = 5


class ProgramError(Exception):
    """The program is missing, failed or was cancelled. The text is for the user."""


class Feedback(Protocol):
    """The part of QgsProcessingFeedback that is used."""

    def isCanceled(self) -> bool: ...
    def setProgress(self, percent: float) -> None: ...
    def pushConsoleInfo(self, text: str) -> None: ...
    def pushCommandInfo(self, text: str) -> None: ...
    def pushWarning(self, text: str) -> None: ...


def find_program(setting: str = "") -> str:
    """A path that the user gave must be right: another copy of the program is not run in its place."""
    given = (os.environ.get(PROGRAM_SETTING) or setting).strip().strip('"')
    if given:
        found = shutil.which(str(Path(given).expanduser()))
        if found is None:
            raise ProgramError(f"There is no program at {given}. {_HOW_TO_INSTALL}")
        return found
    # On Windows and macOS, QGIS does not get the user's PATH. uv and pipx install into ~/.local/bin.
    folders = [os.environ.get("PATH", ""), str(Path.home() / ".local" / "bin")]
    found = shutil.which("arcgis-route", path=os.pathsep.join(folders))
    if found is None:
        raise ProgramError(f"arcgis-route was not found. {_HOW_TO_INSTALL}")
    return found


def child_environment(own: Mapping[str, str]) -> dict[str, str]:
    dropped = {name for name in own if _QGIS_VARIABLES.fullmatch(name) or name in _TERMINAL_VARIABLES}
    kept = {name: value for name, value in own.items() if name not in dropped}
    return {**kept, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"}


def run(program: str, arguments: list[str], feedback: Feedback) -> None:
    """Run it to its end, and pass on all that it says."""
    feedback.pushCommandInfo(subprocess.list2cmdline([program, *arguments]))
    try:
        process = subprocess.Popen(
            [program, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=child_environment(os.environ),
            encoding="utf-8",
            errors="replace",
            creationflags=_NO_WINDOW,
        )
    except OSError as error:
        raise ProgramError(f"{program} could not be started: {error.strerror}. {_HOW_TO_INSTALL}") from error
    try:
        error_lines = _pass_on(_lines(process, feedback), feedback)
        status = process.wait()
    finally:
        _end(process)
    if status:
        raise ProgramError("\n".join(error_lines) or f"arcgis-route ended with status {status}. See the log above.")


def _lines(process: subprocess.Popen[str], feedback: Feedback) -> Iterable[str]:
    """The output is read on another thread, so that Cancel is noticed while the program says nothing."""
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        assert process.stdout
        with process.stdout:
            for line in process.stdout:
                lines.put(line.rstrip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while not feedback.isCanceled():
        try:
            line = lines.get(timeout=_LOOK_EVERY_S)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line
    raise ProgramError("Cancelled. The folder holds its earlier plan, or the best that the search had saved.")


def _pass_on(lines: Iterable[str], feedback: Feedback) -> list[str]:
    """Log each line, but return those of an error, which come last."""
    error_lines: list[str] = []
    for line in filter(None, lines):
        if error_lines or line.startswith("Error: "):
            error_lines.append(line)
        elif line.startswith("Warning: "):
            feedback.pushWarning(line)
        else:
            is_in_table = line.startswith(" ")  # QGIS's log would close up its spaces
            feedback.pushConsoleInfo(line.replace(" ", "\N{NO-BREAK SPACE}") if is_in_table else line)
            if progress := _PROGRESS.fullmatch(line):
                feedback.setProgress(int(progress["percent"]))
    return error_lines


def _end(process: subprocess.Popen[str]) -> None:
    """The program swaps its folders in whole, so ending it at any moment is safe."""
    if process.poll() is None:
        process.terminate()
        try:
            process.wait(_WAIT_TO_END_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
