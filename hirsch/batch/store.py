"""The records of one input, kept on disk so that only the pairs at work take memory."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hirsch.batch.repeats import Repeats
from hirsch.errors import InputError
from hirsch.names import are_plain
from hirsch.resources.disk import temporary_database, temporary_file
from hirsch.sequence import FileRecord, ManyRecords, Record, qualities_of, whole_records

#: A row of the index: where a record's name and its data end, the bytes that its letters take
#: (the rest of the data is qualities), and their number.
_NAME_END, _DATA_END, _SIZE, _LENGTH = range(4)
_ROW_BYTES = 32

_ROWS_AT_ONCE = 1024

#: It ends each name, and UTF-8 has no such byte.
_END_OF_NAME = b"\xff"


class Store:
    """The records of one input, kept on disk and read back by their numbers.

    Names lie end to end in one temporary file, letters and qualities in a second, and their
    places in a third. Short records are written and read many at a time.

    The input is read once, so it may be a pipe, and all of it is checked before any work.
    Names must differ as `spell` writes them. Only a job that may be resumed needs to be `digested`.
    """

    def __init__(
        self,
        records: Iterable[Record | ManyRecords],
        source: str,
        spell: Callable[[str], str] = str,
        *,
        digested: bool = True,
    ) -> None:
        self.source, self._spell, self._is_digested = source, spell, digested
        self._count = self.longest = self.most_qualities = 0
        #: Whether `spell` changes any name.
        self.renames = False
        self._digest, self._qualities = hashlib.sha256(), hashlib.sha256()
        with ExitStack() as files, temporary_database(Repeats.SCHEMA) as table:
            repeats = Repeats(table)
            self._names, self._data, self._index = (
                files.enter_context(temporary_file()) for _ in range(3)
            )
            self._index.write(bytes(_ROW_BYTES))
            for some in records:
                self._add(some, repeats)
                del some  # before the next is read
            for file in self._names, self._data, self._index:
                file.flush()
            for suspect in repeats.found():
                self._refuse_repeat(suspect)
            self.close = files.pop_all().close

    def __len__(self) -> int:
        return self._count

    @property
    def digest(self) -> str:
        """The SHA-256 of the names and letters. Resume files hold it, so it must not change."""
        return self._digest.hexdigest()

    def digest_of_qualities(self) -> str:
        return self._qualities.hexdigest()

    def lengths(self, start: int = 0) -> Iterator[int]:
        """The lengths of the records from number `start` on."""
        return chain.from_iterable(rows[1:, _LENGTH].tolist() for rows in self._pages(start))

    def names(self) -> Iterator[str]:
        return chain.from_iterable(map(self._names_in, self._pages(0)))

    def load(self, numbers: range) -> list[Record]:
        rows = self._rows(numbers.start, numbers.stop)
        names, starts, sizes = self._names_in(rows), rows[:-1, _DATA_END], rows[1:, _SIZE]
        ends, first = rows[1:, _DATA_END], int(rows[0, _DATA_END])
        is_plain = (sizes == rows[1:, _LENGTH]) & (sizes == ends - starts)
        if is_plain.all() and sizes.max(initial=0) < 1 << 15:
            data = self.read(first, int(rows[-1, _DATA_END]))
            spans = zip((starts - first).tolist(), (ends - first).tolist(), strict=True)
            return whole_records(names, [data[start:end] for start, end in spans])
        return list(map(self._record, names, starts.tolist(), rows[1:].tolist()))

    def read(self, start: int, end: int) -> bytes:
        """Part of the letters laid end to end, where all are ASCII and none has qualities."""
        return _read(self._data, start, end)

    def _record(self, name: str, start: int, row: list[int]) -> Record:
        data = self.read(start, start + row[_SIZE])
        letters = data if len(data) == row[_LENGTH] else _decode(data)
        if qualities := self.read(start + len(data), row[_DATA_END]):
            return FileRecord(name, letters, qualities=qualities)
        return Record(name, letters)

    def _rows(self, start: int, stop: int) -> NDArray[np.int64]:
        """The rows of these records, after that of the record before them."""
        data = _read(self._index, start * _ROW_BYTES, (stop + 1) * _ROW_BYTES)
        return np.frombuffer(data, np.int64).reshape(-1, 4)

    def _pages(self, start: int) -> Iterator[NDArray[np.int64]]:
        firsts = range(start, self._count, _ROWS_AT_ONCE)
        return (self._rows(first, first + _ROWS_AT_ONCE) for first in firsts)

    def _names_in(self, rows: NDArray[np.int64]) -> list[str]:
        names = _read(self._names, int(rows[0, _NAME_END]), int(rows[-1, _NAME_END]))
        if names.translate(None, _END_OF_NAME).isascii():
            return names.decode("latin-1").split(_END_OF_NAME.decode("latin-1"))[:-1]
        return list(map(_decode, names.split(_END_OF_NAME)[:-1]))

    def _add(self, some: Record | ManyRecords, repeats: Repeats) -> None:
        if isinstance(some, Record):
            letters, lengths = some.letters, [len(some)]
            data: Any = letters if isinstance(letters, bytes | bytearray) else _encode(str(some))
            some = ManyRecords([some.name], [data], [qualities_of(some)])
        else:
            lengths = list(map(len, some.letters))
        names = [name.encode("utf-8", "surrogatepass") for name in some.names]
        name_sizes, sizes = list(map(len, names)), list(map(len, some.letters))
        rows = np.array([name_sizes, sizes, sizes, lengths], np.int64)
        rows[_NAME_END] += len(_END_OF_NAME)
        pieces = list(some.letters)
        if any(some.qualities):
            pieces = list(chain.from_iterable(zip(some.letters, some.qualities, strict=True)))
            rows[_DATA_END] += (counts := list(map(len, some.qualities)))
            self.most_qualities = max(self.most_qualities, *counts)
            self._qualities.update(b"".join(some.qualities))
        rows[:2] = rows[:2].cumsum(axis=1)
        rows[_NAME_END] += self._names.tell()
        rows[_DATA_END] += self._data.tell()
        self._index.write(rows.T.tobytes())
        self._names.write(_END_OF_NAME.join([*names, b""]))
        heads = map(b"%d %d\n%b".__mod__, zip(name_sizes, sizes, names, strict=True))
        digested = chain.from_iterable(zip(heads, some.letters, strict=True))
        is_many = len(names) > 1  # one record may be long, and is not copied
        self._data.writelines([b"".join(pieces)] if is_many else pieces)
        if self._is_digested:
            for piece in [b"".join(digested)] if is_many else digested:
                self._digest.update(piece)
        spelled = some.names if are_plain(some.names) else list(map(self._spell, some.names))
        repeats.add(spelled)
        self.renames |= spelled != some.names
        self.longest = max(self.longest, *lengths)
        self._count += len(names)

    def _refuse_repeat(self, suspect: int) -> None:
        """Raises if two names with this hash are equal. Different names may share one by chance."""
        seen: dict[str, tuple[int, str]] = {}
        for number, name in enumerate(self.names(), 1):
            if hash(spelled := self._spell(name)) != suspect:
                continue
            first, other = seen.setdefault(spelled, (number, name))
            if first != number:
                clash = "named" if other == name else "written in this format as"
                raise InputError(
                    f"{self.source}: records {first:,} and {number:,} are both {clash} "
                    f"{spelled!r}, and their results could not be told apart: rename one"
                )


def _read(file: IO[bytes], start: int, end: int) -> bytes:
    file.seek(start)
    return file.read(end - start)


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def _decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogatepass")
