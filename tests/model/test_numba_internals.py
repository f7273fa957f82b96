"""What model/numba_internals.py relies on. A failure here means that numba has changed, and that file must follow."""

import re
from pathlib import Path

import numba
import numpy as np
import pytest

import arcgis_route
from arcgis_route.model import numba_internals
from arcgis_route.model.numba_internals import jit_cached, jit_inlined, jit_uncached, on_first_compile


def changed(what):
    return f"numba {numba.__version__} has changed {what}: adapt arcgis_route/model/numba_internals.py"


def double(number):
    return 2 * number


@pytest.mark.parametrize("option", ["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline"])
def test_numba_knows_the_option(option):
    try:
        numba.njit(**{option: False})(double).compile("int64(int64)")
    except Exception as error:
        pytest.fail(f"{changed(f'the option {option}')} ({error})")


def test_a_kernel_has_no_reference_counting_so_cannot_make_arrays():
    try:
        jit_uncached(lambda size: np.empty(size).size)(3)
    except numba.NumbaError:
        return
    pytest.fail(changed("the meaning of _nrt"))


def test_a_kernel_can_call_an_inlined_function():
    inlined = jit_inlined(double)
    assert jit_uncached(lambda number: inlined(number) + 1)(20) == 41


def test_compiled_code_is_saved_in_the_folder_given(tmp_path):
    assert hasattr(numba.core.config, "CACHE_DIR"), changed("config.CACHE_DIR")
    usual_folder = numba.core.config.CACHE_DIR
    cache = getattr(numba.njit(double), "_cache", None)
    assert hasattr(cache, "save_overload"), changed("Dispatcher._cache.save_overload")

    compiled = jit_cached(double, tmp_path)
    assert usual_folder == numba.core.config.CACHE_DIR
    saves = []
    save = compiled._cache.save_overload
    compiled._cache.save_overload = lambda *arguments: saves.append(save(*arguments))
    assert compiled(21) == 42
    assert saves, changed("what saves a compiled function")
    assert any(path.is_file() for path in tmp_path.rglob("*")), changed("when config.CACHE_DIR is read")


def test_compiling_is_announced_once_and_loading_is_not(tmp_path):
    announcements = []
    with on_first_compile(lambda: announcements.append("compiling")):
        compiled = jit_cached(double, tmp_path)
        compiled(1)
        compiled(1.5)
    with on_first_compile(lambda: announcements.append("loading")):
        jit_cached(double, tmp_path)(1)
    assert announcements == ["compiling"], changed('the event "numba:compile"')


def test_no_other_file_imports_numba():
    sources = Path(arcgis_route.__file__).parent.rglob("*.py")
    users = [path for path in sources if re.search(rb"^\s*(from|import) numba\b", path.read_bytes(), re.MULTILINE)]
    assert users == [Path(numba_internals.__file__)]
