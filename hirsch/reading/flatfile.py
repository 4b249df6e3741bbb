"""GenBank and EMBL: annotation, which is passed over, then numbered letters, then `//`."""

import re
from collections.abc import Iterator

from hirsch.reading.letters import SPACES, residues
from hirsch.reading.scanner import LINE_START, Entry, Scanner
from hirsch.reading.source import decoded

HEADER = re.compile(LINE_START + rb"(LOCUS[ \t]+\S|ID   +\S|ID\t\S+;)")

#: The first of the title lines with which each file of a GenBank release begins.
RELEASE_TITLE = re.compile(LINE_START + rb"\S+ +Genetic Sequence Data Bank")

_LANDMARK = re.compile(rb"\n(?:VERSION\b|ORIGIN\b|SQ\b|LOCUS\b|ID[ \t]|//)")
_AFTER_LETTERS = re.compile(rb"\n(?:[ \t]*+//|LOCUS\b|ID[ \t])")
_LENGTH = re.compile(rb"\s(\d{1,18})\s+(?:bp|aa)\b", re.IGNORECASE)
_EMBL_VERSION = re.compile(rb";\s*SV\s+(\d+);")


def entries(scanner: Scanner) -> Iterator[Entry]:
    while scanner.find_content():
        if scanner.sees(RELEASE_TITLE):
            scanner.skip(_LANDMARK)
            if not scanner.sees(HEADER):
                raise scanner.error(
                    "no LOCUS line follows the release's title. Is the file cut off or damaged?"
                )
        if not scanner.sees(HEADER):
            raise scanner.error(
                "expected a LOCUS or ID line after '//': remove this one", scanner.line + 1
            )
        header = scanner.header()
        line = scanner.line
        accession, above_letters = _pass_annotation(scanner)
        name = accession or _name_in(header) or b"line%d" % line
        declared = [
            int(found[1]) for found in map(_LENGTH.search, (header, above_letters)) if found
        ]
        yield Entry(decoded(name), line, _letters(scanner, line, declared))


def _name_in(header: bytes) -> bytes:
    name = b"".join(header.split()[1:2]).rstrip(b";")
    version = _EMBL_VERSION.search(header)
    return name + b"." + version[1] if version else name


def _pass_annotation(scanner: Scanner) -> tuple[bytes | None, bytes]:
    """Goes on to the letters.

    Gives GenBank's accession and version, as its FASTA names them, and EMBL's `SQ` line.
    """
    start, accession = scanner.line, None
    while True:
        scanner.skip(_LANDMARK)
        match (line := scanner.header()).split():
            case [b"ORIGIN", *_]:  # "12 bp upstream of a site" may follow, which is no length
                return accession, b""
            case [b"SQ", *_]:
                return accession, line
            case [b"VERSION", *words]:
                accession = words[0] if words and re.fullmatch(rb"\w+\.\d+", words[0]) else None
            case []:
                raise scanner.error("this record ends before its letters. Is it cut off?", start)
            case _:
                raise scanner.error(
                    "this record has annotation but no letters: fetch it in full, or as FASTA",
                    start,
                )


def _letters(scanner: Scanner, start: int, declared: list[int]) -> Iterator[bytes]:
    length = 0
    for piece in scanner.until(_AFTER_LETTERS):
        letters = residues(scanner, piece, SPACES + b"0123456789")
        length += len(letters)
        yield letters
    if scanner.header() != b"//":
        raise scanner.error("this record has no '//' line at its end. Is it cut off?", start)
    if wrong := [number for number in declared if number != length]:
        raise scanner.error(
            f"this record declares {wrong[0]:,} letters and holds {length:,}: "
            "fetch it again, or fix the number",
            start,
        )
