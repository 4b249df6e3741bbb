"""SAM 1.6: y is the read and x the reference."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO

import numpy as np

from hirsch import __version__
from hirsch.alignment import Alignment, parts, segments
from hirsch.formats.nucleotides import require_nucleotides
from hirsch.formats.tags import UNKNOWN_QUALITY, score_tags
from hirsch.names import query_name, reference_name
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MISMATCH, column_kinds, unpacked
from hirsch.paths.slices import PIECE, Slice, letter_pieces
from hirsch.sequence import Record, as_bytes, as_text, qualities_of

UNMAPPED, REVERSE, SECONDARY, SUPPLEMENTARY = 0x4, 0x10, 0x100, 0x800

#: BAM keeps the length of a CIGAR operation in 28 bits, and samtools holds SAM to that too.
_LONGEST_OPERATION = (1 << 28) - 1
_LONG_OPERATION = re.compile(r"(\d{9,})(\D)")

#: A supplementary record names up to so many others on either side.
_NEIGHBOURS = 10

#: samtools would read U as N.
_U_AS_T = str.maketrans("Uu", "Tt")

_FOLD = bytes(range(256)).upper().replace(b"U", b"T")


def check(*records: Record) -> None:
    """Refuses sequences that SAM cannot hold. Call it before the work."""
    for record in records:
        require_nucleotides(record, "SAM")


def write_header(references: Iterable[tuple[str, int]], out: TextIO) -> None:
    """Writes the header. `references` are the name and full length of each x."""
    out.write("@HD\tVN:1.6\tSO:unsorted\n")
    for name, length in references:
        if length:  # SAM has no empty reference, and nothing maps to one
            out.write(f"@SQ\tSN:{reference_name(name)}\tLN:{length}\n")
    out.write(f"@PG\tID:hirsch\tPN:hirsch\tVN:{__version__}\n")


def write(alignment: Alignment, out: TextIO, *, secondary: bool = False) -> None:
    """One record, and a supplementary one where the alignment passes the origin of a circle.

    Of several alignments of one read, all but the best must be `secondary`.
    """
    mapped = [part for part in segments(alignment) if _pairs_letters(part)]
    if not mapped and not secondary:
        write_unmapped(parts(alignment).y.record, out)
    mapped.sort(key=lambda part: part.y.start - part.y.end)
    write_parts(lambda: ((part, alignment.score) for part in mapped), out, secondary=secondary)


def write_parts(
    scored: Callable[[], Iterable[tuple[Slice, float]]], out: TextIO, *, secondary: bool = False
) -> None:
    """The parts of one read with their scores. All but the first are supplementary.

    Each record names others, so `scored` is called twice, and need not hold them all at once.
    """
    differences, summaries = [], []
    for part, _ in scored():
        differences.append(_differences(part))
        summaries.append(_summary(part, differences[-1]))
        del part  # before the next is read
    parts_again = iter(scored())
    for number, count in enumerate(differences):
        part, score = next(parts_again)
        tags = [f"NM:i:{count}", *score_tags(score)]
        tags += [f"nn:i:{part.tally()[AMBIGUOUS]}"] if part.y.iupac else []
        if others := [summaries[each] for each in _linked(number, len(summaries))]:
            tags.append(f"SA:Z:{''.join(others)}")
        _write_mapped(part, SECONDARY * secondary | SUPPLEMENTARY * (number > 0), tags, out)
        del part


def _linked(number: int, count: int) -> list[int]:
    """The records in the `SA` tag of this one. If each named all, n parts would take n * n.

    The primary names all. A supplementary one names the primary, and those near it in the read.
    """
    near = range(max(number - _NEIGHBOURS, 1), min(number + _NEIGHBOURS + 1, count))
    return [each for each in ([0, *near] if number else range(count)) if each != number]


def is_mapped(alignment: Alignment) -> bool:
    return alignment.length > alignment.insertions + alignment.deletions


def _pairs_letters(part: Slice) -> bool:
    return any((unpacked(runs)[0] <= MISMATCH).any() for runs in part.chunks())


def write_unmapped(read: Record, out: TextIO) -> None:
    out.write(f"{query_name(read.name)}\t{UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t")
    _write_read([Stretch.whole(read)], out)
    out.write("\n")


def _write_mapped(part: Slice, flag: int, tags: list[str], out: TextIO) -> None:
    """Writes one record that has a place in x.

    A supplementary record holds only its own letters; any other, all that were read.
    """
    x, y, is_whole = part.x, part.y, not flag & SUPPLEMENTARY
    flag |= REVERSE * (y.strand == "-")
    fields = [query_name(y.record.name), flag, reference_name(x.record.name), x.span()[0] + 1]
    out.write("\t".join(map(str, [*fields, UNKNOWN_QUALITY, ""])))
    before, after = _clips(y)
    soft_before = (y.start + y.rotation) % len(y.letters) if is_whole else 0
    soft_after = len(y.letters) - soft_before - (y.end - y.start) if is_whole else 0
    out.write(_cigar((before - soft_before, "H"), (soft_before, "S")))
    out.writelines(map(_split_long_operations, part.cigar_pieces()))
    out.write(_cigar((soft_after, "S"), (after - soft_after, "H")) + "\t*\t0\t0\t")
    origin = len(y.letters) - y.rotation
    unrotated = [y._replace(start=origin, end=len(y.letters)), y._replace(start=0, end=origin)]
    _write_read(unrotated if is_whole else [y], out)
    out.write("\t".join(["", *tags]) + "\n")


def _write_read(stretches: list[Stretch], out: TextIO) -> None:
    """SEQ and QUAL. No stretch passes the origin of its record."""
    record = stretches[0].record
    for each in stretches:
        for piece in letter_pieces(each.letters, each.start, each.end):
            out.write(as_text(piece).translate(_U_AS_T))
    out.write("\t" if len(record) else "*\t")
    for each in stretches:
        out.writelines(_quality_pieces(each))
    out.write("" if qualities_of(record) else "*")


def _quality_pieces(stretch: Stretch) -> Iterator[str]:
    """The qualities of the stretch's letters in their order, so backwards on the other strand."""
    if qualities := qualities_of(stretch.record):
        start, end = (position - stretch.record.before for position in stretch.span())
        ordered = memoryview(qualities)[start:end][:: -1 if stretch.strand == "-" else 1]
        for at in range(0, len(ordered), PIECE):
            yield ordered[at : at + PIECE].tobytes().decode()


def _clips(y: Stretch) -> tuple[int, int]:
    """The letters of the whole record on either side, on the strand that was aligned."""
    start, end = y.span()
    clips = start, y.record.full_length - end
    return clips[::-1] if y.strand == "-" else clips


def _cigar(*runs: tuple[int, str]) -> str:
    return _split_long_operations("".join(f"{length}{kind}" for length, kind in runs if length))


def _split_long_operations(cigar: str) -> str:
    """
    >>> _split_long_operations("300000000H7=")
    '268435455H31564545H7='
    """

    def split(operation: re.Match[str]) -> str:
        full, rest = divmod(int(operation[1]) - 1, _LONGEST_OPERATION)
        return f"{_LONGEST_OPERATION}{operation[2]}" * full + f"{rest + 1}{operation[2]}"

    return _LONG_OPERATION.sub(split, cigar)


def _summary(part: Slice, differences: int) -> str:
    """A record as the `SA` tag gives it. As in minimap2, the CIGAR keeps only the lengths."""
    x, y = part.x, part.y
    x_letters, y_letters = x.end - x.start, y.end - y.start
    pairs = min(x_letters, y_letters)
    before, after = _clips(y)
    cigar = _cigar(
        (before, "S"),
        (pairs, "M"),
        (y_letters - pairs, "I"),
        (x_letters - pairs, "D"),
        (after, "S"),
    )
    place = f"{reference_name(x.record.name)},{x.span()[0] + 1},{y.strand}"
    return f"{place},{cigar},{UNKNOWN_QUALITY},{differences};"


def _differences(part: Slice) -> int:
    """`NM` as samtools counts it: case never matters, and N does not match N."""
    differences = part.end - part.start
    for runs, x, y in part.pieces():
        kinds = column_kinds(runs)
        top = _folded(x)[kinds[kinds != INSERTION] != DELETION]
        bottom = _folded(y)[kinds[kinds != DELETION] != INSERTION]
        differences -= int(np.count_nonzero((top == bottom) & (top != ord("N"))))
    return differences


def _folded(stretch: Stretch) -> "np.typing.NDArray[np.uint8]":
    letters = as_bytes(stretch.letters[stretch.start : stretch.end])
    return np.frombuffer(letters.translate(_FOLD), np.uint8)
