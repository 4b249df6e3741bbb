"""What counts as a letter in FASTA, FASTQ, GenBank and EMBL, and what is said of the rest."""

import re

from hirsch.errors import InputError
from hirsch.kernels import kernel
from hirsch.reading.scanner import WHOLE_LINE, Scanner
from hirsch.reading.source import decoded, shown

SPACES = b" \t\n"
NUCLEOTIDES = b"ACGTURYSWKMBDHVNacgturyswkmbdhvn"
GAPS = "-\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}"
GAP_ADVICE = "is a gap, so this is aligned already: remove the gaps, or give --ungap"

_SPACED_LINE = re.compile(rb"\n[ \t]*+[^ \t\n]++[ \t]++[^\n]+")


def residues(scanner: Scanner, piece: bytes, ignored: bytes = SPACES) -> bytes:
    """The letters in the piece that was taken last: A to Z in either case, and `*` for a stop."""
    letters = piece
    for sign in ignored:  # a search for one byte is many times as quick as `translate`
        letters = letters.replace(bytes([sign]), b"") if sign in letters else letters
    is_long = len(letters) > WHOLE_LINE
    is_plain = (is_long and kernel().census(letters)[0] == len(letters)) or letters.isalpha()
    if not is_plain and (odd := re.search(rb"[^A-Za-z*]", letters)):
        position = piece.index(odd[0])
        character = piece[position : position + 4].decode(errors="replace")[0]
        raise not_a_letter(scanner, character, scanner.line_of(piece, position))
    return letters


def not_a_letter(scanner: Scanner, character: str, line: int | None = None) -> InputError:
    if character in GAPS + ".~" and scanner.dropped:
        advice = "is a gap, and --ungap drops only -, . and ~ from FASTA or plain text: remove it"
    elif character in GAPS + ".~":
        advice = GAP_ADVICE
    elif character == ">":
        advice = (
            "is among the letters: a header begins its line, and only comments precede the first"
        )
    elif character.isdigit():
        advice = "is not a sequence letter: remove any position numbers"
    elif character < " ":
        advice = "is a control character: give a text file"
    elif character == "\N{REPLACEMENT CHARACTER}":
        return scanner.error("a letter is not in UTF-8: save the file as UTF-8", line)
    else:
        advice = "is not a sequence letter: remove it"
    if not character.isascii():  # it may look just like a Latin letter
        advice = f"(U+{ord(character):04X}) {advice}"
    return scanner.error(f"{character!r} {advice}", line)


def refuse_prose(scanner: Scanner, piece: bytes) -> None:
    """Refuses a line of words among the letters.

    A stray note is made of letters too, but it is spaced and spelled like no sequence.
    """
    if b" " not in piece and b"\t" not in piece:
        return
    allowed = NUCLEOTIDES + SPACES + scanner.dropped
    for line in _SPACED_LINE.finditer(piece):
        if len(line[0]) >= WHOLE_LINE:  # too long for a note, and perhaps only part of a line
            continue
        *groups, last = line[0].split()
        widths = set(map(len, groups))
        is_regular = widths in ({1}, {10}) and len(last) <= len(groups[0])
        if groups and not is_regular and line[0].translate(None, allowed):
            raise scanner.error(
                f"'{shown(decoded(line[0].strip()), 30)}' looks like words, not a sequence: "
                "remove the line or its spaces, or put ';' before it",
                scanner.line_of(piece, line.start()),
            )
