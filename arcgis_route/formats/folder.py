"""Write a folder whole or not at all, and never over anything that we did not write.

A manifest, such as plan.json, lists under `files` what the folder held when it was written.
"""

import glob
import json
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from arcgis_route.base.errors import InputError
from arcgis_route.formats.bundle import EXPORTS, untouched

_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def check_destination(folder: Path, manifest: str) -> Path:
    """Refuse a folder that cannot be written or replaced. Return its real path."""
    try:
        real = folder.expanduser().resolve()
        restore(real)
        if real.exists() and not real.is_dir():
            raise InputError(f"{folder} is a file. Name a folder for --out.")
        if real == Path.cwd() or real in Path.cwd().parents:
            raise InputError(f"{folder} is or holds the current folder. Name a new folder for --out.")
        parent = next(path for path in real.parents if path.exists())
        if not parent.is_dir() or not os.access(parent, os.W_OK):
            raise InputError(f"{folder} cannot be made: {parent} is not a folder you may write to. Change --out.")
        found = _contents(real) - _listed(real / manifest) if real.exists() else set()
        found -= {f"{EXPORTS}/{name}" for name in untouched(real / EXPORTS)}
    except OSError as error:
        raise InputError(f"{folder} cannot be used: {error.strerror}. Name another folder for --out.") from error
    if others := sorted(name for name in found if Path(name).name not in _LITTER):
        raise InputError(
            f"{folder} holds other files ({', '.join(others[:3])}{', ...' if others[3:] else ''}) and is not "
            "overwritten. Name another folder for --out, or move them away."
        )
    return real


def write_folder(folder: Path, manifest: str, write: Callable[[Path], dict[str, Any]]) -> None:
    """`write` fills a staging folder and returns the manifest's content. Then the folders are swapped."""
    real = check_destination(folder, manifest)
    staging, earlier = real.with_name(f".{real.name}.new-{secrets.token_hex(4)}"), _earlier(real)
    try:
        for left in real.parent.glob(f"{glob.escape(staging.name[:-8])}{'[0-9a-f]' * 8}"):  # by a killed run
            shutil.rmtree(left, ignore_errors=True)
        staging.mkdir(parents=True)
        content = write(staging) | {"files": sorted(_contents(staging) | {manifest})}
        text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
        (staging / manifest).write_text(text + "\n", encoding="utf-8", newline="\n")
        for name in content["files"]:
            with (staging / name).open("rb+") as file:
                os.fsync(file.fileno())
        if real.exists():
            shutil.rmtree(earlier, ignore_errors=True)
            real.rename(earlier)
        staging.rename(real)
        shutil.rmtree(earlier, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{folder} could not be written: {error.strerror or error}. What was there is unchanged. "
            "Close any program that has its files open, free some disk space, or change --out."
        ) from error
    finally:
        restore(real)
        shutil.rmtree(staging, ignore_errors=True)


def restore(folder: Path) -> None:
    """Put the earlier folder back if a swap stopped between its two renames."""
    if folder.name and not folder.exists() and _earlier(folder).is_dir():
        _earlier(folder).rename(folder)


def _earlier(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.earlier")


def _contents(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()}


def _listed(manifest: Path) -> set[str]:
    try:
        return set(json.loads(manifest.read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
