"""The folder that holds the inputs and the plans. Every name that the page gives becomes a path here."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from arcgis_route.api.saved import MANIFEST
from arcgis_route.base.errors import InputError

# A folder with one of these manifests is a result. Only its corrections are of use to another job.
_OUTPUTS = {MANIFEST, "driven.json", "comparison.json", "catch_up.json"}
_CORRECTIONS = {"corrections.geojson", "speeds.geojson"}
_OWN = ".planner"  # the journals of unsaved edits, and the plans that were removed
_DEEPEST = 3  # levels of folders that are searched
_MOST_FOLDERS = 2000  # so that a home folder does not hold up the page
_LONGEST_NAME = 100
# What Windows refuses is refused everywhere, since plans are passed on.
_BAD_CHARACTER = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


class Folder:
    def __init__(self, path: Path) -> None:
        try:
            self.root = path.expanduser().resolve()
            self.root.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path} cannot be used as a folder: {error.strerror}. Name another.") from error
        if (self.root / MANIFEST).is_file():
            raise InputError(f"{path} is a plan. Give the planner the folder that holds it: {self.root.parent}")
        if not os.access(self.root, os.W_OK):
            raise InputError(f"{path} is not a folder that you may write to. Name another.")
        self.own = self.root / _OWN

    def path(self, name: str) -> Path:
        """The file or folder with this relative name. Neither dots, nor a drive, nor a link may lead outside."""
        parts = name.split("/")
        if all(part and not part.startswith(".") and not re.search(r"[\\:\x00]", part) for part in parts):
            try:
                path = self.root.joinpath(*parts).resolve()
            except (OSError, ValueError, RuntimeError):
                path = None
            if path and self.holds(path):
                return path
        raise InputError(f"{name[:_LONGEST_NAME]} is not in the planner's folder. Copy it there, or upload it.")

    def holds(self, path: Path) -> bool:
        return self.root in path.parents

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def plan_path(self, name: str) -> Path:
        path = self.path(name)
        if not os.path.isfile(path / MANIFEST):  # noqa: PTH113 (pathlib raises on a name that is too long)
            raise MissingError(f"There is no plan {name} in this folder. It may have been moved or renamed.")
        return path

    def new_plan_path(self, name: str) -> Path:
        check_name(name)
        path = self.path(name)
        if path.exists():
            raise InputError(f"The name {name} is taken. Choose another.")
        return path

    def plans(self) -> list[Path]:
        return [folder for folder, names in self._walk() if MANIFEST in names]

    def files(self) -> list[Path]:
        """The files that a job may read. A File Geodatabase counts as one file."""
        found = []
        for folder, names in self._walk():
            if folder.suffix.lower() == ".gdb":
                found.append(folder)
            else:
                inputs = names if _OUTPUTS.isdisjoint(names) else _CORRECTIONS.intersection(names)
                found += [folder / name for name in sorted(inputs) if not name.startswith(".")]
        return [path for path in found if self.holds(Path(os.path.realpath(path)))]

    def shortened(self, message: str) -> str:
        """A message of the library's, with its paths as the page names them."""
        return message.replace(f"{self.root}{os.sep}", "")

    def _walk(self) -> Iterator[tuple[Path, list[str]]]:
        """Each folder with the names of its files. Links, hidden folders and the insides of plans are left out."""
        for count, (text, subfolders, names) in enumerate(os.walk(self.root)):
            folder = Path(text)
            is_last = MANIFEST in names or len(folder.relative_to(self.root).parts) == _DEEPEST
            subfolders[:] = [] if is_last else sorted(name for name in subfolders if not name.startswith("."))
            yield folder, names
            if count == _MOST_FOLDERS:
                return


class MissingError(InputError):
    """What the page asks for is not there."""


def check_name(name: str) -> None:
    """Refuse what cannot be the name of a new file or folder."""
    if not name.strip():
        raise InputError("Give it a name.")
    if _BAD_CHARACTER.search(name):
        raise InputError('A name cannot have any of < > : " / \\ | ? *. Leave those out.')
    if name[0] in ". " or name[-1] in ". ":
        raise InputError("A name cannot begin or end with a dot or a space.")
    if len(name.encode()) > _LONGEST_NAME:
        raise InputError(f"That name is too long. Keep it to {_LONGEST_NAME} plain letters.")
    if _DEVICE.fullmatch(name):
        raise InputError(f"Windows keeps the name {name} for a device. Choose another.")
