import warnings

import pytest

import hirsch
from hirsch import kernels


@pytest.mark.parametrize("name", kernels.kernel_names())
def test_the_environment_forces_a_kernel(name, monkeypatch):
    monkeypatch.setenv("HIRSCH_KERNEL", name)
    assert kernels.kernel().name == name


def test_an_unknown_kernel_is_refused_with_the_choices(monkeypatch):
    monkeypatch.setenv("HIRSCH_KERNEL", "avx1024")
    with pytest.raises(hirsch.InputError, match=r"avx1024.*numpy"):
        kernels.kernel()


def test_with_nothing_compiled_numpy_runs_and_says_so(monkeypatch):
    monkeypatch.setattr(kernels, "_compiled", dict)
    with pytest.warns(kernels.SlowKernelWarning, match="GCC or Clang"):
        assert kernels._named.__wrapped__("").name == "numpy"
    with warnings.catch_warnings(action="error"):
        kernels._named.__wrapped__("numpy")
