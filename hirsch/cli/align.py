"""Find an optimal alignment of x, the reference, and y, the query.

examples:
  hirsch align --text AACAGTTACC TAAGGTCA
  hirsch align x.fa.gz y.fa.gz --preset dna --memory 64M -o result.paf
  hirsch align x.fa y.fa --strand auto --circular -o variants.vcf.gz
  hirsch align proteins.fa --preset protein --mode local
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NamedTuple, TextIO

from hirsch.alignment import Alignment, parts
from hirsch.cli import options
from hirsch.cli.job import Job
from hirsch.cli.output import add_output, format_from, open_output
from hirsch.errors import InputError
from hirsch.pairwise import align, check_options
from hirsch.scoring import Scoring
from hirsch.sequence import Record

FORMATS = ("view", "json", "paf", "sam", "vcf", "fasta", "pairs", "report")
ENDINGS = {f".{name}": name for name in FORMATS} | dict.fromkeys(
    (".fa", ".fna", ".faa", ".fas", ".afa"), "fasta"
)

_ADVICE = "--full prints every row. Save with -o FILE.paf for hirsch view and hirsch plot."


class _Writer(NamedTuple):
    write: Callable[[Alignment], None]
    check: Callable[[Record, Record], None] | None = None


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    options.add_scoring(parser)
    options.add_alignment(parser)
    add_output(parser, FORMATS, "view").add_argument(
        "--full", action="store_true", help="in the view, print every row however many there are"
    )
    options.add_resources(parser, stats=True)


def run(args: Namespace) -> int:
    scoring = options.scoring_from(args)
    choices = {name: getattr(args, name) for name in ("mode", "ties", "strand", "circular")}
    check_options(scoring, **choices)
    job = Job(args, scoring)
    with open_output(args.output, [*args.files, args.matrix]) as out:
        write, check = _writer(args, scoring, out)
        write(job.solve(align, "Aligning", check, scoring=scoring, **choices))
    job.report()
    return 0


def _writer(args: Namespace, scoring: Scoring, out: TextIO) -> _Writer:
    """Imports only the chosen format, and does so before the memory in use is measured."""
    name = format_from(args, ENDINGS, "view")
    if name == "view":
        from hirsch.views.alignment import AlignmentView
        from hirsch.views.console import console_for

        view, console = partial(AlignmentView, full=args.full, advice=_ADVICE), console_for(out)
        return _Writer(lambda alignment: view(alignment).stream(console))
    if args.full:
        raise InputError(f"--full belongs to the view, and {name} is always whole: leave it out")
    module = import_module(f"hirsch.formats.{name}")
    if name in ("pairs", "report"):
        module.check(scoring, args.mode)
        return _Writer(partial(module.write, scoring=scoring, out=out))

    def write(alignment: Alignment) -> None:
        if name == "sam":
            x = parts(alignment).x.record
            module.write_header([(x.name, x.full_length)], out)
        module.write(alignment, out)

    return _Writer(write, getattr(module, "check", None))
