"""Checks the records of a genome as they are read, and writes their letters end to end."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple

from hirsch.comparing.coverage import Coverage
from hirsch.errors import BudgetError, InputError
from hirsch.kernels import kernel
from hirsch.reading.scanner import Entry
from hirsch.reading.storage import check_qualities
from hirsch.resources.budget import Budget
from hirsch.sequence import LONGEST, Record, as_bytes, as_text, first_non_nucleotide, qualities_of

#: The index of x holds a position in this many bits.
POSITION_BITS = 32

#: What a genome holds for each record, beside the letters of its name.
RECORD_BYTES = 360

#: So many N in a row stand for a stretch whose length is not known either.
_SCAFFOLD_GAP = 10

_RUN_OF_N = re.compile(rb"[Nn]+")

_PIECE = 1 << 16


class Size(NamedTuple):
    """What the memory of a comparison depends on. `longest` is the letters of one record."""

    letters: int = 0
    longest: int = 0
    records: int = 0


class ManyRecordsError(BudgetError):
    """The budget has no room for the names and places of a genome's records."""

    size: Size


class Contents:
    """What is kept in memory of the records that `store` has written.

    `source` names the genome in errors. Qualities go into a file of their own, if there is one, at
    the positions of their letters.
    """

    def __init__(self, source: str, letters: BinaryIO, qualities: BinaryIO | None) -> None:
        self._source, self._letters, self._qualities = source, letters, qualities
        self.size = Size()
        self.lengths: dict[str, int] = {}
        self.with_qualities: set[str] = set()
        #: The runs of N.
        self.unknown = Coverage()
        self._last_n = 0, 0

    def store(
        self, records: Iterable[Record | Entry], budget: Budget, report: Callable[[int], object]
    ) -> None:
        """Writes the records' letters to the file.

        `report` hears how many letters have been read.
        """
        held = 0
        for record in records:
            start = self.size.letters
            entry = self._as_entry(record) if isinstance(record, Record) else record
            for piece in entry.pieces:
                self._add(entry.name, piece, self.size.letters - start)
                report(self.size.letters)
            if not (length := self.size.letters - start):
                raise self._error(entry.name, "has no letters: remove it")
            self.size = Size(start + length, max(self.size.longest, length), self.size.records + 1)
            # Over the budget they are only counted, so that the refusal can name one for all.
            if budget.allows(held := held + RECORD_BYTES + len(entry.name)):
                self._list(entry, start)
        if not self.size.records:
            raise InputError(f"{self._source} holds no records: give at least one")
        if not budget.allows(held):
            refusal = budget.refusal(held, f"the {self.size.records:,} records of {self._source}")
            error = ManyRecordsError(str(refusal), refusal.needed)
            error.size = self.size
            raise error

    def _as_entry(self, record: Record) -> Entry:
        if isinstance(record.letters, tuple):
            raise self._error(record.name, "is a list of tokens: compare takes only DNA or RNA")
        letters: Any = record.letters
        pieces = (letters[at : at + _PIECE] for at in range(0, len(letters), _PIECE))
        return Entry(record.name, 0, pieces, filter(None, [qualities_of(record)]))

    def _add(self, name: str, piece: bytes | str, before: int) -> None:
        """`before` letters of its record come before the piece."""
        letters, start = as_bytes(piece), self.size.letters
        has_others = kernel().census(letters)[0] < len(letters)
        if has_others and (odd := first_non_nucleotide(letters)) is not None:
            raise self._error(
                name,
                f"has {as_text(piece[odd : odd + 1])!r} at letter {before + odd + 1:,}, but "
                "compare takes only DNA or RNA: for proteins use search or batch",
            )
        if before + len(letters) > LONGEST:
            raise self._error(name, f"has over {LONGEST:,} letters, which is the limit: split it")
        if start + len(letters) >> POSITION_BITS:
            raise InputError(
                f"{self._source} has over {(1 << POSITION_BITS) - 1:,} letters, which is the "
                "limit: compare some of its records at a time"
            )
        for first, last in _runs_of_n(letters) if has_others else ():
            goes_on = before and start + first == self._last_n[1]
            self._last_n = self._last_n[0] if goes_on else start + first, start + last
            if self._last_n[1] - self._last_n[0] >= _SCAFFOLD_GAP:
                self.unknown.add(*self._last_n)
        self._letters.write(letters)
        self.size = self.size._replace(letters=start + len(letters))

    def _list(self, entry: Entry, start: int) -> None:
        if entry.name in self.lengths:
            raise InputError(
                f"{self._source}: records {[*self.lengths].index(entry.name) + 1:,} and "
                f"{self.size.records:,} are both named {entry.name!r}, and their results could not "
                "be told apart: rename one"
            )
        self.lengths[entry.name] = self.size.letters - start
        if self._qualities is None:
            return
        for piece in entry.qualities:
            check_qualities(piece, entry.name)
            self.with_qualities.add(entry.name)
            self._qualities.seek(start)
            start += self._qualities.write(piece)

    def _error(self, name: str, fault: str) -> InputError:
        return InputError(f"{self._source}: record {name!r} {fault}")


def _runs_of_n(letters: bytes | bytearray) -> Iterator[tuple[int, int]]:
    # A search for one letter is many times as quick as one for a pattern.
    if firsts := [at for letter in b"Nn" if (at := letters.find(letter)) >= 0]:
        yield from (run.span() for run in _RUN_OF_N.finditer(letters, min(firsts)))
