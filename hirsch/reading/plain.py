"""Text with no header: two sequences of any letters, or one that may be wrapped.

Nothing marks which it is, so only layouts that leave no doubt are read.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from string import ascii_letters

from hirsch.errors import InputError
from hirsch.reading import fasta
from hirsch.reading.letters import GAP_ADVICE, GAPS, NUCLEOTIDES, SPACES, not_a_letter
from hirsch.reading.scanner import GAP_SIGNS, WHOLE_LINE, Entry, Scanner

_USUAL_WIDTHS = (50, 60, 70, 80)
_WIDEST_WRAP = 1000
_WIDEST_GROUP = 10
_LONGEST_ACCENTED = 8

#: Gaps, what a spreadsheet or a header leaves behind, and what cannot be seen or decoded.
_NOT_A_LETTER = re.compile(rf'[{GAPS},;">\s\0-\x1f\x7f-\x9f\ufffd]')

_NAME_THEM = "put a '>name' line above each sequence"


def entries(scanner: Scanner, names: list[str]) -> Iterator[Entry]:
    """The sequences in text with no header. `names` has one for each that is expected: 1 or 2."""
    expect_one = len(names) == 1
    head = scanner.peek(4 * WHOLE_LINE)
    if fasta.HEADER.search(head):
        raise scanner.error(
            "text stands above the first '>' header: remove it, or put ';' before it",
            scanner.line + 1,
        )
    lines = [line for line in map(bytes.strip, head.split(b"\n")) if line and line[0] not in b";#"]
    widths = [len(line.translate(None, SPACES)) for line in lines[:3]]
    if _may_be_wrapped(widths, expect_one):
        letters = _wrapped(scanner, widths[0], expect_one)
        yield Entry(names[0], scanner.line + 1, letters)
        return
    for line, pieces in _unwrapped(scanner, lines):
        if not names:
            problem = "a third sequence begins, where text with no headers holds two at most"
            if expect_one:
                problem = "a second sequence begins, where one is needed"
            raise scanner.error(f"{problem}: remove it, or {_NAME_THEM}", line)
        yield Entry(names.pop(0), line, _checked(scanner, pieces))


def _may_be_wrapped(widths: list[int], expect_one: bool) -> bool:
    if len(widths) == 2:
        return expect_one and widths[0] in _USUAL_WIDTHS and widths[1] <= widths[0]
    return len(widths) == 3 and _WIDEST_WRAP >= widths[0] == widths[1] >= widths[2]


def _wrapped(scanner: Scanner, width: int, expect_one: bool) -> Iterator[bytes]:
    doubt = f"so they may be one wrapped sequence or one a line: {_NAME_THEM}"
    start, last = scanner.line + 1, width
    for piece, letters in fasta.body(scanner):
        sizes = list(map(len, piece.translate(None, b" \t").split(b"\n")))
        if last < width or not set(sizes) <= {0, width}:
            for line, size in enumerate(sizes, scanner.line - len(sizes) + 1):
                if size > width or (size and last < width):
                    raise scanner.error(f"the lines differ in length, {doubt}", line)
                last = size or last
        yield letters
    if scanner.peek(1):
        raise not_a_letter(scanner, ">", scanner.line + 1)
    # Short sequences of one length, a line each, look the same. Two signs of three settle it.
    if expect_one + (width >= _USUAL_WIDTHS[0]) + (last < width) < 2:
        raise scanner.error(f"three or more lines have no header, {doubt}", start)


def _unwrapped(scanner: Scanner, head: list[bytes]) -> Iterator[tuple[int, Iterable[bytes]]]:
    """A sequence a line, with its line number. A file's only line may hold two."""
    most_kmers = 2 if len(head) == 1 and len(head[0].split()) <= 2 else 1
    while scanner.find_content():
        if most_kmers == 1 and (width := _group_width(scanner)):
            yield scanner.line + 1, _ungrouped(scanner, width)
            continue
        for number, word in groupby(_words(scanner), key=lambda pair: pair[0]):
            if number > most_kmers:
                raise _stray_spaces(scanner)
            yield scanner.line, (piece for _, piece in word)
        most_kmers = 1


def _words(scanner: Scanner) -> Iterator[tuple[int, bytes]]:
    """Takes a line as pieces of words, each with the number of its word."""
    number, in_word = 0, False
    for piece in scanner.next_line():
        is_spaced = b" " in piece or b"\t" in piece
        for index, part in enumerate(re.split(rb"[ \t]+", piece) if is_spaced else [piece]):
            if part:
                number += index > 0 or not in_word
                yield number, part
            in_word = bool(part)


def _group_width(scanner: Scanner) -> int:
    """The width of the first word on the coming line, if it is short and not the only one."""
    words = scanner.peek(WHOLE_LINE).split(b"\n")[1].split(maxsplit=2)
    widths = [len(_composed(word.decode(errors="replace"))) for word in words]
    return widths[0] if len(words) > 1 and widths[1] <= widths[0] <= _WIDEST_GROUP else 0


def _ungrouped(scanner: Scanner, width: int) -> Iterator[bytes]:
    """Letters typed singly, protein in tens, or DNA in any even groups, such as codons."""
    signs = b"-" + scanner.dropped
    allowed = signs + (ascii_letters.encode() + b"*" if width == _WIDEST_GROUP else NUCLEOTIDES)
    unfinished, last = "", width
    for piece in chain(scanner.next_line(), [b" "]):
        text = _composed(unfinished + piece.decode(errors="replace"))
        *words, unfinished = text.replace("\t", " ").split(" ")
        *full, last = last, *filter(None, map(len, words))
        letters = "".join(words).encode()
        if not set(full) <= {width} or max(last, len(unfinished)) > width:
            raise _stray_spaces(scanner)
        if width > 1 and letters.translate(None, allowed):
            raise _stray_spaces(scanner)
        yield letters


def _stray_spaces(scanner: Scanner) -> InputError:
    return scanner.error(
        "spaces split this line into words, so its letters are in doubt: put each sequence on "
        "its own line with no spaces, name or numbers, or give --words if it is prose"
    )


def _checked(scanner: Scanner, pieces: Iterable[bytes]) -> Iterator[bytes | str]:
    """Letters of any script. An accent joins its letter, even one in the piece before."""
    held: bytes | str = b""
    for piece in pieces:
        if piece.isalpha():
            yield held
            held = piece
            continue
        text = piece.translate(None, scanner.dropped).decode(errors="replace")
        if odd := _NOT_A_LETTER.search(text):
            raise not_a_letter(scanner, odd[0])
        text = _composed((held if isinstance(held, str) else held.decode()) + text)
        yield text[:-_LONGEST_ACCENTED]
        held = text[-_LONGEST_ACCENTED:]
    yield held


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def typed(text: str, name: str, ungap: bool = False) -> str:
    """The letters in a command-line argument: all of it, unless it is plainly a spaced sequence."""
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{name} is not valid UTF-8: check the terminal's encoding")
    text = _composed(text.strip("\r\n"))
    if ungap:
        text = text.translate(dict.fromkeys(GAP_SIGNS))
    if re.fullmatch(r"\s*+\S(\s++\S)++\s*|\s*+[ACGTUN][ACGTUN\s]*|[acgtun\s]{20,}", text):
        text = "".join(text.split())
    if "-" in text and re.fullmatch(r"[A-Z*-]+|[ACGTUNacgtun-]+", text):
        raise InputError(f"'-' at letter {text.index('-') + 1:,} of {name} {GAP_ADVICE}")
    return text
