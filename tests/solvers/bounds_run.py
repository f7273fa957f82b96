"""Run pytest with the given arguments, and fail if the package has a kernel that the tests did not run."""

import ast
import sys
from importlib import import_module
from pathlib import Path

import pytest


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


if __name__ == "__main__":
    if status := pytest.main(sys.argv[1:]):
        sys.exit(status)
    if missed := kernels_not_run("arcgis_route"):
        sys.exit(f"No test ran these kernels with bounds checking: {', '.join(missed)}")
