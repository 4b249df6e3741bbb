"""Loops that pass once over the letters."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hirsch.encoding import Codes, Encoded
from hirsch.kernels.interface import NO_SCORE, POSITION_BITS, WORD
from hirsch.runs import DELETION, INSERTION, MATCH, Runs, each

_CHUNK = 1 << 13
_FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)


def _pieces(letters: Codes) -> Iterator[Codes]:
    return (letters[start : start + _CHUNK] for start in range(0, len(letters), _CHUNK))


def replay(encoded: Encoded, runs: Runs) -> int:
    i = j = score = 0
    for kind, length in each(runs):
        next_i, next_j = i + length * (kind != INSERTION), j + length * (kind != DELETION)
        if next_i > len(encoded.x) or next_j > len(encoded.y):
            return NO_SCORE
        x, y = encoded.x[i:next_i], encoded.y[j:next_j]
        i, j = next_i, next_j
        if kind in (DELETION, INSERTION):
            letters, gaps = (x, encoded.x_gaps) if kind == DELETION else (y, encoded.y_gaps)
            score -= encoded.gap_open
            for piece in _pieces(letters):
                score -= len(piece) * encoded.gap if gaps is None else int(gaps[piece].sum())
            continue
        for a, b in zip(_pieces(x), _pieces(y), strict=True):
            if ((a == b) != (kind == MATCH)).any():
                return NO_SCORE
            if encoded.table is not None:
                score += int(encoded.table[a, b].sum())
            else:
                score += len(a) * (encoded.match if kind == MATCH else -encoded.mismatch)
    return score if (i, j) == (len(encoded.x), len(encoded.y)) else NO_SCORE


def _hashes(letters: Codes, length: int) -> NDArray[np.uint64]:
    """For each word, a hash of its first and last eight letters."""
    eights: NDArray[np.uint64] = np.ndarray(len(letters) - 7, "<u8", letters, strides=(1,))
    return eights[: len(letters) - length + 1] * _FIRST + eights[length - 8 :] * _SECOND


def sample(letters: Codes, below: int, found: NDArray[np.uint64]) -> int:
    count = 0
    for start in range(0, len(letters) - WORD + 1, _CHUNK):
        hashes = _hashes(letters[start : start + _CHUNK + WORD - 1], WORD)
        at = np.flatnonzero(hashes < np.uint64(below))
        keys = (hashes[at] ^ hashes[at] >> np.uint64(32)) * _FIRST >> np.uint64(POSITION_BITS)
        room = found[count : count + len(at)]
        room[:] = (keys << np.uint64(POSITION_BITS) | (start + at).astype(np.uint64))[: len(room)]
        count += len(at)
    return count


def find_seeds(
    x: Codes,
    y: Codes,
    starts: NDArray[np.int64],
    length: int,
    low: int,
    high: int,
    hits: NDArray[np.int64],
    buckets: NDArray[np.uint32],
) -> None:
    words = x[starts[:, None] + np.arange(length)].ravel()
    keys, seeds = np.unique(_hashes(words, length)[::length], return_index=True)
    # Of equal words only the first is looked up; the others count as hitting everywhere.
    hits[0], hits[1] = low, high
    hits[0, seeds], hits[1, seeds] = high + 1, low - 1
    end = min(int(starts[-1]) + high + 1, len(y) - length + 1)
    for start in range(max(int(starts[0]) + low, 0), end, _CHUNK):
        hashes = _hashes(y[start : min(start + _CHUNK, end) + length - 1], length)
        nearest = np.minimum(np.searchsorted(keys, hashes), len(keys) - 1)
        seed = seeds[nearest]
        diagonal = start + np.arange(len(hashes)) - starts[seed]
        found = (keys[nearest] == hashes) & (low <= diagonal) & (diagonal <= high)
        np.minimum.at(hits[0], seed[found], diagonal[found])
        np.maximum.at(hits[1], seed[found], diagonal[found])


def mark_letters(letters: Codes, seen: NDArray[np.bool_]) -> None:
    for piece in _pieces(letters):
        seen[piece] = True
