"""Reads back one alignment from a PAF file whose `cg` or `cs` tags tell matches from mismatches."""

import math
from array import array
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hirsch.errors import InputError
from hirsch.formats import cs_tag
from hirsch.paths import runs as run_codes
from hirsch.paths.runs import Runs
from hirsch.paths.slices import letters_in
from hirsch.reading.memory import BUFFER_BYTES, ReadingMemory
from hirsch.reading.scanner import WHOLE_LINE, Scanner
from hirsch.reading.source import decoded, open_blocks, source_name
from hirsch.resources.budget import Budget

_CIGAR_TAG, _CS_TAG = b"cg:Z:", b"cs:Z:"
_COLUMNS = 12
_MOST_FIELDS = 100
_ADVICE = "save one with `hirsch align X Y -o FILE.paf`, or with `hirsch compare`"


class Place(NamedTuple):
    """Where a line lies in one sequence. `checksum` is None in PAF from other programs."""

    name: str
    length: int
    start: int
    end: int
    checksum: str | None


class PafLine(NamedTuple):
    """One line of PAF, less its path.

    `segment` is 1 or 2 where an alignment that passes an origin takes two lines, else 0.

    Past the origin of x, positions count on from its length.
    `block` is its number in a comparison, or 0 if `compare` did not write it.
    `ambiguous` is None unless the letters were read as IUPAC codes, as minimap2 also reads them.
    """

    x: Place
    y: Place
    strand: str
    score: float | None
    segment: int
    first_run: int
    last_run: int
    block: int = 0
    matches: int = 0
    ambiguous: int | None = None


class Saved(NamedTuple):
    """An alignment's lines, and the runs of both. `has_more` says that others follow it."""

    lines: list[PafLine]
    runs: Runs
    has_more: bool


@dataclass
class _Path:
    """The runs of one alignment. Beyond `room` they are only counted."""

    room: float
    kept: "array[int]" = field(default_factory=lambda: array("I"))
    count: int = 0

    def add(self, runs: Runs) -> None:
        self.count += len(runs)
        if self.count <= self.room:
            self.kept.frombytes(runs.tobytes())

    def cut(self, count: int) -> None:
        self.count = count
        del self.kept[count:]


class _PathReader:
    """Takes one line's path from whichever comes first of `cs` and a `cg` without M."""

    def __init__(self, path: _Path) -> None:
        self._path, self._first_run = path, path.count
        self.tag: bytes | None = None
        self.totals = np.zeros(4, np.int64)
        self._cs, self._has_m = cs_tag.Parser(), False

    def take(self, field: bytes) -> bytes:
        """Reads the runs in a field, or in as much of it as has come.

        Returns what is left of a field, to which the rest of its text will be added.
        """
        tag, text = field[: len(_CS_TAG)], field[len(_CS_TAG) :].rstrip()
        if tag not in (_CIGAR_TAG, _CS_TAG):
            return field
        if self.tag not in (None, tag) or (tag == _CIGAR_TAG and self._has_m):
            return tag
        self.tag = tag
        if tag == _CS_TAG:
            self._add(run_codes.from_pairs(self._cs.feed(text)))
            return tag
        if b"M" in text:
            self._path.cut(self._first_run)
            self.tag, self.totals[:], self._has_m = None, 0, True
            return tag
        whole_runs = text.rstrip(b"0123456789")
        self._add(run_codes.from_cigar(decoded(whole_runs)))
        return tag + text[len(whole_runs) :]

    def finish(self) -> None:
        self._add(run_codes.from_pairs(self._cs.feed(b"", is_last=True)))
        if self._has_m and self.tag is None:
            raise InputError(
                "the CIGAR has M, which may be a match or a mismatch: "
                "with minimap2, add --eqx or --cs"
            )

    def _add(self, runs: Runs) -> None:
        self._path.add(runs)
        self.totals += run_codes.totals(runs)


def iter_saved(source: str, budget: Budget) -> Generator[Saved, None, None]:
    """The alignments of a file, which must have one. Call `require_room` on one before using it."""
    room = math.inf if budget.limit is None else (budget.limit - budget.spent) // 4
    with open_blocks(source, ReadingMemory(budget)) as blocks:
        scanner = Scanner(blocks, source_name(source))
        if not (has_more := scanner.find_content()):
            raise InputError(f"expected alignment 1 in {scanner.name}, which has none: {_ADVICE}")
        while has_more:
            lines = _alignment(scanner, path := _Path(room))
            has_more = scanner.find_content()
            yield Saved(lines, np.frombuffer(path.kept, np.uint32), has_more)


def read_saved(source: str, number: int, budget: Budget, work: int = 0) -> Saved:
    """The alignment at that place in the file, counted from 1. `work` is as for `require_room`."""
    with closing(iter_saved(source, budget)) as alignments:
        for found in range(1, number):
            if not next(alignments).has_more:
                raise InputError(
                    f"expected alignment {number} in {source_name(source)}, which has only "
                    f"{found}: choose a lower --number"
                )
        return require_room(next(alignments), budget, work)


def require_room(saved: Saved, budget: Budget, work: int) -> Saved:
    """Refuses an alignment whose runs did not fit.

    `work` is what the caller will need for each letter of the two sequences, so that one refusal
    can name a budget for everything.
    """
    letters = saved.lines[0].x.length + saved.lines[0].y.length
    reading = BUFFER_BYTES + work * letters if work else 0
    budget.require(4 * saved.lines[-1].last_run + reading, "this saved alignment")
    return saved


def _alignment(scanner: Scanner, path: _Path) -> list[PafLine]:
    first = _line(scanner, path)
    if first.segment != 1 or not scanner.find_content():
        return [first]
    second = _line(scanner, path)
    same = first.x[:2] == second.x[:2] and first.y[:2] == second.y[:2]
    low, high = (first.y, second.y) if first.strand == "-" else (second.y, first.y)
    if (circle := first.x.length) == first.x.end and high.end == low.start and not second.x.start:
        second = second._replace(x=second.x._replace(start=circle, end=circle + second.x.end))
    passes_origin = second.x.end > circle or low.end <= high.start
    joins = first.x.end == second.x.start and first.strand == second.strand
    if not (second.segment == 2 and same and joins and passes_origin):
        raise scanner.error(
            "the line before is half of an alignment, and this is not the rest: "
            "use the file as hirsch wrote it"
        )
    return [first, second]


def _line(scanner: Scanner, path: _Path) -> PafLine:
    first_run = path.count
    fields, totals = _fields(scanner, path)
    tags = {tag[:2]: tag[5:] for tag in fields[_COLUMNS:]}
    try:
        y, x = _place(fields[:4], tags.get("yc")), _place(fields[5:9], tags.get("xc"))
        score = float(tags["sc"]) if "sc" in tags else int(tags["AS"]) if "AS" in tags else None
        segment, block = int(tags.get("sg", 0)), int(tags.get("bk", 0))
        line = PafLine(x, y, fields[4], score, segment, first_run, path.count, block)
        if len(fields) < _COLUMNS or line.strand not in ("+", "-"):
            raise ValueError
        ambiguous = int(tags["nn"]) if "nn" in tags else None
        line = line._replace(matches=int(fields[9]), ambiguous=ambiguous)
    except ValueError:
        raise scanner.error(f"this is not a line of PAF: {_ADVICE}") from None
    if not tags.keys() & {"cg", "cs"}:
        raise scanner.error(f"there is no cg tag, which holds the path: {_ADVICE}")
    if letters_in(totals) != (x.end - x.start, y.end - y.start):
        raise scanner.error("the CIGAR does not fit the positions. Is the file cut off?")
    return line


def _place(fields: list[str], checksum: str | None) -> Place:
    name, length, start, end = fields
    if not 0 <= int(start) <= int(end) <= int(length) < 1 << 48:
        raise ValueError
    return Place(name, int(length), int(start), int(end), checksum)


def _fields(scanner: Scanner, path: _Path) -> tuple[list[str], list[int]]:
    """The fields of a line, and its columns of each kind. The runs themselves go into `path`."""
    fields, reader = [b""], _PathReader(path)
    for starts_field, text in _field_pieces(scanner):
        if starts_field and len(fields) < _MOST_FIELDS:
            fields.append(b"")
        fields[-1] += text
        if len(fields) > _COLUMNS:
            with _naming_the_line(scanner):
                fields[-1] = reader.take(fields[-1])
        fields[-1] = fields[-1][:WHOLE_LINE]
    with _naming_the_line(scanner):
        reader.finish()
    return [decoded(text) for text in fields], reader.totals.tolist()


def _field_pieces(scanner: Scanner) -> Iterator[tuple[bool, bytes]]:
    for piece in scanner.next_line():
        for number, text in enumerate(piece.split(b"\t")):
            yield number > 0, text


@contextmanager
def _naming_the_line(scanner: Scanner) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise scanner.error(str(error)) from None
