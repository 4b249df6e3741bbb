"""Chooses the blocks of two genomes. This is the heuristic part of a comparison."""

from functools import partial
from itertools import pairwise

from hirsch.anchors.chains import Chain
from hirsch.anchors.index import PIECE_BYTES, Index, index_bytes
from hirsch.comparing.anchoring import Anchoring, identical_records
from hirsch.comparing.copies import Copies
from hirsch.comparing.cutting import cuts
from hirsch.comparing.ends import Ends
from hirsch.comparing.genome import Genome
from hirsch.comparing.holes import filled
from hirsch.comparing.layout import Block, Layout, bridges
from hirsch.comparing.rearrangements import count_junctions, list_rearrangements
from hirsch.comparing.segments import Inversion, Piece, Role, Segment, pieces_of, rejoined
from hirsch.comparing.synteny import simplify
from hirsch.comparing.tiling import tile
from hirsch.engine.workers import run_jobs
from hirsch.resources.budget import MIB
from hirsch.resources.progress import Meter


def finding_bytes(x_length: int, y_length: int, threads: int = 1) -> int:
    """The index, the work on one piece for each thread, and the chains that are kept."""
    working = threads * min(2 * PIECE_BYTES, MIB + 200 * max(x_length, y_length))
    return index_bytes(x_length) + working + y_length // 8


def find_blocks(index: Index, x: Genome, y: Genome, threads: int, meter: Meter) -> Layout:
    """Blocks that do not overlap in y, in its order, and the rearrangements between them."""
    with meter.stage(0.15):
        anchoring = Anchoring(index, x, y, threads, meter)
    with meter.stage(0.4):
        chains = anchoring.chains([(0, len(y))], meter)
    with meter.stage(0.2):
        tiles = tile(identical_records(x, y), chains, x, y)
        segments, inversions = simplify(tiles, x, y, anchoring.is_single_copy)
    del chains, tiles
    with meter.stage(0.4):
        segments, small = _with_holes_filled(segments, x, y, anchoring, threads, meter)
    with meter.stage(0.2):
        segments = rejoined(Ends(x, y).settle(pieces_of(segments), meter))
    with meter.stage(0.3):
        copies = Copies(x, y, anchoring)
        segments += copies.outside(segments, Meter())
        duplications = copies.duplications(segments, meter)
    pieces = pieces_of(segments)
    events = list_rearrangements(pieces, inversions + small, duplications, x, y)
    jobs = [(piece.chain.size, partial(_blocks_of, piece.chain, x, y)) for piece in pieces]
    blocks = [block for some in run_jobs(jobs, threads, meter) for block in some]
    junctions = count_junctions(pieces, inversions + small, x, y)
    return Layout(blocks, list(bridges(pieces, x)), events, *junctions)


def _with_holes_filled(
    segments: list[Segment], x: Genome, y: Genome, anchoring: Anchoring, threads: int, meter: Meter
) -> tuple[list[Segment], list[Inversion]]:
    """The segments, with the small inversions that turn up in their holes."""

    def fill(piece: Piece, _: Meter) -> list[Piece]:
        chain, turned = filled(piece.chain, x, y, anchoring)
        inner = [Piece(each, Segment(each, Role.INVERSION)) for each in turned]
        return [piece._replace(chain=chain), *inner]

    jobs = [(piece.chain.size, partial(fill, piece)) for piece in pieces_of(segments, None)]
    found = run_jobs(jobs, threads, meter)
    inversions = [Inversion(each.segment, each.segment) for some in found for each in some[1:]]
    return rejoined(piece for some in found for piece in some), inversions


def _blocks_of(chain: Chain, x: Genome, y: Genome, _: Meter) -> list[Block]:
    corners = [(chain.top, chain.left), *cuts(chain, x, y), (chain.bottom, chain.right)]
    return [Block.between(*pair) for pair in pairwise(corners)]
