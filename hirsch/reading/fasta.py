"""FASTA: a `>` header, then letters on any number of lines."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from hirsch.reading.letters import SPACES, refuse_prose, residues
from hirsch.reading.scanner import LINE_START, Entry, Scanner
from hirsch.reading.source import decoded
from hirsch.sequence import ManyRecords

HEADER = re.compile(LINE_START + rb">")

_SIGNS = b">;#"
_NOT_LETTERS = re.compile(LINE_START + b"[%b]" % _SIGNS)
_TIDY_RECORD = re.compile(rb"\n>(\S++).*+((?:\n[A-Za-z]++)++)(?=\n>)")


def entries(scanner: Scanner) -> Iterator[Entry]:
    take_more = partial(_take_tidy, scanner)
    while True:
        # Files of many short records spend their time here.
        while found := scanner.matches(_TIDY_RECORD):
            line = scanner.line + 1
            scanner.take(len(found[0]))
            yield Entry(decoded(found[1]), line, (found[2].replace(b"\n", b""),), (), take_more)
        if not scanner.peek(1):
            return
        name = name_in(scanner)
        yield Entry(name, scanner.line, (letters for _, letters in body(scanner)))


def _take_tidy(scanner: Scanner) -> ManyRecords | None:
    found, size = scanner.each_match(_TIDY_RECORD)
    if not found:
        return None
    scanner.take(size)
    names, bodies, _ = zip(*found, strict=True)
    return ManyRecords(names_of(names), b">".join(bodies).replace(b"\n", b"").split(b">"))


def names_of(words: Sequence[bytes]) -> list[str]:
    joined = b" ".join(words)
    return joined.decode().split(" ") if joined.isascii() else list(map(decoded, words))


def name_in(scanner: Scanner) -> str:
    """Takes a FASTA or FASTQ header. Its first word is the name."""
    words = scanner.header()[1:].split(maxsplit=1)
    return decoded(words[0]) if words else f"line{scanner.line}"


def body(scanner: Scanner) -> Iterator[tuple[bytes, bytes]]:
    """Takes the lines up to the next header, in pieces, each with its letters."""
    while scanner.find_content() and not scanner.sees(HEADER):
        for piece in scanner.until(_NOT_LETTERS, _SIGNS):
            letters = residues(scanner, piece, SPACES + scanner.dropped)
            refuse_prose(scanner, piece)
            yield piece, letters
