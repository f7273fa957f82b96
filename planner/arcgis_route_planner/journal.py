"""The edits since a plan was saved, on disk, so that killing the server loses none.

The first line names the saved plan that they follow from. Each other line is the library's record of one edit.
"""

import hashlib
import json
import os
import time
from pathlib import Path

from arcgis_route.api.saved import MANIFEST
from arcgis_route.base.errors import InputError
from arcgis_route_planner.failures import ConflictError
from arcgis_route_planner.folder import Folder


def stamp_of(plan: Path) -> str | None:
    """A text that changes whenever the plan is saved with other contents. None if the plan is gone."""
    try:
        return hashlib.sha256((plan / MANIFEST).read_bytes()).hexdigest()
    except FileNotFoundError:
        return None


class Journal:
    def __init__(self, folder: Folder, plan: Path) -> None:
        self._name = folder.name_of(plan)
        self._path = folder.own / f"{hashlib.sha256(os.fsencode(self._name)).hexdigest()[:16]}.jsonl"
        self._size = 0  # as we left it

    def has_edits(self) -> bool:
        """Whether the records end in another state than they began in. Edits that were all undone do not."""
        try:
            records = self._path.read_bytes().split(b"\n")[1:-1]
            return bool(records) and json.loads(records[0])["before"] != json.loads(records[-1])["after"]
        except (FileNotFoundError, ValueError, KeyError):
            return False

    def read(self, stamp: str) -> list[str]:
        """The records. Raises InputError if they belong to another version of the plan."""
        self._size = 0
        if not self._path.exists():
            return []
        content = self._path.read_bytes()
        # A kill may have cut the last line short. The page was never told that this edit was done.
        self._size = content.rfind(b"\n") + 1
        os.truncate(self._path, self._size)
        lines = content[: self._size].decode(errors="replace").split("\n")[:-1]
        if lines and lines[0] != self._heading(stamp):
            raise InputError(f"{self._name} was saved again after these edits.")
        return lines[1:]

    def append(self, stamp: str, record: str) -> None:
        """Returns once the record is on the disk."""
        self._path.parent.mkdir(exist_ok=True)
        with self._path.open("ab") as file:
            if file.tell() != self._size:
                raise ConflictError("Another planner is editing this plan. Its edits are loaded now: try again.")
            lines = [record] if self._size else [self._heading(stamp), record]
            file.write("".join(f"{line}\n" for line in lines).encode())
            file.flush()
            os.fsync(file.fileno())
            self._size = file.tell()

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)
        self._size = 0

    def set_aside(self) -> None:
        """Start afresh, but keep the records."""
        if self._path.exists():
            self._path.replace(self._path.with_suffix(f".{time.time_ns()}.aside"))
        self._size = 0

    def _heading(self, stamp: str) -> str:
        return json.dumps({"plan": self._name, "stamp": stamp})
