"""Text with no header: two sequences of any letters, or one that may be wrapped.

Nothing marks which it is, so only layouts that leave no doubt are read.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from string import ascii_letters

from hirsch.errors import InputError
from hirsch.formats.reading import fasta
from hirsch.formats.reading.letters import GAPS, NUCLEOTIDES, SPACES, not_a_letter
from hirsch.formats.reading.scanner import WHOLE_LINE, Entry, Scanner

_HEAD = 4 * WHOLE_LINE
_USUAL_WIDTHS = (50, 60, 70, 80)
_WIDEST_GROUP = 10

_SPACE = re.compile(rb"[ \t\n]")
_WORD_OR_LINE = re.compile(rb"[^ \t]")

#: Gaps, what a spreadsheet or a header leaves behind, and what cannot be seen or decoded.
_NOT_A_LETTER = re.compile(f'[{GAPS},;">\0-\x1f\x7f-\x9f\u2028\u2029\ufffd]|\\s')


def entries(scanner: Scanner, sole_name: str | None) -> Iterator[Entry]:
    """`sole_name` names the sequence, where the caller expects just one."""
    head = scanner.peek(_HEAD)
    if fasta.HEADER.search(head):
        raise scanner.error(
            "text stands above the first '>' header: remove it, or put ';' before it",
            scanner.line + 1,
        )
    lines = [line for line in map(bytes.strip, head.split(b"\n")) if line and line[0] not in b";#"]
    widths = [len(line.translate(None, SPACES)) for line in lines[:3]]
    if _may_be_wrapped(widths, sole_name is not None):
        pieces = _wrapped(scanner, widths[0], sole_name is not None)
        yield Entry(sole_name or "x", scanner.line + 1, pieces)
        return
    first, second = (sole_name or "x"), ("x" if sole_name == "y" else "y")
    if (len(lines) == 1 and len(lines[0].split()) == 2) or not _group_width(scanner):
        yield from _words(scanner, first, second, alone=len(lines) == 1)
    else:
        yield Entry(first, scanner.line + 1, _line(scanner))
    if scanner.find_content():
        yield Entry(second, scanner.line + 1, _line(scanner))
    if scanner.find_content():
        raise scanner.error(
            "a third sequence, where a file with no headers holds one or two: "
            "remove it, or put a '>name' line above each sequence",
            scanner.line + 1,
        )


def _may_be_wrapped(widths: list[int], expect_one: bool) -> bool:
    if len(widths) == 2:
        return expect_one and widths[0] in _USUAL_WIDTHS and widths[1] <= widths[0]
    return len(widths) == 3 and widths[0] == widths[1] >= widths[2]


def _wrapped(scanner: Scanner, width: int, expect_one: bool) -> Iterator[bytes]:
    start, last, count = scanner.line + 1, width, 0
    for piece, letters in fasta.body(scanner):
        lines = piece.translate(None, b" \t").split(b"\n")
        for number, size in enumerate(map(len, lines), scanner.line - len(lines) + 1):
            if size:
                if last < width or size > width:
                    raise _one_or_many(scanner, "the lines are of uneven length", number)
                last, count = size, count + 1
        yield letters
    if scanner.peek(1):
        raise not_a_letter(scanner, ">", scanner.line + 1)
    # Short sequences of one length, a line each, look the same. Two signs of three settle it.
    if expect_one + (width >= _USUAL_WIDTHS[0]) + (last < width) < 2:
        raise _one_or_many(scanner, f"{count:,} lines begin here", start)


def _one_or_many(scanner: Scanner, sign: str, line: int) -> InputError:
    return scanner.error(
        f"{sign}, which may be one wrapped sequence or one a line: "
        "put a '>name' line above each sequence",
        line,
    )


def _words(scanner: Scanner, first: str, second: str, alone: bool) -> Iterator[Entry]:
    """The first line: one sequence or, if no other line follows, perhaps both."""
    scanner.take(1)
    line = scanner.line
    for name in (first, second):
        scanner.skip(_WORD_OR_LINE)
        if scanner.peek(1) in (b"", b"\n"):
            return
        if name is second and not alone:
            raise _stray_spaces(scanner, line)
        yield Entry(name, line, _checked(scanner, scanner.until(_SPACE)))
    scanner.skip(_WORD_OR_LINE)
    if scanner.peek(1) not in (b"", b"\n") or scanner.find_content():
        raise _stray_spaces(scanner, line)


def _line(scanner: Scanner) -> Iterator[bytes | str]:
    """One sequence on one line."""
    if width := _group_width(scanner):
        yield from _checked(scanner, _ungrouped(scanner, width))
        return
    scanner.take(1)
    scanner.skip(_WORD_OR_LINE)
    yield from _checked(scanner, scanner.until(_SPACE))
    scanner.skip(_WORD_OR_LINE)
    if scanner.peek(1) not in (b"", b"\n"):
        raise _stray_spaces(scanner)


def _group_width(scanner: Scanner) -> int:
    """The width of the first word on the coming line, if it is short and not the only one."""
    words = scanner.peek(WHOLE_LINE).split(b"\n")[1].split(maxsplit=2)
    widths = [len(unicodedata.normalize("NFC", word.decode(errors="replace"))) for word in words]
    return widths[0] if len(words) > 1 and widths[1] <= widths[0] <= _WIDEST_GROUP else 0


def _ungrouped(scanner: Scanner, width: int) -> Iterator[bytes]:
    """Letters typed singly, protein in tens, or DNA in any even groups, such as codons."""
    allowed = b"-" + (ascii_letters.encode() + b"*" if width == _WIDEST_GROUP else NUCLEOTIDES)
    unfinished, last = "", width
    for piece in chain(scanner.next_line(), [b" "]):
        text = unicodedata.normalize("NFC", unfinished + piece.decode(errors="replace"))
        words = text.split()
        unfinished = "" if text[-1].isspace() else words.pop()
        letters = "".join(words).encode()
        *full, last = last, *map(len, words)
        if not set(full) <= {width} or max(last, len(unfinished)) > width:
            raise _stray_spaces(scanner)
        if width > 1 and letters.translate(None, allowed):
            raise _stray_spaces(scanner)
        yield letters


def _stray_spaces(scanner: Scanner, line: int | None = None) -> InputError:
    return scanner.error(
        "spaces part this line into words, so its letters are in doubt: put each sequence on "
        "its own line with no spaces or name, or use --text to align words",
        line,
    )


def _checked(scanner: Scanner, pieces: Iterable[bytes]) -> Iterator[bytes | str]:
    """Letters of any script. An accent counts with its letter, even one in the piece before."""
    held: bytes | str = b""
    for piece in pieces:
        if piece.isalpha():
            yield held
            held = piece
            continue
        text = piece.decode(errors="replace")
        if odd := _NOT_A_LETTER.search(text):
            raise not_a_letter(scanner, odd[0])
        text = unicodedata.normalize(
            "NFC", (held if isinstance(held, str) else held.decode()) + text
        )
        yield text[:-1]
        held = text[-1:]
    yield held
