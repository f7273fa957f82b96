"""The command `sample`."""

import os
import shutil
from pathlib import Path

from arcgis_route.base.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent
_IN_WHEEL = _PACKAGE / "sample_area"  # sample_areas/into_wheel.py puts it there
_IN_CHECKOUT = _PACKAGE.parent / "sample_areas" / "stevenson"


def write_sample(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the sample district: its streets, its meter list and fleet, job files, and README.txt with the credit.

    Args:
        folder: It is made if need be, and may hold other files.

    Returns:
        The sample's files in that folder, by name. Those that end in .toml are jobs for `run`.

    Raises:
        InputError: The folder cannot be written, or one of its files has a sample's name and other content. In the
            second case nothing is written.
    """
    folder = Path(folder).expanduser()
    places = {original: folder / original.name for original in _originals()}
    try:
        for original, place in places.items():
            if place.exists() and (place.is_dir() or place.read_bytes() != original.read_bytes()):
                raise InputError(
                    f"{place} differs from the sample's, and is not overwritten. Move it away, or name another folder."
                )
        folder.mkdir(parents=True, exist_ok=True)
        for original, place in places.items():
            if not place.exists():
                _copy_whole(original, place)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror or error}. Name another folder.") from error
    return list(places.values())


def _originals() -> list[Path]:
    home = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    return sorted(path for path in home.iterdir() if path.is_file() and not path.name.startswith("."))


def _copy_whole(original: Path, place: Path) -> None:
    """Half a file would be taken for the user's own at the next try."""
    try:
        shutil.copyfile(original, place)
    except OSError:
        place.unlink(missing_ok=True)
        raise
