"""VCF 4.2: the variants that turn x into y, as one haploid sample."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from operator import eq
from typing import NamedTuple, TextIO

import numpy as np

from hirsch import __version__
from hirsch.alignment import Alignment, parts, segments
from hirsch.errors import InputError
from hirsch.formats.nucleotides import require_nucleotides
from hirsch.formats.variants import Spliced, variants
from hirsch.names import contig_name, field_name
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import Runs
from hirsch.paths.slices import PIECE
from hirsch.sequence import FileRecord, Record, qualities_of

PASS = "PASS"

#: The filter of a record that only says where letters are not known.
UNKNOWN = "unknown"

#: How many letters before a region of x are read, so that an indel can be left-aligned into them.
FLANK = 1 << 16


class Call(NamedTuple):
    """One record. An allele may be long, so it comes in pieces."""

    position: int
    ref: Iterable[str]
    alt: Iterable[str]
    filter: str
    #: How many letters of y, as it was aligned, lie between the start of the path and ALT.
    in_y: int
    #: The position of the first letter of x after it, before it was shifted left.
    reach: int
    quality: str = "."


def check(*records: Record) -> None:
    """Refuses sequences that VCF cannot describe. Call it before the work."""
    for record in records:
        require_nucleotides(record, "VCF")
        if not len(record):
            raise InputError(f"{record.name} is empty, which VCF cannot express: use --format paf")


def write(alignment: Alignment, out: TextIO, sample: str | None = None) -> None:
    """A whole file, for one alignment. The sample is named after y by default."""
    _, x, y = parts(alignment)
    (x_start, x_end), (y_start, y_end) = x.span(), y.span()
    note = (
        f"alignment=x {x_start + 1}-{x_end}, y {y_start + 1}-{y_end}, "
        f"strand {y.strand}, rotation {y.rotation}"
    )
    write_header([(x.record.name, x.record.full_length)], [sample or y.record.name], out, [note])
    contig = contig_name(x.record.name)
    for call in calls(alignment):
        out.write(f"{contig}\t{call.position}\t.\t")
        out.writelines(call.ref)
        out.write("\t")
        out.writelines(call.alt)
        out.write(f"\t{call.quality}\t{call.filter}\t.\tGT\t1\n")


def write_header(
    references: Iterable[tuple[str, int]], samples: Iterable[str], out: TextIO, notes: Iterable[str]
) -> None:
    """Writes every line above the records.

    `references` are the name and full length of each x. A note is `KEY=VALUE`.
    """
    out.write(f"##fileformat=VCFv4.2\n##source=hirsch {__version__}\n")
    for name, length in references:
        out.write(f"##contig=<ID={contig_name(name)},length={length}>\n")
    out.writelines(f"##{note}\n" for note in notes)
    out.write(
        f'##FILTER=<ID={UNKNOWN},Description="An allele holds N or another ambiguity code">\n'
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
    )
    out.write("\t".join(map(field_name, samples)) + "\n")


def calls(alignment: Alignment) -> Iterator[Call]:
    """The records of an alignment, in the order of x.

    Where a read goes round a circle twice, the first pass is called.
    """
    runs, x, y = parts(alignment)
    if x.end > len(x.record):
        first, rest = segments(alignment)
        rest = rest.cut(rest.start, rest.column_of(x.start))
        for part in (rest, first) if rest.end > rest.start else (first,):
            on_record = part.x._replace(letters=x.record.letters)
            yield from calls_along(np.concatenate([*part.chunks()]), on_record, part.y)
    else:
        yield from calls_along(runs, x, y)


def calls_along(runs: Runs, x: Stretch, y: Stretch) -> Iterator[Call]:
    """The calls of a path through these letters."""
    flank = Record("", x.record.flank if isinstance(x.record, FileRecord) else b"")
    head = Stretch.whole(flank), x._replace(start=0, end=x.start)
    tail = x._replace(start=x.end, end=len(x.letters))
    old, new = Spliced(*head, x, tail), Spliced(*head, y, tail)
    first_position, offset = x.record.before - len(flank) + 1, len(flank) + x.start
    has_qualities = bool(qualities_of(y.record))
    for start, end, new_start, new_end, reach in variants(runs, old, new, offset):
        ref, ref_has_n = old.allele(start, end)
        alt, alt_has_n = new.allele(new_start, new_end)
        status = UNKNOWN if ref_has_n or alt_has_n else PASS
        call = Call(
            first_position + start, ref, alt, status, new_start - offset, first_position + reach
        )
        if has_qualities:
            last = new_end
            if end - start != new_end - new_start:  # an indel could lie anywhere along its repeat
                ahead = old.text(start, start + PIECE), new.text(new_start, new_start + PIECE)
                last += sum(takewhile(bool, map(eq, *ahead)))
            call = call._replace(quality=_least_quality(y, call.in_y, last - offset))
        yield call


def _least_quality(y: Stretch, first: int, last: int) -> str:
    """The lowest Phred score among these letters, counted from the start of the stretch."""
    qualities = qualities_of(y.record)
    places = range(y.start + max(first, 0), min(y.start + last, y.end))
    forward = (y._replace(start=at, end=at + 1).span()[0] - y.record.before for at in places)
    return str(min(qualities[at] for at in forward) - ord("!")) if places else "."
