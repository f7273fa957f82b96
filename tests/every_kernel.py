"""The option --every-kernel, which fails a run of the tests if the package has a kernel that none of them ran.

`make test` gives it with NUMBA_BOUNDSCHECK=1, under which a bad index raises. So every kernel is run with that check.
"""

import ast
import os
from importlib import import_module
from pathlib import Path

import pytest

_MISSED_BY_WORKERS = []


def kernels_not_run(package):
    """The sources are searched, so that a kernel is found even if nothing has imported its module."""
    folder = Path(import_module(package).__file__).parent
    missed = []
    for path in sorted(folder.rglob("*.py")):
        module = ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__")
        for name in kernel_names(path):
            # A kernel gains a signature when it is first called.
            if not getattr(import_module(module), name).signatures:
                missed.append(f"{module}.{name}")
    return missed


def kernel_names(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.FunctionDef):
            decorators = [ast.unparse(decorator).rpartition(".")[2] for decorator in node.decorator_list]
            if "kernel" in decorators:
                yield node.name


def pytest_addoption(parser):
    parser.addoption("--every-kernel", action="store_true", help="fail if a kernel did not run with bounds checking")


def pytest_configure(config):
    if config.getoption("every_kernel") and os.environ.get("NUMBA_BOUNDSCHECK") != "1":
        raise pytest.UsageError("--every-kernel needs NUMBA_BOUNDSCHECK=1")


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    output = getattr(node, "workeroutput", {})  # a worker that crashed has none
    _MISSED_BY_WORKERS.append(set(output.get("missed_kernels", ())))


def pytest_sessionfinish(session, exitstatus):
    config = session.config
    if not config.getoption("every_kernel"):
        return
    if hasattr(config, "workeroutput"):
        config.workeroutput["missed_kernels"] = kernels_not_run("arcgis_route")
        return
    missed = set.intersection(*_MISSED_BY_WORKERS) if _MISSED_BY_WORKERS else kernels_not_run("arcgis_route")
    if missed and exitstatus == pytest.ExitCode.OK:
        config.get_terminal_writer().line(f"\nNo test ran these kernels: {', '.join(sorted(missed))}", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
