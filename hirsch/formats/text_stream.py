"""Text on its way into a file: UTF-8 with LF, and compressed if the file's name says so."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, TextIO

from hirsch.formats import bgzf

GZIP_ENDINGS = (".gz", ".bgz")


def is_gzip(path: str) -> bool:
    return path.lower().endswith(GZIP_ENDINGS)


@contextmanager
def text_into(file: BinaryIO, path: str) -> Iterator[TextIO]:
    """A text stream into `file`, compressed if `path` ends in .gz.

    Leaves `file` open. A compressed stream is marked as whole only if the block ends well.
    """
    inner: Any = bgzf.BgzfWriter(file) if is_gzip(path) else _Borrowed(file)
    with io.TextIOWrapper(inner, "utf-8", "backslashreplace", "\n") as text:
        yield text
    if is_gzip(path):
        file.write(bgzf.END)


class _Borrowed(io.BufferedIOBase):
    """Writes to `file`, and leaves it open when it is closed itself."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._file.isatty()

    def write(self, data: Any, /) -> int:
        return self._file.write(data)

    def flush(self) -> None:
        self._file.flush()
