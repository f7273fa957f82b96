"""A folder of exports. Each is replaced whole, and only while it is as we wrote it: people edit these files.

A ledger in the folder has the digest of each file as it was written, by its path within the folder.
"""

import json
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.formats.digest import digest, is_unchanged
from arcgis_route.formats.windows import cause_of, is_sign_of_use, name_fault, rename

EXPORTS = "export"  # the usual folder, within a plan's
_LEDGER = "exported.json"


def untouched(folder: Path) -> set[str]:
    """The files that an export wrote and nobody has changed, and the ledger itself."""
    ledger = _read_ledger(folder)
    if not ledger:
        return set()
    unchanged = {file for file, recorded in ledger.items() if is_unchanged(folder / file, recorded)}
    return unchanged | {_LEDGER}


def write_exports(folder: Path, write: Callable[[Path], None]) -> list[Path]:
    """Add some exports to a folder, in place of earlier ones with the same names.

    Args:
        folder: It is made if need be.
        write: It fills the empty folder that it is given. Each file or folder at the top of that is one export.

    Returns:
        The exports, in their final place.
    """
    if fault := name_fault(folder):
        raise InputError(f"{folder} cannot be made: {fault}. Name another folder for --out.")
    staging = folder / f".new-{secrets.token_hex(4)}"
    made = staging / "new"
    try:
        made.mkdir(parents=True)
        write(made)
        names = sorted(path.name for path in made.iterdir())
        _refuse_to_overwrite_edits(folder, names)
        ledger = {file: known for file, known in _read_ledger(folder).items() if file.split("/")[0] not in names}
        ledger |= {file: digest(made / file) for file in _files(made, names)}
        (made / _LEDGER).write_text(json.dumps(ledger, indent=1), encoding="utf-8")
        _swap([*names, _LEDGER], made, folder, aside=staging)
    except OSError as error:
        raise InputError(
            f"{folder} could not be written: {cause_of(error)}. Close any program that has its files open, "
            "free some disk space, or change --out."
        ) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return [folder / name for name in names]


def _refuse_to_overwrite_edits(folder: Path, names: list[str]) -> None:
    beside = [path.name for path in folder.iterdir() if any(name in path.name for name in names)]
    if signs := sorted(filter(is_sign_of_use, _files(folder, beside))):
        raise in_use_error(folder, signs[0])
    others = set(_files(folder, names)) - untouched(folder)
    if others:
        raise InputError(
            f"{folder / min(others)} was edited or made by someone else, and is not overwritten. "
            "Move it away, or export to another folder with --out."
        )


def in_use_error(folder: Path, sign: str) -> InputError:
    """`sign` is the path, within the folder, of a file that a program keeps while it has another one open."""
    return InputError(
        f"{folder} has a file open in another program, such as QGIS or Excel, and is not overwritten. "
        f"Close it there, or name another folder for --out. If nothing is open, move {sign} away."
    )


def _swap(names: list[str], made: Path, folder: Path, aside: Path) -> None:
    """Move all the named files from `made` to `folder`, or none: on Windows, any one of them may be held open."""
    moves = [(folder / name, aside / name) for name in names if (folder / name).exists()]
    moves += [(made / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            rename(source, target)
            done.append((source, target))
    except BaseException:  # Ctrl-C too
        for source, target in reversed(done):
            rename(target, source)
        raise


def _files(folder: Path, names: list[str]) -> list[str]:
    """The files that make up the named exports, by their paths within the folder."""
    paths = []
    for name in names:
        paths += [folder / name, *(folder / name).rglob("*")]
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def _read_ledger(folder: Path) -> dict[str, str | None]:
    try:
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
