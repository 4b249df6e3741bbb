"""FASTQ: an `@` header, letters, a `+` line, and as many qualities. Both may be wrapped."""

import re
from collections.abc import Iterator
from functools import partial

from hirsch.reading.fasta import name_in, names_of
from hirsch.reading.letters import SPACES, residues
from hirsch.reading.scanner import LINE_START, Entry, Scanner
from hirsch.reading.source import decoded
from hirsch.sequence import ManyRecords

HEADER = re.compile(LINE_START + rb"@")

_AFTER_LETTERS = re.compile(LINE_START + rb"[+@]")
_TIDY_RECORD = re.compile(rb"\n@(\S++).*+\n([A-Za-z]++)\n\+.*+\n([!-~]++)(?=\n)")


def entries(scanner: Scanner) -> Iterator[Entry]:
    take_more = partial(_take_tidy, scanner)
    while True:
        # Files of many short records spend their time here.
        while (found := scanner.matches(_TIDY_RECORD)) and len(found[2]) == len(found[3]):
            scanner.take(len(found[0]))
            yield Entry(decoded(found[1]), scanner.line - 3, (found[2],), (found[3],), take_more)
        if not scanner.find_content():
            return
        if not scanner.sees(HEADER):
            raise scanner.error(
                "expected a FASTQ header ('@name'): fix this line or the record above",
                scanner.line + 1,
            )
        name = name_in(scanner)
        body = _Body(scanner)
        yield Entry(name, scanner.line, body.letters(), qualities := body.qualities())
        for _ in qualities:  # they are checked, whether or not the caller took them
            pass


def _take_tidy(scanner: Scanner) -> ManyRecords | None:
    found, size = scanner.each_match(_TIDY_RECORD)
    if not found:
        return None
    names, letters, qualities, _ = zip(*found, strict=True)
    if list(map(len, letters)) != list(map(len, qualities)):
        return None  # one is wrapped or damaged
    scanner.take(size)
    return ManyRecords(names_of(names), letters, qualities)


class _Body:
    """What follows a header: first the letters, then the qualities."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner, self._start, self._length = scanner, scanner.line, 0

    def letters(self) -> Iterator[bytes]:
        scanner = self._scanner
        for piece in scanner.until(_AFTER_LETTERS):
            letters = residues(scanner, piece)
            self._length += len(letters)
            yield letters
        if not scanner.header().startswith(b"+"):
            raise scanner.error("this FASTQ record has no '+' line. Is it cut off?", self._start)

    def qualities(self) -> Iterator[bytes]:
        # Qualities may begin with '@', so only their number tells where they end.
        scanner, count = self._scanner, 0
        while count < self._length and scanner.peek(1):
            for piece in scanner.next_line():
                qualities = piece.translate(None, SPACES)
                count += len(qualities)
                yield qualities
        if count != self._length:
            raise scanner.error(
                f"this FASTQ record has {self._length:,} letters, but not as many qualities. "
                "Is it cut off?",
                self._start,
            )
