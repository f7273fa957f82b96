"""A folder of exports. Each is replaced whole, and only while it is as we wrote it: people edit these files.

A ledger in the folder has the digest of each file as it was written, by its path within the folder.
"""

import hashlib
import json
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path

from arcgis_route.base.errors import InputError

EXPORTS = "export"  # the usual folder, within a plan's
_LEDGER = "exported.json"


def untouched(folder: Path) -> set[str]:
    """The files that an export wrote and nobody has changed, and the ledger itself."""
    ledger = _read_ledger(folder)
    if not ledger:
        return set()
    unchanged = {file for file, digest in ledger.items() if _digest(folder / file) == digest}
    return unchanged | {_LEDGER}


def write_exports(folder: Path, write: Callable[[Path], None]) -> list[Path]:
    """Add some exports to a folder, in place of earlier ones with the same names.

    Args:
        folder: It is made if need be.
        write: It fills the empty folder that it is given. Each file or folder at the top of that is one export.

    Returns:
        The exports, in their final place.
    """
    staging = folder / f".new-{secrets.token_hex(4)}"
    made = staging / "new"
    try:
        made.mkdir(parents=True)
        write(made)
        names = sorted(path.name for path in made.iterdir())
        _refuse_to_overwrite_edits(folder, names)
        ledger = {file: digest for file, digest in _read_ledger(folder).items() if file.split("/")[0] not in names}
        ledger |= {file: _digest(made / file) for file in _files(made, names)}
        for name in names:
            _swap(made / name, folder / name, aside=staging / name)
        (staging / _LEDGER).write_text(json.dumps(ledger, indent=1), encoding="utf-8")
        (staging / _LEDGER).replace(folder / _LEDGER)
    except OSError as error:
        raise InputError(
            f"{folder} could not be written: {error.strerror or error}. Close any program that has its files open, "
            "free some disk space, or change --out."
        ) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return [folder / name for name in names]


def _refuse_to_overwrite_edits(folder: Path, names: list[str]) -> None:
    others = set(_files(folder, names)) - untouched(folder)
    if others:
        raise InputError(
            f"{folder / min(others)} was edited or made by someone else, and is not overwritten. "
            "Move it away, or export to another folder with --out."
        )


def _swap(new: Path, place: Path, aside: Path) -> None:
    """Move `new` to `place`. What was there goes aside, and comes back if the move fails."""
    if place.exists():
        place.rename(aside)
    try:
        new.rename(place)
    finally:
        if aside.exists() and not place.exists():
            aside.rename(place)


def _files(folder: Path, names: list[str]) -> list[str]:
    """The files that make up the named exports, by their paths within the folder."""
    paths = []
    for name in names:
        paths += [folder / name, *(folder / name).rglob("*")]
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def _digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_ledger(folder: Path) -> dict[str, str | None]:
    try:
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
