"""Tells a file's format by its content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from hirsch.errors import InputError
from hirsch.reading import fasta, fastq, flatfile, plain
from hirsch.reading.memory import ReadingMemory
from hirsch.reading.scanner import WHOLE_LINE, Entry, Scanner
from hirsch.reading.source import Source, open_blocks, source_name

#: Formats that could pass for one of ours, or that are often given by mistake.
_OTHER_FORMATS = {
    rb"@(HD|SQ|RG|PG)\t[A-Z]{2}:": "a SAM file: convert it with `samtools fasta`",
    rb"(?i)<(!doctype|html|\?xml)": "a web page or XML: fetch the sequence as FASTA",
    rb"##gff-version|[^\s>]++\t([^\t\n]++\t){2}(\d++\t){2}": "a GFF or GTF file: give its genome",
    rb"##fileformat=VCF": "a VCF file: make its sequence with `bcftools consensus`",
    rb"CLUSTAL ": "a Clustal alignment: give the sequences as FASTA, without gaps",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the file with `git lfs pull`",
}

#: A type and an identifier. With `=`, as in `>F1;size=3`, it is FASTA that USEARCH has annotated.
_PIR_HEADER = re.compile(rb">(P1|F1|D[LC]|R[LC]|N[13]|XX);[^\s=]*+(\s|$)")
_GENBANK_RECORD = re.compile(rb"\nLOCUS +\S+ +\d+ (bp|aa)\b")


@contextmanager
def open_entries(
    source: Source,
    memory: ReadingMemory,
    sole_name: str | None = None,
    pair_names: tuple[str, str] = ("x", "y"),
    *,
    ungap: bool = False,
) -> Iterator[Iterator[Entry]]:
    """The records of a source in any format. One that has none is refused.

    The names are for text with no header. Given a `sole_name`, that must be one sequence.
    """
    with open_blocks(source, memory) as blocks:
        scanner = Scanner(blocks, source_name(source), ungap)
        if not scanner.find_content():
            raise InputError(f"{scanner.name} is empty: it holds no sequence")
        yield _entries(scanner, [sole_name] if sole_name else [*pair_names])


def _entries(scanner: Scanner, names: list[str]) -> Iterator[Entry]:
    head = scanner.peek(WHOLE_LINE)
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, head.lstrip()):
            raise InputError(f"{scanner.name} is {kind}")
    if _is_pir(head.lstrip(), is_whole_file=len(head) < WHOLE_LINE):
        raise InputError(f"{scanner.name} is a PIR file: convert it to FASTA")
    if scanner.sees(flatfile.RELEASE_TITLE):
        return flatfile.entries(scanner)
    for reader in (fasta, fastq, flatfile):
        if scanner.sees(reader.HEADER):
            return reader.entries(scanner)  # type: ignore[no-any-return]
    if _GENBANK_RECORD.search(head):
        raise scanner.error(
            "text stands above the first LOCUS line: remove it, or put ';' before it",
            scanner.line + 1,
        )
    return plain.entries(scanner, names)


def _is_pir(head: bytes, is_whole_file: bool) -> bool:
    """Whether this is PIR, which is FASTA with a title line above the letters and a `*` after."""
    record, next_header, _ = head.partition(b"\n>")
    lines = record.rstrip().split(b"\n")[1:]
    if not _PIR_HEADER.match(record) or len(lines) < 2:
        return False
    if next_header or is_whole_file:
        return lines[-1].endswith(b"*")
    return len(lines[0]) != len(lines[1])  # the end is out of sight, but FASTA wraps evenly
