"""Find an optimal alignment of x, the reference, and y, the query.

examples:
  hirsch align --text AACAGTTACC TAAGGTCA
  hirsch align x.fa.gz y.fa.gz --preset dna --memory 64M -o result.paf
  hirsch align x.fa y.fa --preset genome --strand auto --circular -o variants.vcf.gz
  hirsch align proteins.fa --preset protein --mode local
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import TextIO

from hirsch.aligning.options import Options
from hirsch.alignment import Alignment, parts
from hirsch.cli import options
from hirsch.cli.hints import variants_hint
from hirsch.cli.job import Job
from hirsch.cli.messages import note
from hirsch.cli.output import add_output, format_named, open_outputs, outputs_from
from hirsch.engine.modes import Mode
from hirsch.errors import InputError
from hirsch.formats import pairs, report, vcf
from hirsch.formats.table import FOR_MANY
from hirsch.pairwise import align
from hirsch.scoring import Scoring

OFFERED = ("view", *FOR_MANY, "vcf", "chain", "maf", "pairs", "report")

_ADVICE = "--full prints every row. Save with -o FILE.paf for hirsch view and hirsch plot."


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    options.add_scoring(parser)
    options.add_alignment(parser)
    add_output(parser, OFFERED, "view", several=True).add_argument(
        "--full", action="store_true", help="in the view, print every row however many there are"
    )
    options.add_resources(parser, stats=True)


def run(args: Namespace) -> int:
    scoring = options.scoring_from(args)
    choices = options.alignment_from(args)
    Options.checked(scoring, **choices)
    outputs = outputs_from(args, "view")
    names = [each.format for each in outputs]
    for name in names:
        options.check_words(args, name)
    if args.full and "view" not in names:
        raise InputError(
            f"--full applies only to the view, and {names[0]} is always whole: leave it out"
        )
    job = Job(args, scoring)
    with open_outputs([each.path for each in outputs], [*args.files, args.matrix]) as outs:
        writers = list(map(partial(_writer, args, scoring), names, outs))
        if "vcf" in names and (line := variants_hint(scoring)):
            note(f"hint: {line}")
        formats = [format_named(args, name) for name in names]
        alignment = job.solve(align, "Aligning", formats, scoring=scoring, **choices)
        for write in writers:
            write(alignment)
    job.report()
    return 0


def _writer(
    args: Namespace, scoring: Scoring, name: str, out: TextIO
) -> Callable[[Alignment], None]:
    """A function that writes an alignment in the format `name`.

    Made before the memory in use is measured, so that what the view imports is counted.
    """
    if name == "view":
        from hirsch.views.alignment import AlignmentView
        from hirsch.views.console import console_for

        view, console = partial(AlignmentView, full=args.full, advice=_ADVICE), console_for(out)
        return lambda alignment: view(alignment).stream(console)
    if name == "vcf":
        return partial(vcf.write, out=out, sample=args.sample)
    if module := {"pairs": pairs, "report": report}.get(name):
        module.check(scoring, Mode.of(args.mode, args.free_ends).name)
        return partial(module.write, scoring=scoring, out=out)
    form = format_named(args, name, scoring)

    def write(alignment: Alignment) -> None:
        x = parts(alignment).x.record
        form.write_header([(x.name, x.full_length)], out)
        form.write(alignment, out)

    return write
