"""The band is narrowed once for each slope, so one call's result is the next one's argument."""

import numpy as np
import pytest

from hirsch.kernels import kernel
from hirsch.kernels.interface import Profile, Row
from tests import cases


@pytest.mark.parametrize("name", cases.KERNELS)
@pytest.mark.parametrize("least", [1, 1 << 40, 1 << 61])
def test_a_band_that_comes_out_empty_can_be_narrowed_again(name, least):
    flat = Profile(Row(0, 0, 0, np.zeros(1, np.int8), ()), 0, 0)
    with cases.forced(name, "natural"):
        band = kernel().viable(flat, flat, 0, least, 1, 14, 24)
        assert band == (25, 24) == kernel().viable(flat, flat, 0, least, 1, *band)
