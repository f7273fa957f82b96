"""Write a folder whole or not at all, and never over anything that we did not write.

A manifest, such as plan.json, lists under `files` what the folder held when it was written.
"""

import glob
import json
import os
import secrets
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.formats.bundle import EXPORTS, in_use_error, untouched
from arcgis_route.formats.windows import cause_of, is_sign_of_use, name_fault, rename

_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}  # left by file managers
_MOST_NAMED = 3  # files in a message
_TOKEN_DIGITS = 8  # at the end of a staging folder's name


def check_destination(folder: Path, manifest: str) -> Path:
    """Refuse a folder that cannot be written or replaced. Return its real path."""
    if fault := name_fault(folder):
        raise InputError(f"{folder} cannot be made: {fault}. Name another folder for --out.")
    try:
        real = folder.expanduser().resolve()
        restore(real)
        _check_place(folder, real)
        others = _files_of_others(real, manifest)
    except OSError as error:
        raise InputError(f"{folder} cannot be used: {cause_of(error)}. Name another folder for --out.") from error
    if others and all(map(is_sign_of_use, others)):
        raise in_use_error(folder, others[0])
    if others:
        named = others if len(others) <= _MOST_NAMED else [*others[:_MOST_NAMED], "..."]
        raise InputError(
            f"{folder} holds other files ({', '.join(named)}) and is not "
            "overwritten. Name another folder for --out, or move them away."
        )
    return real


def write_folder(folder: Path, manifest: str, write: Callable[[Path], Mapping[str, object]]) -> None:
    """Fill a staging folder beside the destination, and then swap the two.

    Args:
        folder: The destination.
        manifest: The name of the JSON file that lists the others.
        write: It fills the empty folder that it is given, and returns the rest of the manifest's content.
    """
    real = check_destination(folder, manifest)
    prefix = f".{real.name}.new-"
    staging = real.with_name(prefix + secrets.token_hex(_TOKEN_DIGITS // 2))
    try:
        for left_by_killed_run in real.parent.glob(glob.escape(prefix) + "[0-9a-f]" * _TOKEN_DIGITS):
            shutil.rmtree(left_by_killed_run, ignore_errors=True)
        staging.mkdir(parents=True)
        _write_manifest(staging / manifest, write(staging))
        _flush(staging)
        _swap(staging, real)
    except OSError as error:
        raise InputError(
            f"{folder} could not be written: {cause_of(error)}. What was there is unchanged. "
            "Close any program that has its files open, free some disk space, or change --out."
        ) from error
    finally:
        restore(real)
        shutil.rmtree(staging, ignore_errors=True)


def restore(folder: Path) -> None:
    """Put the earlier folder back if a swap stopped between its two renames."""
    if folder.name and not folder.exists() and _earlier(folder).is_dir():
        rename(_earlier(folder), folder)


def _check_place(given: Path, real: Path) -> None:
    if real.exists() and not real.is_dir():
        raise InputError(f"{given} is a file. Name a folder for --out.")
    if real == Path.cwd() or real in Path.cwd().parents:
        raise InputError(f"{given} is or holds the current folder. Name a new folder for --out.")
    parent = next((path for path in real.parents if path.exists()), None)
    if parent is None:  # a drive or a share that is not connected, or a drive's root
        raise InputError(f"{given} cannot be made: there is no folder {real.parent}. Change --out.")
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"{given} cannot be made: {parent} is not a folder you may write to. Change --out.")


def _files_of_others(folder: Path, manifest: str) -> list[str]:
    """The files that would be lost: all but those in the manifest, unedited exports and litter."""
    if not folder.exists():
        return []
    exports = {f"{EXPORTS}/{name}" for name in untouched(folder / EXPORTS)}
    unknown = _contents(folder) - _listed(folder / manifest) - exports
    return sorted(name for name in unknown if Path(name).name not in _LITTER)


def _write_manifest(path: Path, content: Mapping[str, object]) -> None:
    files = sorted(_contents(path.parent) | {path.name})
    text = json.dumps({**content, "files": files}, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def _flush(folder: Path) -> None:
    """Get the files onto the disk, so that a power cut after the swap cannot leave them empty."""
    for name in _contents(folder):
        with (folder / name).open("rb+") as file:
            os.fsync(file.fileno())


def _swap(staging: Path, folder: Path) -> None:
    earlier = _earlier(folder)
    if folder.exists():
        shutil.rmtree(earlier, ignore_errors=True)
        rename(folder, earlier)
    rename(staging, folder)
    shutil.rmtree(earlier, ignore_errors=True)


def _earlier(folder: Path) -> Path:
    """Where a folder waits while it is being replaced."""
    return folder.with_name(f".{folder.name}.earlier")


def _contents(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()}


def _listed(manifest: Path) -> set[str]:
    try:
        return set(json.loads(manifest.read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
