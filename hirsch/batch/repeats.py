"""Finds repeats among more names than memory could hold."""

import sqlite3
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

_HELD = 1 << 14

#: Hashes are filed by their top bits, and one file at a time is searched.
_FILES = 256
_EDGES = (np.arange(1, _FILES, dtype=np.int64) - _FILES // 2) << 56


class Repeats:
    """Finds names that may occur twice, by keeping the hash of each in a temporary table."""

    SCHEMA = "CREATE TABLE hashes (file, data); CREATE INDEX by_file ON hashes (file)"

    def __init__(self, table: sqlite3.Connection) -> None:
        self._held, self._table = array("q"), table
        self._has_filed = False

    def add(self, names: Iterable[str]) -> None:
        self._held.extend(map(hash, names))
        if len(self._held) >= _HELD:
            self._file()

    def found(self) -> Iterator[int]:
        """Each hash that was added more than once."""
        if not self._has_filed:
            yield from _repeated(self._held.tobytes())
            return
        self._file()
        for file in range(_FILES):
            rows = self._table.execute("SELECT data FROM hashes WHERE file = ?", (file,))
            yield from _repeated(b"".join(data for (data,) in rows))

    def _file(self) -> None:
        hashes = np.sort(self._held)
        files = map(np.ndarray.tobytes, np.split(hashes, hashes.searchsorted(_EDGES)))
        self._table.executemany("INSERT INTO hashes VALUES (?, ?)", enumerate(files))
        self._held, self._has_filed = array("q"), True


def _repeated(data: bytes) -> Iterator[int]:
    hashes = np.sort(np.frombuffer(data, np.int64))
    return map(int, hashes[1:][hashes[1:] == hashes[:-1]])
