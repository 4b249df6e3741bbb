"""A cursor over text that knows its line number, and never holds a long line whole."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from hirsch.errors import InputError
from hirsch.kernels import kernel
from hirsch.reading.compression import topped_up
from hirsch.resources.budget import KIB
from hirsch.sequence import ManyRecords

#: Lines up to this long are never split between pieces.
WHOLE_LINE = 4 * KIB

#: The indent is bounded, so that what follows it lies within a whole line.
LINE_START = rb"\n[ \t]{0,1000}+"
LINE_END = re.compile(rb"\n")

GAP_SIGNS = b"-.~"

_MATCHED_AT_ONCE = 32 * KIB
_LONGEST_HEADER = 256 * KIB
_CONTENT = re.compile(LINE_START + rb"[^ \t\n]")
_COMMENT = re.compile(LINE_START + rb"[;#]")


class Entry(NamedTuple):
    """A record as it is read. Its pieces must be used up before the next entry is asked for.

    A piece is bytes where its letters are ASCII, and otherwise str. A short, tidy record comes as
    a tuple of one piece of bytes, which was within the scanner's buffer and needs no gathering.
    The `qualities` of FASTQ may be taken after the pieces, or left. After a tidy record,
    `take_more` takes many of the tidy ones that follow at once; they then get no entries.
    """

    name: str
    line: int
    pieces: Iterable[bytes | str]
    qualities: Iterable[bytes] = ()
    take_more: Callable[[], ManyRecords | None] | None = None


class Scanner:
    """Walks through text that comes in blocks, and counts its lines.

    Every line is taken to *begin* with its LF, so `\\n>` finds a header, even the first.
    """

    def __init__(self, blocks: Iterator[bytes], name: str, ungap: bool = False) -> None:
        self.name = name
        #: The signs that readers drop from among the letters.
        self.dropped = GAP_SIGNS if ungap else b""
        #: The number of the last line that was begun.
        self.line = 0
        self._blocks = blocks
        self._buffer = b"\n"
        self._at = 0

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}, line {line or self.line:,}: {problem}")

    def line_of(self, piece: bytes, position: int) -> int:
        """The line of a position in the piece that was taken last."""
        return self.line - piece.count(b"\n", position + 1)

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or fewer at the end."""
        if len(self._buffer) - self._at < size:
            self._fill(size)
        return self._buffer[self._at : self._at + size]

    def sees(self, pattern: re.Pattern[bytes]) -> bool:
        return pattern.match(self.peek(WHOLE_LINE)) is not None

    def matches(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        """A match within what is buffered. It is not taken: see `take`."""
        return pattern.match(self._buffer, self._at)

    def each_match(self, pattern: re.Pattern[bytes]) -> tuple[list[tuple[bytes, ...]], int]:
        """The groups of the matches that follow one another from here, and their size in all.

        They lie within what is buffered, and are not taken.
        """
        # The second choice swallows the rest, so that the search cannot skip ahead.
        or_else = re.compile(pattern.pattern + rb"|(?s:(.++))")
        end = min(self._at + _MATCHED_AT_ONCE, len(self._buffer))
        found = or_else.findall(self._buffer, self._at, end)
        rest = found.pop()[-1] if found and found[-1][-1] else b""
        return found, end - len(rest) - self._at

    def take(self, size: int) -> bytes:
        piece = self._buffer[self._at : self._at + size]
        self._at += size
        is_long = len(piece) > WHOLE_LINE
        self.line += kernel().census(piece)[1] if is_long else piece.count(b"\n")
        return piece

    def until(self, stop: re.Pattern[bytes], signs: bytes = b"\n") -> Iterator[bytes]:
        """Takes the text up to the next match, or to the end, in pieces of about a block.

        Every match must hold one of the `signs`, which are far quicker to search for.
        """

        def search() -> re.Match[bytes] | None:
            may_match = any(self._buffer.find(sign, self._at) >= 0 for sign in signs)
            return stop.search(self._buffer, self._at) if may_match else None

        while (found := search()) is None:
            end = len(self._buffer)
            last_line = self._buffer.rfind(b"\n", max(self._at, end - WHOLE_LINE))
            if size := (end if last_line < 0 else last_line) - self._at:
                yield self.take(size)
            left = len(self._buffer) - self._at
            self._fill(left + 1)
            if len(self._buffer) == left:
                if left:
                    yield self.take(left)
                return
        if found.start() > self._at:
            yield self.take(found.start() - self._at)

    def skip(self, stop: re.Pattern[bytes]) -> None:
        for _ in self.until(stop):
            pass

    def next_line(self) -> Iterator[bytes]:
        """Takes the line that begins here, in pieces and without its LF."""
        self.take(len(self.peek(1)))
        return self.until(LINE_END)

    def header(self) -> bytes:
        """Takes the line that begins here, which is not one of letters, whole and trimmed."""
        line = b""
        for piece in self.next_line():
            line += piece
            if len(line) > _LONGEST_HEADER:
                raise self.error("this header has no end. Were the line breaks lost?")
        return line.strip()

    def find_content(self) -> bool:
        """Passes blank lines and comments. False if nothing else is left."""
        while True:
            for piece in self.until(_CONTENT):
                if text := piece.lstrip():
                    line = self.line_of(piece, len(piece) - len(text))
                    raise self.error("over 1,000 spaces begin this line: remove them", line)
            if not self.sees(_COMMENT):
                return bool(self.peek(1))
            self.take(1)
            self.skip(LINE_END)

    def _fill(self, size: int) -> None:
        self._buffer = topped_up(self._buffer[self._at :], self._blocks, size)
        self._at = 0
        if (zero := self._buffer.find(0)) >= 0:
            raise self.error(
                "this is binary data, not text: give FASTA, FASTQ, GenBank, EMBL or plain letters",
                self.line + self._buffer.count(b"\n", 0, zero),
            )
