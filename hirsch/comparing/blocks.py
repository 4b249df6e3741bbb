"""Chooses the blocks of two genomes. This is the heuristic part of a comparison."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeVar

from hirsch.anchors.chains import Chain
from hirsch.anchors.index import PIECE_BYTES, Index, Shape, index_bytes
from hirsch.comparing.anchoring import Anchoring, chain_bytes, identical_records
from hirsch.comparing.copies import Copies
from hirsch.comparing.cutting import cuts
from hirsch.comparing.ends import Ends
from hirsch.comparing.genome import Genome
from hirsch.comparing.holes import chains_in_holes, filled
from hirsch.comparing.layout import Extent, Layout, bridges
from hirsch.comparing.matches import windows
from hirsch.comparing.rearrangements import count_junctions, list_rearrangements
from hirsch.comparing.segments import Inversion, Leg, Role, Segment, legs_of, rejoined
from hirsch.comparing.storing import Size
from hirsch.comparing.synteny import simplify
from hirsch.comparing.tiling import tile
from hirsch.resources.budget import MIB, Budget, Need
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

Found = TypeVar("Found")

#: Even distant genomes seldom have more than one run for so many sampled k-mers.
_KMERS_PER_RUN = 64


def finding_need(x: Size, y: Size) -> Need:
    """The index, as many chains as such genomes usually have, and the work of each thread."""
    runs = y.letters // (_KMERS_PER_RUN * Shape.of(x.letters).spacing)
    once = index_bytes(x.letters) + chain_bytes(x.records + y.records, runs)
    return Need(once, min(PIECE_BYTES, MIB + 200 * max(x.letters, y.letters)))


def find_blocks(
    index: Index, x: Genome, y: Genome, budget: Budget, threads: int, meter: Meter
) -> Layout:
    """Blocks that do not overlap in y, in its order, and the rearrangements between them."""
    with meter.stage(0.15):
        for_threads = threads * finding_need(x.size, y.size).each_thread
        for_chains = budget.less(index_bytes(len(x)) + for_threads)
        anchoring = Anchoring(index, x, y, for_chains, threads, meter)
    with meter.stage(0.3):
        chains = anchoring.chains([(0, len(y))], meter)
    with meter.stage(0.15):
        tiles = tile(identical_records(x, y), chains, x, y)
        del chains
        segments, inversions = simplify(tiles, x, y, anchoring.is_single_copy)
        del tiles
    with meter.stage(0.3):
        legs = legs_of(segments, None)
        search = partial(chains_in_holes, x=x, y=y, anchoring=anchoring)
        segments, small = _with_holes_filled(legs, _in_windows(search, legs, threads, meter))
    with meter.stage(0.15):
        segments = rejoined(Ends(x, y).settle(legs_of(segments), meter))
    with meter.stage(0.6):
        copies = Copies(x, y, anchoring)
        segments += copies.outside(segments, Meter())
        duplications = copies.duplications(segments, meter)
    legs, inversions = legs_of(segments), inversions + small
    blocks = []
    found = _in_windows(partial(cuts, x=x, y=y), legs, threads, meter)
    for (chain, _), cells in zip(legs, found, strict=True):
        corners = [(chain.top, chain.left), *cells, (chain.bottom, chain.right)]
        blocks += [Extent.between(*pair) for pair in pairwise(corners)]
    events = list_rearrangements(legs, inversions, duplications, x, y)
    junctions = count_junctions(legs, inversions, x, y)
    return Layout(blocks, list(bridges(legs, x)), events, *junctions)


def _in_windows(
    work: Callable[[Chain], list[Found]], legs: list[Leg], threads: int, meter: Meter
) -> list[list[Found]]:
    """For each leg, all that the work finds in its windows."""

    def job(window: Chain, _: Meter) -> list[Found]:
        return work(window)

    parts = [(at, window) for at, leg in enumerate(legs) for window in windows(leg.chain)]
    jobs = [(window.size, partial(job, window)) for _, window in parts]
    found: list[list[Found]] = [[] for _ in legs]
    for (at, _), some in zip(parts, run_jobs(jobs, threads, meter), strict=True):
        found[at] += some
    return found


def _with_holes_filled(
    legs: list[Leg], found: list[list[Chain]]
) -> tuple[list[Segment], list[Inversion]]:
    """The segments, with the small inversions that were found in their holes."""
    whole, inverted = [], []
    for leg, chains in zip(legs, found, strict=True):
        chain, turned = filled(leg.chain, chains)
        whole.append(leg._replace(chain=chain))
        inverted += [Segment(each, Role.INVERSION) for each in turned]
    return rejoined(whole) + inverted, [Inversion(each, each) for each in inverted]
