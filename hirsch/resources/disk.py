"""Files and tables on disk whose failures name the place that is at fault."""

import errno
import io
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

from hirsch.errors import InputError

if TYPE_CHECKING:
    import sqlite3

#: Makes a context that turns the errors of one file into a clear one.
Blame: TypeAlias = Callable[[], AbstractContextManager[None]]

_seeking = threading.Lock()


class BlamedFile(io.FileIO):
    """A file whose failed writes are reported by `blame`, whichever others are open at the time."""

    def __init__(self, file: str | int, mode: str, blame: Blame) -> None:
        super().__init__(file, mode)
        self._blame = blame

    def write(self, data: Any, /) -> int:
        with self._blame():
            return super().write(data)


def temporary_file() -> BinaryIO:
    """An empty file with no name, to write and read."""
    import tempfile  # here, so that commands which need no such file start sooner

    with _blaming_temporary_folder(), tempfile.TemporaryFile(buffering=0) as file:
        return io.BufferedRandom(BlamedFile(os.dup(file.fileno()), "r+", _blaming_temporary_folder))


def read_at(file: BinaryIO, start: int, end: int) -> bytes:
    """These bytes of a file that has been flushed. Several threads may read it at once."""
    if hasattr(os, "pread"):
        return os.pread(file.fileno(), end - start, start)
    with _seeking:
        file.seek(start)
        return file.read(end - start)


@contextmanager
def temporary_database(schema: str) -> Iterator["sqlite3.Connection"]:
    """A database that sorts on disk, and holds little in memory."""
    import sqlite3

    try:
        with closing(sqlite3.connect("")) as database:
            database.executescript(f"PRAGMA cache_size = -256; PRAGMA journal_mode = OFF; {schema}")
            yield database
    except sqlite3.OperationalError as error:
        # SQLite chooses its folder by rules of its own.
        folder = os.environ.get("SQLITE_TMPDIR") or os.environ.get("TMPDIR") or "/var/tmp"
        raise _no_room(folder, str(error)) from None


@contextmanager
def _blaming_temporary_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOMEM, errno.EMFILE):  # no fault of the folder
            raise
        from tempfile import tempdir

        raise _no_room(tempdir or "any folder", error.strerror or str(error)) from None


def _no_room(folder: str, cause: str) -> InputError:
    return InputError(
        f"cannot keep temporary files in {folder}: {cause}. Set TMPDIR to a folder with room"
    )
