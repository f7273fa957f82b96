"""The decorators that turn a function into machine code.

A *kernel* is a compiled function that Python calls. It lets other threads run, and it cannot make arrays: its caller
passes in all the memory that it needs.
"""

from collections.abc import Callable
from pathlib import Path
from typing import SupportsInt, cast

import numpy as np

from arcgis_route.model.kernel_cache import kernel_folder
from arcgis_route.model.numba_internals import Function, jit_cached, jit_inlined, jit_uncached

# Makes a number a plain 64-bit integer. numba compiles a function anew for each constant and each width of integer
# that it is called with, so kernels pass such arguments through this.
wide = cast(Callable[[SupportsInt], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    folder = kernel_folder(Path(function.__code__.co_filename))
    try:
        return jit_cached(function, folder)
    except RuntimeError:  # no folder at all can be written
        return jit_uncached(function)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, into their bodies."""
    return jit_inlined(function)
