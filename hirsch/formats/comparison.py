"""A comparison of two genomes as JSON, TSV, PAF, SAM, MAF or chains.

A thread holds one block at a time.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from io import StringIO
from itertools import pairwise
from typing import TextIO

from hirsch.alignment import as_slice
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.comparison import Comparison, GenomeTotals, Rearrangement, Region
from hirsch.comparing.genome import Genome
from hirsch.comparing.stretches import Unbroken, best_first
from hirsch.formats import chain, maf, paf, sam
from hirsch.formats.tsv import text_cell
from hirsch.paths.slices import Slice


def write_json(comparison: Comparison, out: TextIO, genome: str | None = None) -> None:
    """The totals, as one object on one line. One `genome` of several is named in it."""
    counts = ["identity", "matches", "substitutions", "ambiguous", "relocations", "translocations"]
    lists = ["insertions", "deletions", "inversions"]
    fields = {"x": _side(comparison.x), "y": _side(comparison.y), "blocks": len(comparison.blocks)}
    fields |= {key: getattr(comparison, key) for key in counts}
    fields |= {key: [each._asdict() for each in getattr(comparison, key)] for key in lists}
    fields["rearrangements"] = list(map(_event, comparison.rearrangements))
    json.dump(fields if genome is None else {"genome": genome} | fields, out)
    out.write("\n")


def _event(event: Rearrangement) -> dict[str, object]:
    fields = event._asdict().items()
    return {key: each._asdict() if isinstance(each, Region) else each for key, each in fields}


def write_tsv_header(out: TextIO, *, with_genome: bool = False) -> None:
    x, y, other = ([f"{side}_{each}" for each in Region._fields] for side in ("x", "y", "other"))
    print(*["genome"] * with_genome, "kind", *x, *y, "strand", *other, sep="\t", file=out)


def write_tsv(events: Iterable[Rearrangement], out: TextIO, genome: str | None = None) -> None:
    """A line for each rearrangement. Positions count from 0. One `genome` of several is named."""

    def cells(region: Region | None) -> list[str]:
        return [text_cell(region.name), str(region.start), str(region.end)] if region else ["."] * 3

    named = [] if genome is None else [text_cell(genome)]
    for kind, x, y, strand, other in events:
        print(*named, kind, *cells(x), *cells(y), strand, *cells(other), sep="\t", file=out)


def _side(totals: GenomeTotals) -> dict[str, object]:
    fields = {key: getattr(totals, key) for key in ("records", "length", "aligned", "share")}
    for key in "unaligned_records", "largest_unaligned":
        fields[key] = [region._asdict() for region in getattr(totals, key)]
    return fields


def write_paf(blocks: AlignedBlocks, out: TextIO, *, cs: bool = False) -> None:
    def write(number: int, out: TextIO) -> None:
        paf.write(blocks[number], out, cs=cs, block=number + 1)

    def line(number: int) -> str:
        write(number, text := StringIO())
        return text.getvalue()

    # The cs tag spells out every long gap, so its lines are not held whole.
    if blocks.readers > 1 and not cs:
        out.writelines(blocks.each(line))
    else:
        for number in range(len(blocks)):
            write(number, out)


def write_maf(blocks: AlignedBlocks, out: TextIO) -> None:
    maf.write_header((), out)
    for number in range(len(blocks)):
        maf.write(blocks[number], out)


def write_chains(blocks: AlignedBlocks, out: TextIO) -> None:
    """A chain for each unbroken stretch. A letter of x goes to the best stretch that pairs it."""

    def side(genome: Genome, strand: str, start: int, end: int) -> chain.Side:
        name, first, last = genome.named(start, end)
        return chain.Side.of(name, genome.lengths[genome.number_at(start)], strand, first, last)

    def path(stretch: Unbroken) -> chain.Path:
        x_start, x_end, y_start, y_end, strand = stretch.place
        sides = side(blocks.x, "+", x_start, x_end), side(blocks.y, strand, y_start, y_end)
        return chain.Path(*sides, lambda: stretch.paths(blocks))

    paired = (each for each in best_first(blocks) if each.block_numbers)
    chain.write_paths(map(path, paired), out)


def write_sam(blocks: AlignedBlocks, out: TextIO) -> None:
    """Each record of y is a read. Its longest block is primary, and the rest supplementary."""
    sam.write_header(zip(blocks.x.names, blocks.x.lengths, strict=True), out)
    of_record = defaultdict(list)
    for number, block in enumerate(blocks.places):
        of_record[blocks.y.bounds(block.y_start)].append(number)
    for record in pairwise(blocks.y.starts):
        if numbers := of_record.get(record):
            sam.write_parts(partial(_scored_parts, blocks, numbers), out)
        else:
            sam.write_unmapped(blocks.y.region(*record), out)


def _scored_parts(blocks: AlignedBlocks, numbers: list[int]) -> Iterator[tuple[Slice, float]]:
    primary = max(numbers, key=lambda at: blocks.places[at].y_end - blocks.places[at].y_start)
    for number in [primary, *(each for each in numbers if each != primary)]:
        block = blocks.with_context(number, whole_y=number == primary)
        yield as_slice(block), block.score
        del block  # before the next is read
