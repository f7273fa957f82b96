"""A folder of exports. Each is replaced whole, and only while it is as we wrote it: people edit these files."""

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
    """The files that an export wrote and nobody has changed, and the list of them."""
    ledger = _read_ledger(folder)
    return {name for name, digest in ledger.items() if _digest(folder / name) == digest} | (
        {_LEDGER} if ledger else set()
    )


def write_exports(folder: Path, write: Callable[[Path], None]) -> list[Path]:
    """`write` fills a staging folder. Returns the files and folders that it made, in their final place."""
    staging = folder / f".new-{secrets.token_hex(4)}"
    try:
        (made := staging / "new").mkdir(parents=True)
        write(made)
        names, ours = sorted(path.name for path in made.iterdir()), untouched(folder)
        if others := sorted(name for own in names for name in _files(folder, own) if name not in ours):
            raise InputError(
                f"{folder / others[0]} was edited or made by someone else, and is not overwritten. "
                "Move it away, or export to another folder with --out."
            )
        ledger = {name: digest for name, digest in _read_ledger(folder).items() if name.split("/")[0] not in names}
        ledger |= {name: _digest(made / name) for own in names for name in _files(made, own)}
        for name in names:
            _swap(made / name, folder / name, staging / name)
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


def _swap(new: Path, place: Path, aside: Path) -> None:
    if place.exists():
        place.rename(aside)
    try:
        new.rename(place)
    finally:
        if aside.exists() and not place.exists():
            aside.rename(place)


def _files(folder: Path, name: str) -> list[str]:
    paths = [folder / name, *(folder / name).rglob("*")]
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
