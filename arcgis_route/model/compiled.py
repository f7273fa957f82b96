"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import config, event

from arcgis_route.base.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting a kernel cannot make arrays, and passes them around at no cost.
_njit: Any = numba.njit
_BARE = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# numba compiles a function anew for each constant and each width of integer that it is called with.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    before = config.CACHE_DIR  # type: ignore[attr-defined]
    vars(config)["CACHE_DIR"] = _cache_dir(Path(function.__code__.co_filename).parent)
    try:
        compiled = _njit(cache=True, **_BARE)(function)
        compiled._cache.save_overload = _ignoring_os_errors(compiled._cache.save_overload)
        return cast(Function, compiled)
    except RuntimeError:  # no folder at all can be written
        return cast(Function, _njit(**_BARE)(function))
    finally:
        vars(config)["CACHE_DIR"] = before


def _ignoring_os_errors(save: Callable[..., None]) -> Callable[..., None]:
    """numba would let a full disk end the run, though the code is compiled and ready."""

    def careful(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    return careful


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, into their bodies."""
    return cast(Function, _njit(forceinline=True, no_cpython_wrapper=True, **_BARE)(function))


@cache
def _cache_dir(own: Path) -> str:
    """numba notices a change only in a kernel's own file, so the folder is named after all that it may call."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    for path in sorted(
        {
            *package.glob("model/*.py"),
            *package.glob("solvers/routes/kernels/*.py"),
            *package.glob("solvers/kit/*.py"),
            *own.glob("*.py"),
        }
    ):
        if b"model.compiled import" in (source := path.read_bytes()) or path == Path(__file__):
            digest.update(source)
    return str(Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder()) / f"kernels-{digest.hexdigest()[:12]}")


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if anything inside the block is not in the cache."""
    pending = [announce]

    class Watcher(event.Listener):
        def on_start(self, event: Any) -> None:
            if pending:
                pending.pop()()

        def on_end(self, event: Any) -> None:
            """Only the start matters."""

    with event.install_listener("numba:compile", Watcher()):
        yield
