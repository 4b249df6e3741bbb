"""One VCF for several genomes: a haploid sample each, or one sample with phased haplotypes."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TextIO

from hirsch.comparing.genome import Genome
from hirsch.formats import vcf
from hirsch.formats.comparison_vcf import INVERSION_NOTES, inversion_fields
from hirsch.formats.joint_calls import Site
from hirsch.names import contig_name


def write(
    sites: Iterable[Site], x: Genome, samples: Sequence[str], out: TextIO, *, phased: bool
) -> None:
    """Writes one VCF for several genomes.

    If `phased`, the genomes are the haplotypes of the one sample.
    """
    vcf.write_header(zip(x.names, x.lengths, strict=True), samples, out, INVERSION_NOTES)
    contig, joined = lru_cache(1)(contig_name), ("|" if phased else "\t").join
    for start, ref, alts, genotypes, inverted_to in sites:
        ref, info = inversion_fields(x, start, inverted_to, ref) if inverted_to else (ref, ".")
        number = x.number_at(start)
        place = f"{contig(x.names[number])}\t{start - x.starts[number] + 1}"
        alleles = f"{ref}\t{','.join(alts)}"
        out.write(f"{place}\t.\t{alleles}\t.\t{vcf.PASS}\t{info}\tGT\t{joined(genotypes)}\n")
