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


def sample(letters: Codes, below: int, found: NDArray[np.uint64]) -> int:
    count = 0
    for start in range(0, len(letters) - WORD + 1, _CHUNK):
        piece = letters[start : start + _CHUNK + WORD - 1]
        halves: NDArray[np.uint64] = np.ndarray(len(piece) - 7, "<u8", piece, strides=(1,))
        hashes = halves[:-8] * _FIRST + halves[8:] * _SECOND
        at = np.flatnonzero(hashes < np.uint64(below))
        keys = (hashes[at] ^ hashes[at] >> np.uint64(32)) * _FIRST >> np.uint64(POSITION_BITS)
        room = found[count : count + len(at)]
        room[:] = (keys << np.uint64(POSITION_BITS) | (start + at).astype(np.uint64))[: len(room)]
        count += len(at)
    return count


def mark_letters(letters: Codes, seen: NDArray[np.bool_]) -> None:
    for piece in _pieces(letters):
        seen[piece] = True
