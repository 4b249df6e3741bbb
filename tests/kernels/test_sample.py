"""Every kernel samples the same k-mers, or the blocks of a comparison would depend on the CPU."""

import random

import numpy as np
import pytest

from hirsch.kernels import kernel
from hirsch.kernels.interface import ANCHOR_K, POSITION_BITS
from tests import cases


def sampled(name, letters, spacing, room):
    found = np.zeros(room, np.uint64)
    with cases.forced(name, "natural"):
        count = kernel().sample(np.frombuffer(letters, np.uint8), (2**64 - 1) // spacing, found)
    return count, found[:count].tolist()


@pytest.mark.parametrize("name", cases.KERNELS)
@pytest.mark.parametrize("spacing", [1, 4, 16, 40])
def test_a_kmer_is_sampled_by_its_letters_alone(name, spacing):
    letters = cases.letters(random.Random(spacing), 700).encode()
    expected = [
        entry + start
        for start in range(len(letters) - ANCHOR_K + 1)
        for entry in sampled("numpy", letters[start : start + ANCHOR_K], spacing, 1)[1]
    ]
    assert len({entry >> POSITION_BITS for entry in expected}) > 300 // spacing
    for room in 0, 7, 9, len(expected), 1000:
        assert sampled(name, letters, spacing, room) == (len(expected), expected[:room])
