"""Writers of each input format, independent of the readers."""

import bz2
import gzip
import lzma
import random
import sys
import textwrap

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def dna(length, seed=0):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def cut(text, width):
    return [text[start : start + width] for start in range(0, len(text), width)]


def fasta(records, width=60):
    lines = [line for name, text in records for line in (f">{name} a note", *cut(text, width))]
    return "\n".join(lines) + "\n"


def fastq(records):
    return "".join(
        f"@{name} a note\n{text}\n+\n{('@+>;#I' * len(text))[: len(text)]}\n"
        for name, text in records
    )


def genbank(records):
    def entry(name, text):
        rows = [" ".join(cut(row, 10)) for row in cut(text, 60)]
        return textwrap.dedent(f"""\
            LOCUS       SAMPLE {len(text):>21} bp    DNA     linear   SYN 01-JAN-2000
            DEFINITION  A made-up sequence.
            VERSION     {name}
            FEATURES             Location/Qualifiers
                 CDS             1..3
                                 /translation="MKV
                                 ORIGIN"
            ORIGIN
            """) + "".join(f"{60 * i + 1:>9} {row}\n" for i, row in enumerate(rows))

    return "".join(entry(*record) + "//\n" for record in records)


def embl(records):
    def entry(name, text):
        accession, version = name.split(".")
        rows = [" ".join(cut(row, 10)) for row in cut(text, 60)]
        return textwrap.dedent(f"""\
            ID   {accession}; SV {version}; linear; genomic DNA; STD; SYN; {len(text)} BP.
            XX
            DE   A made-up sequence.
            SQ   Sequence {len(text)} BP;
            """) + "".join(
            f"     {row:<66}{min(60 * i + 60, len(text)):>9}\n" for i, row in enumerate(rows)
        )

    return "".join(entry(*record) + "//\n" for record in records)


def two_lines(records):
    return "".join(f"{text}\n" for _, text in records)


WRITERS = [fasta, fastq, genbank, embl, two_lines]

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1}),
}


def named(records):
    return [(record.name, str(record)) for record in records]


def as_read(writer, records):
    """The names and letters that reading back a writer's text must give."""
    if writer is two_lines:
        return [(name, text) for name, (_, text) in zip("xy", records, strict=True)]
    return records
