"""What Windows does differently with files: it forbids some names, and cannot move what a program has open."""

import re
import sys
import time
from pathlib import Path, PureWindowsPath

IS_WINDOWS = sys.platform == "win32"

DEVICES = re.compile(r"con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]", re.IGNORECASE)  # with any suffix too

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_LONGEST_PATH = 247  # of a folder, unless long paths are enabled; a file's may be 12 longer
_WAITS_S = (0.1, 0.2, 0.4, 0.8, 1.5)
# What SQLite (for QGIS), Microsoft Office, LibreOffice and ArcGIS put beside a file that they have open.
_SIGNS_OF_USE = re.compile(r".*\.gpkg-(wal|shm|journal)|~\$.*|\.~lock\..*#|.*\.lock")


def name_fault(path: Path) -> str:
    """Why this system cannot have such a path, or "" if it can."""
    if not IS_WINDOWS:
        return ""
    windows_path = PureWindowsPath(path)
    for name in windows_path.parts[bool(windows_path.anchor) :]:
        if sign := _FORBIDDEN.search(name):
            return f"Windows allows no {sign[0]} in a name"
        if DEVICES.fullmatch(name.partition(".")[0].rstrip()):
            return f"Windows keeps the name {name} for a device"
    return ""


def rename(path: Path, target: Path) -> None:
    """Move a file or a folder to a name that is free.

    A virus scanner or OneDrive opens each new file for a moment, so a refusal is tried again for three seconds.
    """
    for wait_s in _WAITS_S if IS_WINDOWS else ():
        try:
            path.rename(target)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    path.rename(target)


def cause_of(error: OSError) -> str:
    """The error in words. Windows says of a path that is too long only that it was not found."""
    if IS_WINDOWS and isinstance(error, FileNotFoundError) and len(str(error.filename)) > _LONGEST_PATH:
        return "the paths in it would be longer than Windows allows, so choose a folder nearer the top of the drive"
    return error.strerror or str(error)


def is_sign_of_use(name: str) -> bool:
    """Whether a program keeps a file of this name only while it has another one open."""
    return bool(_SIGNS_OF_USE.fullmatch(Path(name).name))
