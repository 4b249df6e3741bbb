"""The variants of one genome, as a sorted VCF that says where each of them is in y."""

from functools import lru_cache
from typing import TextIO

from hirsch.comparing.genome import Genome
from hirsch.formats import vcf
from hirsch.formats.genome_calls import CONFLICT, IMPRECISE, INVERSION, GenomeCalls
from hirsch.formats.nucleotides import as_bases
from hirsch.names import contig_name, info_value

INVERSION_NOTES = (
    'ALT=<ID=INV,Description="Inversion">',
    'INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type of structural variant">',
    'INFO=<ID=END,Number=1,Type=Integer,Description="The last inverted letter">',
    'INFO=<ID=CIPOS,Number=2,Type=Integer,Description="-1,0 if letter 1 is inverted too">',
)

_NOTES = (
    *INVERSION_NOTES,
    'INFO=<ID=QNAME,Number=1,Type=String,Description="The record of y">',
    'INFO=<ID=QSTART,Number=1,Type=Integer,Description="The first new letter on the forward '
    'strand of y, or the letter after a deletion">',
    'INFO=<ID=QSTRAND,Number=1,Type=String,Description="The strand of y that is aligned">',
    f'FILTER=<ID={CONFLICT},Description="Another block covers this place, and does not agree">',
    f'FILTER=<ID={IMPRECISE},Description="No match holds this call in place on one side">',
)


def write(calls: GenomeCalls, sample: str, out: TextIO) -> None:
    x, y = calls.x, calls.y
    vcf.write_header(zip(x.names, x.lengths, strict=True), [sample], out, _NOTES)
    contig, query = lru_cache(1)(contig_name), lru_cache(16)(info_value)
    for start, end, ref, alt, status, in_y, strand in calls:
        i, j = x.number_at(start), y.number_at(in_y)
        info = f"QNAME={query(y.names[j])};QSTART={in_y - y.starts[j] + 1};QSTRAND={strand}"
        if alt == INVERSION:
            ref, about = inversion_fields(x, start, end, ref)
            info = f"{about};{info}"
        place = f"{contig(x.names[i])}\t{start - x.starts[i] + 1}"
        out.write(f"{place}\t.\t{ref}\t{alt}\t.\t{status}\t{info}\tGT\t1\n")


def inversion_fields(x: Genome, start: int, end: int, ref: str) -> tuple[str, str]:
    """REF and INFO. `ref` is the letter before the inversion, which one at letter 1 lacks.

    Its POS would be 0, which bcftools can neither check nor find. So CIPOS leads there from 1.
    """
    info = f"SVTYPE=INV;END={end - x.bounds(start)[0]}"
    return (ref, info) if ref else (as_bases(x.letters(start, start + 1)), f"{info};CIPOS=-1,0")
