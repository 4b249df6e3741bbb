"""Compare genomes with a reference, as they are deposited: many records, either strand, inversions.

A block is a stretch that runs in order on one strand of one record of each genome. Choosing the
blocks is a heuristic. Between its ends, a block is exactly what align gives.

Several genomes make one joint VCF, with a sample each. The BED file has the letters of the
reference that are callable in all of them. A chain file lifts positions from X to Y.

examples:
  hirsch compare reference.fa contigs.fa
  hirsch compare reference.fa contigs.fa -o variants.vcf.gz -o rearrangements.tsv -o blocks.paf
  hirsch compare reference.fa strains/*.fa -o strains.vcf.gz -o callable.bed
  hirsch compare reference.fa hap1.fa hap2.fa --diploid --sample child -o child.vcf.gz
  hirsch compare old.fa new.fa -o old-to-new.chain
  hirsch plot blocks.paf -o dots.png
"""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack

from hirsch.cli import compare_many, compare_one, options
from hirsch.cli.compare_input import budget_from
from hirsch.cli.output import Output, add_output, open_outputs, outputs_from
from hirsch.cli.scheduler import add_scheduler, check_scheduler
from hirsch.errors import InputError
from hirsch.resources.allocator import share_one_heap

OFFERED = ("view", "json", "tsv", "paf", "sam", "vcf", "bed", "chain", "maf")

#: What to say of flags that `align` has.
_NOT_NEEDED = {
    "--circular": "compare finds the origin of a circle by itself: leave it out",
    "--strand": "compare always tries both strands: leave it out",
    "--mode": "compare chooses the ends of each block itself: leave it out, or use align",
    **dict.fromkeys(
        ("--x-region", "--y-region"),
        "compare takes whole files: cut one with `samtools faidx`, or use align",
    ),
}


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("x", metavar="X", help="the reference genome; - is stdin")
    group.add_argument(
        "ys", metavar="Y", nargs="+", help="a query genome, whole or in contigs; one in each file"
    )
    group.add_argument(
        "--diploid",
        action="store_true",
        help="the two Y are the haplotypes of one sample, whose genotypes are phased",
    )
    options.add_ungap(group.add_argument)
    options.add_scoring(parser, "genome")
    options.add_ties(parser.add_argument_group("alignment").add_argument)
    add_output(parser, OFFERED, "view", several=True)
    options.add_resources(parser)
    add_scheduler(parser)
    parser.set_defaults(advice=_NOT_NEEDED)


def run(args: Namespace) -> int:
    outputs, scoring = outputs_from(args, "view"), options.scoring_from(args, "genome")
    check_scheduler(args)
    _check(args, outputs)
    if budget_from(args).limit is not None:
        share_one_heap()
    inputs = [args.x, *args.ys, args.matrix]
    with open_outputs([each.path for each in outputs], inputs) as outs, ExitStack() as stack:
        streams = [(each.format, out) for each, out in zip(outputs, outs, strict=True)]
        (compare_one if len(args.ys) == 1 else compare_many).run(args, scoring, streams, stack)
    return 0


def _check(args: Namespace, outputs: list[Output]) -> None:
    if [args.x, *args.ys].count("-") > 1:
        raise InputError("stdin can be only one of X and Y: give the other as a file")
    if args.diploid and len(args.ys) != 2:
        raise InputError(
            f"--diploid takes two haplotypes after the reference, not {len(args.ys)}: "
            "give X Y1 Y2, with each haplotype in a file of its own"
        )
    if len(args.ys) == 1:
        return
    for each in outputs:
        if each.format not in compare_many.OFFERED:
            raise InputError(
                f"the {each.format} format has no place for a genome's name, so it holds only one, "
                f"not {len(args.ys)}: run compare for each Y, or choose from "
                + ", ".join(compare_many.OFFERED)
            )
    if args.sample is not None and not args.diploid:
        raise InputError(
            f"--sample names one sample, but each of the {len(args.ys)} genomes is named after its "
            "file: leave it out, or add --diploid for the two haplotypes of one sample"
        )
