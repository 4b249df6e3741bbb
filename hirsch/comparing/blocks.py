"""Chooses the blocks of two genomes. This is the heuristic part of a comparison."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hirsch.comparing.chains import Chain, chain_runs
from hirsch.comparing.coverage import Coverage, Span
from hirsch.comparing.ends import Ends
from hirsch.comparing.genome import Genome
from hirsch.comparing.index import Index, index_bytes
from hirsch.comparing.joining import join_neighbours, join_originals
from hirsch.comparing.tiling import tile
from hirsch.engine.guide.orientation import SMALLEST_HOLE, Survey
from hirsch.resources.budget import MIB
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring

#: y is chained this many letters at a time, which bounds the memory.
_SECTION = 1 << 21

_WORKING_BYTES = 12 * MIB


class Block(NamedTuple):
    """Where a block lies, on the forward strands of the records laid end to end."""

    x_start: int
    x_end: int
    y_start: int
    y_end: int
    strand: str


def finding_bytes(x_length: int, y_length: int, threads: int = 1) -> int:
    """The index, the work on one section, and the chains that are kept."""
    working = threads * min(_WORKING_BYTES, MIB + 100 * y_length)
    return index_bytes(x_length) + working + y_length // 2


def find_blocks(x: Genome, y: Genome, scoring: Scoring, threads: int, meter: Meter) -> list[Block]:
    """Blocks that do not overlap in y, in its order. `scoring` must reward a match."""
    index, ends = Index(x, threads), Ends(x, y, scoring)

    def tiles(taken: Coverage, *, repeats: bool) -> Iterator[Chain]:
        for section in _sections(y):
            runs = index.runs(y, section, taken, repeats)
            yield from tile(chain_runs(runs, x, y), taken, x, y)
            meter.report(section[1] / len(y))

    with meter.stage(0.6):
        chains = join_originals(list(tiles(Coverage(), repeats=False)), x, y)
    parts = [part for chain in chains for part in _split_at_inversions(chain, x, y)]
    with meter.stage(0.7):
        chains = ends.settle(_in_order(parts), Coverage(), meter)
    # What is left of y may be a repeat with many copies.
    spans = [chain.y_span for chain in chains]
    with meter.stage(0.5):
        repeats = list(tiles(Coverage(spans), repeats=True))
    chains += ends.settle(repeats, Coverage(spans), meter)
    return [
        Block(chain.top, chain.bottom, *chain.y_span, "-" if chain.is_reverse else "+")
        for chain in join_neighbours(_in_order(chains), x, y)
    ]


def _in_order(chains: list[Chain]) -> list[Chain]:
    return sorted(chains, key=lambda chain: chain.y_span)


def _sections(y: Genome) -> Iterator[Span]:
    """Short records go together, and a long one is cut into equal parts."""
    start = 0
    for low, high in pairwise(y.starts):
        if high - start > _SECTION:
            if start < low:
                yield start, low
            count = -((low - high) // _SECTION)
            cuts = [low + (high - low) * number // count for number in range(count)]
            yield from pairwise(cuts)
            start = cuts[-1]
    yield start, len(y)


def _split_at_inversions(chain: Chain, x: Genome, y: Genome) -> list[Chain]:
    """The chain cut at each hole that holds an inversion, and the inversions.

    A small one has too few sampled k-mers to have made a chain, so its hole is searched closely.
    """
    cuts, found = [], []
    for number, (top, bottom, left, right) in chain.holes(x, y):
        if min(bottom - top, right - left) >= SMALLEST_HOLE:
            runs = Survey(x.bases(top, bottom).data, y.bases(left, right).data).inversion()
            if runs is not None:
                cuts.append(number)
                found.append(Chain(runs + np.array([top, -right, 0])))
    return chain.split(cuts) + found
