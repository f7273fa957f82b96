"""The folder in which a module's compiled kernels are kept.

numba notices a change only in a kernel's own file, yet it compiles into the kernel the functions and constants of
other files too. So the folder is named after the text of the kernel's module and of every module of this package that
it imports, directly or through others. After a change in any of them, the old code is simply not found.
"""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

from arcgis_route.base.cache import cache_folder

_PACKAGE = Path(__file__).parent.parent

# Every start of the program pays for this search, so it uses patterns and not Python's parser. A false match, as in a
# docstring, can only add a file.
_FROM_IMPORT = re.compile(r"^[ \t]*from (\.*)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^[ \t]*import ([\w.]+)", re.MULTILINE)
_COMMENT = re.compile(r"#.*")


@cache
def kernel_folder(module: Path) -> Path:
    """The cache folder for the kernels in this source file."""
    # Kernels that check their indices are other code, which numba would take for the same.
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    for path in sorted(sources_of(module)):
        digest.update(_text_of(path).encode())
    parent = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())
    return parent / f"kernels-{digest.hexdigest()[:12]}"


def sources_of(module: Path) -> set[Path]:
    """This source file, and the files of the package that it imports, directly or through others."""
    found = {module}
    pending = [module]
    while pending:
        new = _imported_by(pending.pop()) - found
        found |= new
        pending.extend(new)
    return found


@cache
def _text_of(module: Path) -> str:
    """Empty for code that has no file, as when it is typed at the prompt."""
    return module.read_text(encoding="utf-8", errors="replace") if module.is_file() else ""


@cache
def _imported_by(module: Path) -> frozenset[Path]:
    """The files of the package that this one names in its import statements."""
    code = _COMMENT.sub("", _text_of(module))
    stems = [_stem_of(name) for name in _PLAIN_IMPORT.findall(code)]
    for dots, name, members in _FROM_IMPORT.findall(code):
        stem = module.parents[len(dots) - 1].joinpath(*name.split(".")) if dots else _stem_of(name)
        stems.append(stem)
        if stem and stem.is_dir():  # what is imported from a package may be a module
            stems.extend(stem / member for member in re.findall(r"\w+", members))
    files = (_file_of(stem) for stem in stems if stem)
    return frozenset(file for file in files if file.is_file())


def _stem_of(dotted_name: str) -> Path | None:
    """A module's path with no suffix, or None if the module belongs to another package."""
    package, *rest = dotted_name.split(".")
    return _PACKAGE.joinpath(*rest) if package == _PACKAGE.name else None


def _file_of(stem: Path) -> Path:
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
