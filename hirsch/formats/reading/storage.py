"""Gathers a record's letters into one buffer, as far as the budget allows."""

from hirsch.errors import InputError
from hirsch.formats.reading.allowance import Allowance
from hirsch.formats.reading.region import Span
from hirsch.formats.reading.source import printable
from hirsch.sequence import LONGEST, Record

#: Letters beyond ASCII end in a str: up to four bytes each, and a narrower draft while decoding.
_STR_BYTES = 6


class Store:
    """Keeps one span of a record. The buffer grows in place, so there is never a second copy."""

    __slots__ = ("_allowance", "_data", "_is_ascii", "kept", "length", "name", "span")

    def __init__(self, name: str, span: Span, allowance: Allowance) -> None:
        self.name = name
        self.span = span
        #: The letters seen, and how many of them lie in the span.
        self.length = self.kept = 0
        self._allowance = allowance
        self._data = allowance.new_buffer()
        self._is_ascii = True

    def add(self, piece: bytes | str) -> None:
        start, end = self.span
        seen = self.length
        self.length += len(piece)
        if start > seen or end is not None:
            piece = piece[max(start - seen, 0) : None if end is None else max(end - seen, 0)]
        if self._is_ascii and isinstance(piece, str) and not piece.isascii():
            self._is_ascii = False
            self._allowance.hold(_STR_BYTES * self.kept)
        self.kept += len(piece)
        if self.kept > LONGEST:
            raise InputError(
                f"{printable(self.name)} has over {LONGEST:,} letters, which is the limit: "
                "choose a region of it"
            )
        data = piece.encode() if isinstance(piece, str) else piece
        self._allowance.hold(len(data) + (0 if self._is_ascii else _STR_BYTES * len(piece)))
        if not self._allowance.exceeded:
            self._data += data

    def record(self) -> Record:
        letters = self._data if self._is_ascii else self._data.decode()
        before = self.span.start
        return Record(self.name, letters, before=before, after=self.length - before - self.kept)
