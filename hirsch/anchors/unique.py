"""Anchors for one pair: sampled k-mers that occur once in each sequence.

Unlike `index`, this takes any alphabet, and no more memory for a genome than for a gene.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import ANCHOR_K, POSITION_BITS, Kernel
from hirsch.letters.encoding import Codes

Positions: TypeAlias = NDArray[np.int64]

#: A sequence in pieces, each with its position. Neighbours overlap by a k-mer less one letter.
Pieces: TypeAlias = Iterable[tuple[int, Codes]]

PIECE = 1 << 17

#: The most k-mers of one sequence that are sampled, and the bytes that each takes at worst.
_MOST_KMERS, _KMER_BYTES = 1 << 15, 80

_SHIFT = np.uint64(POSITION_BITS)
_POSITION = np.uint64((1 << POSITION_BITS) - 1)


class Anchors(NamedTuple):
    """Equal k-mers at `x[i:]` and `y[j:]`, in the order of i."""

    i: Positions
    j: Positions


def anchor_bytes(m: int, n: int) -> int:
    """The memory that finding the anchors of two sequences of these lengths takes."""
    return min(max(m, n) // 8, _MOST_KMERS) * _KMER_BYTES


def spacing_for(longest: int) -> int:
    """One k-mer in this many is sampled, which leaves room for twice the expected number."""
    return max(16, 2 * longest // _MOST_KMERS + 1)


def pieces_of(span: range, length: int, read: Callable[[int, int], Codes]) -> Pieces:
    """Those that begin in this span of a sequence."""
    for start in span[::PIECE]:
        yield start, read(start, min(start + PIECE + ANCHOR_K - 1, length))


def most_kmers(length: int, spacing: int) -> int:
    """Room for twice the expected number of sampled k-mers."""
    return 2 * length // spacing + 64


def sampled_kmers(kernel: Kernel, pieces: Pieces, length: int, spacing: int) -> NDArray[np.uint64]:
    """Each sampled k-mer as its hash above its position.

    K-mers are chosen by content, so all copies of a k-mer are listed or none is.
    """
    found, count = np.empty(most_kmers(length, spacing), np.uint64), 0
    for start, letters in pieces:
        # A repeat may fill its own piece's share of the room, but not that of the others.
        room = found[count : count + most_kmers(len(letters), spacing)]
        added = min(kernel.sample(letters, ((1 << 64) - 1) // spacing, room), len(room))
        room[:added] += np.uint64(start)
        count += added
    return found[:count]


def singles(kmers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Sorts the k-mers, and returns those that occur once."""
    kmers.sort()
    differs = np.ones(len(kmers) + 1, np.bool_)
    differs[1:-1] = kmers[1:] ^ kmers[:-1] > _POSITION
    return kmers[differs[1:] & differs[:-1]]


def unique_kmers(
    kernel: Kernel, length: int, read: Callable[[int, int], Codes], spacing: int
) -> NDArray[np.uint64]:
    """The sampled k-mers that occur once, sorted."""
    return singles(sampled_kmers(kernel, pieces_of(range(length), length, read), length, spacing))


def shared(x_kmers: NDArray[np.uint64], y_kmers: NDArray[np.uint64]) -> Anchors:
    if not len(y_kmers):
        x_kmers = y_kmers
    nearest = y_kmers.take(np.searchsorted(y_kmers, x_kmers & ~_POSITION), mode="clip")
    found = nearest ^ x_kmers <= _POSITION
    pairs = np.sort((x_kmers[found] & _POSITION) << _SHIFT | nearest[found] & _POSITION)
    return Anchors((pairs >> _SHIFT).astype(np.int64), (pairs & _POSITION).astype(np.int64))


def find_anchors(kernel: Kernel, x: Codes, y: Codes, spacing: int) -> Anchors:
    def kmers(letters: Codes) -> NDArray[np.uint64]:
        return unique_kmers(kernel, len(letters), lambda start, stop: letters[start:stop], spacing)

    return shared(kmers(x), kmers(y))


def segments(anchors: Anchors, spacing: int) -> tuple[Positions, Positions]:
    """The first and last index of each run of anchors that lie close together along a diagonal.

    An anchor with no such neighbour is likely to be chance, and is in no run.
    """
    down, across = np.diff(anchors.i), np.diff(anchors.j)
    close = (across > 0) & (down <= 1000 + 20 * spacing) & (np.abs(across - down) <= 100)
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False))
    return edges[::2], edges[1::2]
