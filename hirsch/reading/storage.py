"""Gathers a record's letters into one buffer, as far as the budget allows."""

from io import BytesIO
from typing import NamedTuple

from hirsch.errors import InputError
from hirsch.reading.memory import ReadingMemory
from hirsch.reading.region import Span
from hirsch.reading.scanner import Entry
from hirsch.reading.source import shown
from hirsch.resources.budget import KIB, MIB
from hirsch.sequence import LONGEST, FileRecord, Record

#: Letters beyond ASCII end in a str: up to four bytes each, and a narrower draft while decoding.
_STR_BYTES = 6

_LONG = 512 * KIB
_QUALITIES = bytes(range(ord("!"), ord("~") + 1))


class Extras(NamedTuple):
    """What to keep besides the letters: the `qualities` of y, and a `flank` so long before x."""

    qualities: bool = False
    flank: int = 0


NO_EXTRAS = Extras()


class Store:
    """Keeps one span of a record, as immutable bytes of which no second copy is ever made."""

    def __init__(
        self, name: str, span: Span, memory: ReadingMemory, extras: Extras = NO_EXTRAS
    ) -> None:
        self.name = name
        self.span = span
        #: The letters seen, and how many of them lie in the span.
        self.length = self.kept = 0
        self._memory, self._extras = memory, extras
        self._letters = memory.new_buffer()
        self._qualities = memory.new_buffer() if extras.qualities else None
        self._qualities_seen = 0
        self._flank = b""
        self._is_ascii = True

    def record(self) -> Record:
        data = self._letters.getvalue()  # the buffer itself, cut to size
        letters = data if self._is_ascii else data.decode()
        before = self.span.start
        after = self.length - before - self.kept
        qualities = self._qualities.getvalue() if self._qualities else b""
        if not (qualities or self._flank):
            return Record(self.name, letters, before=before, after=after)
        return FileRecord(
            self.name, letters, before=before, after=after, qualities=qualities, flank=self._flank
        )

    def _add_letters(self, piece: bytes | str) -> None:
        seen = self.length
        self.length += len(piece)
        if self._extras.flank and seen < self.span.start:
            self._add_flank(piece[: self.span.start - seen])
        piece = piece[self._in_span(seen)]
        if self._is_ascii and isinstance(piece, str) and not piece.isascii():
            self._is_ascii = False
            self._memory.hold(_STR_BYTES * self.kept)
        self.kept += len(piece)
        if self.kept > LONGEST:
            raise InputError(
                f"{shown(self.name)} has over {LONGEST:,} letters, which is the limit: "
                "choose a region of it"
            )
        if not self._is_ascii:
            self._memory.hold(_STR_BYTES * len(piece))
        self._append(self._letters, piece.encode() if isinstance(piece, str) else piece)

    def _add_flank(self, piece: bytes | str) -> None:
        data = piece.encode("ascii", "replace") if isinstance(piece, str) else piece
        self._flank = (self._flank + data)[-self._extras.flank :]

    def _add_qualities(self, piece: bytes) -> None:
        if self._qualities is None:
            return
        check_qualities(piece, self.name)
        self._append(self._qualities, piece[self._in_span(self._qualities_seen)])
        self._qualities_seen += len(piece)

    def _in_span(self, seen: int) -> slice:
        """The part of a piece that lies in the span, where `seen` letters came before it."""
        start, end = self.span
        return slice(max(start - seen, 0), None if end is None else max(end - seen, 0))

    def _append(self, buffer: BytesIO, data: bytes) -> None:
        self._memory.hold(len(data))
        if self._memory.exceeded:
            return
        if buffer.tell() < _LONG <= buffer.tell() + len(data):
            _move_to_own_pages(buffer)
        buffer.write(data)


def check_qualities(piece: bytes, name: str) -> None:
    if piece.translate(None, _QUALITIES):
        raise InputError(
            f"the qualities of {shown(name)} hold a character outside '!' to '~': "
            "fix the FASTQ file, or convert it to FASTA"
        )


def fill(stores: list[Store], entry: Entry) -> int:
    """Reads the entry into each of the stores, which may be none. Returns its length."""
    length = 0
    for piece in entry.pieces:
        length += len(piece)
        for store in stores:
            store._add_letters(piece)
    for qualities in entry.qualities:
        for store in stores:
            store._add_qualities(qualities)
    return length


def _move_to_own_pages(buffer: BytesIO) -> None:
    """Makes sure that the buffer grows by remapping, and never by copying.

    Once a large block has been freed, such as an xz window, glibc keeps blocks of up to 32 MiB in
    its heap, where growing one copies it. A block that was once larger stays out of the heap, and
    its untouched pages take no memory.
    """
    data = buffer.getvalue()
    BytesIO.__init__(buffer, bytes(33 * MIB))
    buffer.write(data)
    buffer.truncate()
