"""The inner loops, and the choice between their compiled and NumPy forms."""

import os
import warnings
from functools import cache

from hirsch.errors import InputError
from hirsch.kernels.interface import Kernel


class SlowKernelWarning(RuntimeWarning):
    """Nothing was compiled, so the NumPy kernel runs."""


def kernel() -> Kernel:
    """The fastest kernel that runs here, or the one that HIRSCH_KERNEL names."""
    return _named(os.environ.get("HIRSCH_KERNEL", ""))


def kernel_names() -> list[str]:
    """The kernels that run here, fastest first."""
    return [*_compiled(), "numpy"]


@cache
def _compiled() -> dict[str, Kernel]:
    try:
        from hirsch.kernels._native import kernels
    except ImportError:
        return {}
    return {found.name: found for found in kernels()}


@cache
def _named(name: str) -> Kernel:
    names = kernel_names()
    if name and name not in names:
        raise InputError(
            f"HIRSCH_KERNEL is {name!r}, which does not run here: "
            f"unset it, or choose from {', '.join(names)}"
        )
    if found := _compiled().get(name or names[0]):
        return found
    if not name:
        warnings.warn(
            "hirsch was installed without its compiled kernel and runs on NumPy, about a hundred "
            "times slower: install GCC or Clang, then install hirsch again",
            SlowKernelWarning,
            stacklevel=2,
        )
    from hirsch.kernels.twin import NumpyKernel

    return NumpyKernel()
