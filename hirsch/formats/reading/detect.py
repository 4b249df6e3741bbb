"""Tells a file's format by its content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from hirsch.errors import InputError
from hirsch.formats.reading import fasta, fastq, flatfile, plain
from hirsch.formats.reading.allowance import Allowance
from hirsch.formats.reading.scanner import WHOLE_LINE, Entry, Scanner
from hirsch.formats.reading.source import Source, open_blocks, source_name

#: Formats that could pass for one of ours, or that are often given by mistake.
_OTHER_FORMATS = {
    rb"@(HD|SQ|RG|PG)\t[A-Z]{2}:": "a SAM file: convert it with `samtools fasta`",
    rb">(P1|F1|D[LC]|R[LC]|N[13]|XX);": "a PIR file: convert it to FASTA",
    rb"(?i)<(!doctype|html|\?xml)": "a web page or XML: fetch the sequence as FASTA",
    rb"CLUSTAL ": "a Clustal alignment: give the sequences as FASTA, without gaps",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the file with `git lfs pull`",
}


@contextmanager
def open_entries(
    source: Source,
    allowance: Allowance,
    sole_name: str | None = None,
    pair_names: tuple[str, str] = ("x", "y"),
) -> Iterator[Iterator[Entry]]:
    """At least one entry.

    The names are for text with no header. Given a `sole_name`, that must be one sequence.
    """
    with open_blocks(source, allowance) as blocks:
        scanner = Scanner(blocks, source_name(source))
        if not scanner.find_content():
            raise InputError(f"{scanner.name} is empty: it holds no sequence")
        for start, kind in _OTHER_FORMATS.items():
            if re.match(start, scanner.peek(WHOLE_LINE).lstrip()):
                raise InputError(f"{scanner.name} is {kind}")
        for reader in (fasta, fastq, flatfile):
            if scanner.sees(reader.HEADER):
                yield reader.entries(scanner)
                return
        yield plain.entries(scanner, [sole_name] if sole_name else [*pair_names])
