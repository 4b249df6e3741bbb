"""Gathers a record's letters into one buffer, as far as the budget allows."""

import sys

from hirsch.budget import KIB, MIB
from hirsch.errors import InputError
from hirsch.formats.reading.allowance import Allowance
from hirsch.formats.reading.region import Span
from hirsch.formats.reading.source import shown
from hirsch.sequence import LONGEST, Record

#: Letters beyond ASCII end in a str: up to four bytes each, and a narrower draft while decoding.
_STR_BYTES = 6

_LONG = 512 * KIB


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
                f"{shown(self.name)} has over {LONGEST:,} letters, which is the limit: "
                "choose a region of it"
            )
        data = piece.encode() if isinstance(piece, str) else piece
        self._allowance.hold(len(data) + (0 if self._is_ascii else _STR_BYTES * len(piece)))
        if self._allowance.exceeded:
            return
        self._data += data
        if len(self._data) - len(data) < _LONG <= len(self._data):
            _move_to_own_pages(self._data)

    def record(self) -> Record:
        letters = self._data if self._is_ascii else self._data.decode()
        before = self.span.start
        return Record(self.name, letters, before=before, after=self.length - before - self.kept)


def _move_to_own_pages(buffer: bytearray) -> None:
    """Makes sure that the buffer grows by remapping, and never by copying.

    Once a large block has been freed, such as an xz window, glibc keeps blocks of up to 32 MiB in
    its heap, where growing one copies it. A block that was once larger stays out of the heap. Only
    the C API can enlarge a bytearray without touching the new pages.
    """
    if sys.platform == "linux" and sys.implementation.name == "cpython":
        import ctypes

        size, larger = len(buffer), len(buffer) + 32 * MIB
        ctypes.pythonapi.PyByteArray_Resize(ctypes.py_object(buffer), ctypes.c_ssize_t(larger))
        del buffer[size:]
