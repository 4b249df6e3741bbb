"""A file or pipe as blocks of UTF-8 with LF line ends, however it was packed and encoded."""

import codecs
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, TypeAlias

from hirsch.errors import InputError
from hirsch.names import printable
from hirsch.reading import binary, compression
from hirsch.reading.memory import ReadingMemory

Source: TypeAlias = str | os.PathLike[str]

STDIN = "-"

_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){2}": "utf-16-le",
    rb"(\0[\t-~]){2}": "utf-16-be",
}

_NOT_TEXT = {
    rb"PK\x03\x04": "a zip archive or an Office document: unzip it, or save it as plain text",
    rb"BAM\x01|CRAM[\x01-\x04]": "a BAM or CRAM file: convert it with `samtools fasta`",
    rb"(?s).{257}ustar[\0 ]": "a tar archive: unpack it first",
    rb"\x1f\x8b": "compressed twice: unpack it once",
    rb"%PDF-|\{\\rtf": "a formatted document: save it as plain text",
}

#: What word processors and web pages add unseen. Joined files hold a byte-order mark each.
_UNSEEN = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u3000": " "}


def source_name(source: Source) -> str:
    """What messages call a source."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the path of a file, and got {type(source).__name__}")
    return "standard input" if source == STDIN else shown(os.fsdecode(source))


def check_two_at_most(sources: Sequence[Source]) -> None:
    if len(sources) > 2:
        raise InputError(f"{len(sources)} files were given: give two, or one with both sequences")
    if list(sources) == [STDIN, STDIN]:
        raise InputError("standard input can be read only once: give '-' alone for both sequences")


def shown(text: str, longest: int = 200) -> str:
    """Text from outside, made safe and short enough for a message."""
    return printable(text if len(text) <= longest else text[:longest] + "...")


def decoded(text: bytes | bytearray) -> str:
    """A name or a line, in UTF-8 if it can be and else in Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


@contextmanager
def open_blocks(source: Source, memory: ReadingMemory) -> Iterator[Iterator[bytes]]:
    """The content of a source, unpacked and in UTF-8, in blocks.

    No block is empty or splits a character. Bytes that are not UTF-8 pass unchanged.
    """
    name = source_name(source)
    with ExitStack() as stack:
        try:
            file = _stdin() if source == STDIN else stack.enter_context(open(source, "rb", 0))
        except (OSError, ValueError) as error:
            raise _unreadable(name, error) from None
        blocks = compression.unpacked(_raw_blocks(file, name), name, memory)
        if not _is_regular(file):
            blocks = _piped(blocks, name, memory)
        yield _as_utf8(binary.as_text(blocks, name, memory), name)


def stdin_is_idle() -> bool:
    """Whether nothing was sent to standard input: it is closed, a terminal, or an empty file."""
    try:
        status = os.fstat(_stdin().fileno())
    except (OSError, ValueError):
        return True
    return stat.S_ISCHR(status.st_mode) or (stat.S_ISREG(status.st_mode) and not status.st_size)


def _stdin() -> IO[bytes]:
    if sys.stdin is None:
        raise ValueError("it is closed")
    return getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


def _is_regular(file: IO[bytes]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False


def _unreadable(name: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or str(error)
    advice = ""
    is_missing = getattr(error, "errno", None) in (errno.ENOENT, errno.ENAMETOOLONG)
    if is_missing and re.fullmatch(r"[A-Za-z]+(\.\.\.)?", name):
        advice = ". To give the letters themselves, use --text"
    return InputError(f"cannot read {name}: {reason.lower()}{advice}")


def _raw_blocks(file: IO[bytes], name: str) -> Iterator[bytes]:
    try:
        while (block := file.read(compression.BLOCK)) != b"":
            if block is None:  # a non-blocking pipe has nothing yet, which is not its end
                import select

                select.select([file], [], [])
            else:
                yield block
    except OSError as error:
        raise _unreadable(name, error) from None


def _piped(blocks: Iterator[bytes], name: str, memory: ReadingMemory) -> Iterator[bytes]:
    for block in blocks:
        memory.piped(len(block), name)
        yield block


def _as_utf8(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    head = compression.topped_up(b"", blocks, 512)
    for magic, kind in _NOT_TEXT.items():
        if re.match(magic, head):
            raise InputError(f"{name} is {kind}")
    wide = next((code for mark, code in _WIDE_ENCODINGS.items() if re.match(mark, head)), None)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")("strict" if wide else "surrogateescape")
    lines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for block in chain([head], blocks, [b""]):
        try:
            text = lines.decode(block, final=not block)
        except UnicodeError:
            raise InputError(f"{name} is cut off or damaged, as it is not valid {wide}") from None
        if not text.isascii():
            for unseen, plain in _UNSEEN.items():
                text = text.replace(unseen, plain)
        if text:
            yield text.encode(errors="surrogateescape")
