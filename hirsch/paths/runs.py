"""A path as runs of like columns. Each run is 32 bits: its length times four, plus its kind."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.errors import InputError
from hirsch.sequence import LONGEST

Runs: TypeAlias = NDArray[np.uint32]

MATCH, MISMATCH, DELETION, INSERTION = range(4)
CIGAR_LETTERS = "=XDI"

#: Runs are handled this many at a time, so that a long path needs little scratch memory.
CHUNK = 1 << 13

_RUN = re.compile(r"([0-9]{1,10})([=XDI])")


def packed(kind: int, length: int) -> int:
    return length << 2 | kind


def append(runs: Runs, count: int, kind: int, length: int) -> int:
    """Add columns to the path in `runs[:count]`, and return its new number of runs."""
    if count and runs[count - 1] & 3 == kind:
        runs[count - 1] += length << 2
    elif length:
        runs[count] = length << 2 | kind
        count += 1
    return count


def ends_in(runs: Runs, count: int, kind: int) -> int:
    """The length of the last of `runs[:count]`, if it is of this kind; otherwise 0."""
    return int(runs[count - 1]) >> 2 if count and runs[count - 1] & 3 == kind else 0


def extend(runs: Runs, count: int, more: Runs) -> int:
    """Add a path to the one in `runs[:count]`, and return the new number of runs."""
    if not len(more):
        return count
    count = append(runs, count, int(more[0]) & 3, int(more[0]) >> 2)
    runs[count : count + len(more) - 1] = more[1:]
    return count + len(more) - 1


def unpacked(runs: Runs) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The runs' kinds and lengths."""
    wide = runs.astype(np.int64)
    return wide & 3, wide >> 2


def from_arrays(kinds: NDArray[np.int64], lengths: NDArray[np.int64]) -> Runs:
    """The reverse of `unpacked`."""
    return (lengths << 2 | kinds).astype(np.uint32)


def chunks(runs: Runs) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """The runs' kinds and lengths, a chunk at a time."""
    for start in range(0, len(runs), CHUNK):
        yield unpacked(runs[start : start + CHUNK])


def each(runs: Runs) -> Iterator[tuple[int, int]]:
    """Every run's kind and length."""
    for kinds, lengths in chunks(runs):
        yield from zip(kinds.tolist(), lengths.tolist(), strict=True)


def totals(runs: Runs) -> list[int]:
    """The number of columns of each kind."""
    found = np.zeros(4)
    for kinds, lengths in chunks(runs):
        found += np.bincount(kinds, lengths, 4)
    return [int(total) for total in found]


def totals_of_each(paths: Sequence[Any]) -> NDArray[np.int64]:
    """A row of `totals` for each path. Those held as bytes are short, and are counted together."""
    if set(map(type, paths)) != {bytes} or sum(map(len, paths)) > 4 * CHUNK:
        return np.array([totals(np.frombuffer(path, np.uint32)) for path in paths])
    kinds, lengths = unpacked(np.frombuffer(b"".join(paths), np.uint32))
    owners = np.repeat(np.arange(len(paths)), np.fromiter(map(len, paths), np.int64) // 4)
    return np.bincount(4 * owners + kinds, lengths, 4 * len(paths)).astype(np.int64).reshape(-1, 4)


def cigar_pieces(runs: Runs) -> Iterator[str]:
    """The CIGAR string, in pieces of bounded size."""
    for start in range(0, len(runs), CHUNK):
        yield "".join(map(_cigar_text, runs[start : start + CHUNK].tolist()))


@lru_cache(512)
def _cigar_text(run: int) -> str:
    """A few short runs make up most of a long path, so their text is kept."""
    return f"{run >> 2}{CIGAR_LETTERS[run & 3]}"


def from_pairs(pairs: Iterable[tuple[int, int]]) -> Runs:
    """The reverse of `each`."""
    return np.fromiter((length << 2 | kind for kind, length in pairs), np.uint32)


def column_kinds(runs: Runs) -> NDArray[np.uint8]:
    """The kind of every column, for a path that is short enough to spell out."""
    return np.repeat((runs & 3).astype(np.uint8), runs >> 2)


def from_cigar(cigar: str) -> Runs:
    """
    >>> list(each(from_cigar("3=1D")))
    [(0, 3), (2, 1)]
    """
    runs = array("I")
    position = 0
    while position < len(cigar):
        found = _RUN.match(cigar, position)
        if not found or not 0 < int(found[1]) <= LONGEST:
            raise InputError(
                f"the CIGAR is damaged at {cigar[position : position + 12]!r}: "
                "expected a length and one of =, X, D, I"
            )
        runs.append(int(found[1]) << 2 | CIGAR_LETTERS.index(found[2]))
        position = found.end()
    return np.frombuffer(runs, np.uint32)
