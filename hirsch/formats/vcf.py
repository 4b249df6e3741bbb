"""VCF 4.2: the variants that turn x into y, as one haploid sample."""

from typing import TextIO

from hirsch import __version__
from hirsch.alignment import Alignment, Stretch, parts
from hirsch.errors import InputError
from hirsch.formats.names import field_name, reference_name
from hirsch.formats.nucleotides import require_nucleotides
from hirsch.formats.variants import Spliced, variants
from hirsch.sequence import Record


def check(*records: Record) -> None:
    """Refuses sequences that VCF cannot describe. Call it before the work."""
    for record in records:
        require_nucleotides(record, "VCF")
        if not len(record):
            raise InputError(f"{record.name} is empty, which VCF cannot express: use --format paf")


def write(alignment: Alignment, out: TextIO) -> None:
    runs, x, y = parts(alignment)
    contig = reference_name(x.record.name)
    _write_header(contig, x, y, out)
    old = Spliced(Stretch.whole(x.record))
    new = Spliced(x._replace(start=0, end=x.start), y, x._replace(start=x.end, end=len(x.letters)))
    for start, end, new_start, new_end in variants(runs, old, new, x.start):
        out.write(f"{contig}\t{x.record.before + start + 1}\t.\t")
        out.writelines(old.pieces(start, end))
        out.write("\t")
        out.writelines(new.pieces(new_start, new_end))
        out.write("\t.\tPASS\t.\tGT\t1\n")


def _write_header(contig: str, x: Stretch, y: Stretch, out: TextIO) -> None:
    (x_start, x_end), (y_start, y_end) = x.span(), y.span()
    out.write(
        "##fileformat=VCFv4.2\n"
        f"##source=hirsch {__version__}\n"
        f"##contig=<ID={contig},length={x.record.full_length}>\n"
        f"##alignment=x {x_start + 1}-{x_end}, y {y_start + 1}-{y_end}, "
        f"strand {y.strand}, rotation {y.rotation}\n"
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
        f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{field_name(y.record.name)}\n"
    )
