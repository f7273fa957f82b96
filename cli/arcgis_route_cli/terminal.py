"""Progress, warnings and errors, all on standard error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
import typer
from rich.console import Console

from arcgis_route import InputError, Progress, RouteError
from arcgis_route.base.wording import counted

_LOG_EVERY_S = 5


class Terminal:
    """Shows the search as a bar, or as occasional lines when the output goes to a file."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._bar: rich.progress.Progress | None = None
        self._logged_at = -float("inf")
        self._last = ""

    def say(self, text: str, style: str | None = None) -> None:
        self.close()
        self._console.print(text, style=style)

    def show(self, progress: Progress) -> None:
        if progress.fraction is None:
            self.say(progress.message)
            return
        best = ""
        if progress.cost is not None and progress.routes is not None:
            best = f"best cost {progress.cost:,.0f}, {counted(progress.routes, 'route')}"
        if self._console.is_terminal:
            bar = self._bar or self._open_bar(progress.message)
            bar.update(bar.task_ids[0], completed=progress.fraction, best=best)
        elif time.monotonic() > self._logged_at + _LOG_EVERY_S or (progress.fraction == 1 and best != self._last):
            self._logged_at = time.monotonic()
            self._last = best
            done = f"{progress.message}: {progress.fraction:.0%}"
            self.say(f"{done}, {best}" if best else done)

    def _open_bar(self, message: str) -> rich.progress.Progress:
        self.say("Ctrl-C stops the search and keeps the best plan so far", "dim")
        self._bar = rich.progress.Progress(
            message,
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeElapsedColumn(),
            "{task.fields[best]}",
            console=self._console,
        )
        self._bar.add_task(message, total=1, best="")
        self._bar.start()
        return self._bar

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None


@contextmanager
def reporting(debug: bool) -> Iterator[Terminal]:
    """Turn errors into a message and an exit status: 1 for no plan or a failed check, 2 for bad input."""
    terminal = Terminal()
    try:
        yield terminal
    except KeyboardInterrupt:
        terminal.say("Stopped. Nothing more was written.", "red")
        raise typer.Exit(130) from None
    except Exception as error:
        if debug:
            raise
        if isinstance(error, RouteError):
            terminal.say(f"Error: {error}", "red")
        elif isinstance(error, MemoryError):
            terminal.say("Error: out of memory. Plan a smaller area, or use fewer --workers.", "red")
        else:
            fault = f"{type(error).__name__}: {error}"
            terminal.say(f"Error: a fault in arcgis-route ({fault}). Please report it, with --debug's output.", "red")
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
    finally:
        terminal.close()
