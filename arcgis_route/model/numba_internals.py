"""Every use of numba beyond its documented interface.

A release of numba may change any of these names. tests/model/test_numba_internals.py then says which.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import config, event

Function = TypeVar("Function", bound=Callable[..., object])

_njit: Any = numba.njit  # its signature lists only the documented options

_OPTIONS = {
    "nogil": True,  # so that threads search side by side
    "error_model": "numpy",  # no test for division by zero
    "_nrt": False,  # without reference counting a kernel cannot make arrays, and passes them around at no cost
    "no_cfunc_wrapper": True,  # C never calls a kernel, and the wrapper takes time to compile
}


def jit_inlined(function: Function) -> Function:
    """Compile the function into the body of each caller. Python cannot call the result."""
    return _njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def jit_uncached(function: Function) -> Function:
    """Compile the function at its first call in each process."""
    return _njit(**_OPTIONS)(function)


def jit_cached(function: Function, folder: Path) -> Function:
    """Compile the function at its first call, and keep the result in the folder.

    Raises:
        RuntimeError: Neither this folder nor one of numba's own can be written.
    """
    # numba has one setting for the folder, which it reads when a function is decorated.
    settings = vars(config)
    usual_folder = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = str(folder)
    try:
        compiled = _njit(cache=True, **_OPTIONS)(function)
    finally:
        settings["CACHE_DIR"] = usual_folder
    compiled._cache.save_overload = _ignoring_os_errors(compiled._cache.save_overload)
    return compiled


def _ignoring_os_errors(save: Callable[..., None]) -> Callable[..., None]:
    """numba would let a full disk end the run, though the code is compiled and ready."""

    def save_if_possible(*arguments: object) -> None:
        with suppress(OSError):
            save(*arguments)

    return save_if_possible


class _FirstCompile(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce
        self._has_announced = False

    def on_start(self, event: object) -> None:
        if not self._has_announced:
            self._has_announced = True
            self._announce()

    def on_end(self, event: object) -> None:
        """Only the start matters."""


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if the block calls a kernel that is not in the cache."""
    with event.install_listener("numba:compile", _FirstCompile(announce)):
        yield
