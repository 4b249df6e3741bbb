"""Find copies of a query, such as a gene, in a long target, by seed and extend.

This is a heuristic, like BLAST: it can miss hits. It searches for every record of QUERY in every
record of TARGET, with a scoring and a word length that suit DNA or protein, and on both strands of
DNA. The exact local aligner finishes each hit. A locus has one hit, and the best come first.
With --max-cost the search is exact instead, which suits primers and adapters.

examples:
  hirsch search primers.fa genome.fa --max-cost 2
  hirsch search gene.fa genome.fa.gz
  hirsch search genome.fa genome.fa --query-region 5001-6500 -o copies.paf
  hirsch search --text ADCRGHC BDADCRGNRADACRGHC --matrix BLOSUM50 --threshold 0.9 --word 4 --seeds
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TextIO

from hirsch.aligning.options import Resources
from hirsch.alignment import Alignment, parts
from hirsch.cli import options
from hirsch.cli.hints import swapped_hint
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, add_output, format_from, format_named, open_output
from hirsch.errors import InputError
from hirsch.formats.table import FOR_MANY, Format
from hirsch.names import field_name, require_distinct
from hirsch.reading.inputs import text_pair
from hirsch.reading.search_inputs import read_query_and_target
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.searching.exact import exact_hits
from hirsch.searching.pipeline import find_hits, seed_positions
from hirsch.searching.settings import (
    DNA_SCORING,
    STRANDS,
    Sequences,
    Settings,
    are_dna,
    choose_settings,
    refuse_seed_options,
    suited_scoring,
)
from hirsch.sequence import Record
from hirsch.views.progress import progress_bar


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="QUERY then TARGET, or one file with two sequences, query first; none or - is stdin",
    )
    group.add_argument(
        "--text", nargs=2, metavar=("QUERY", "TARGET"), help="the letters themselves"
    )
    for name in "query", "target":
        group.add_argument(
            f"--{name}-region",
            metavar="REGION",
            help=f"one record of the {name}, or a part of it: NAME or NAME:START-END",
        )
    options.add_ungap(group.add_argument)
    _add_search(parser)
    options.add_scoring(
        parser, "for DNA match 2, mismatch 3, gap-open 5, gap 2, iupac; or else protein"
    )
    add_output(parser, ["table", *FOR_MANY], "table")
    options.add_resources(parser)


def _add_search(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("search")
    group.add_argument(
        "--strand",
        choices=STRANDS,
        help="of the query. Default: both for DNA, but + with --seeds or --ungapped",
    )
    group.add_argument(
        "--max-cost",
        type=options.number,
        metavar="K",
        help="search exactly, for every place where the whole query costs at most K. "
        "The default scoring is then edit distance",
    )
    group.add_argument(
        "--word",
        type=options.count,
        metavar="K",
        help="the k-mer length of a seed. Default: 11 for DNA and 4 for protein, less for a "
        "short query",
    )
    group.add_argument(
        "--threshold",
        type=options.number,
        metavar="SHARE",
        help="seeds are each word of the query, and the words that score more than this share of "
        "its score with itself. Default: 1 for DNA, 0.75 for protein",
    )
    group.add_argument(
        "--min-fraction",
        type=options.number,
        metavar="SHARE",
        help="keep hits that score more than this share of the query's score with itself. "
        "Default: an E-value of at most 0.001, or more for a very short query",
    )
    group.add_argument(
        "--ungapped",
        action="store_true",
        help="the textbook method: extend each seed hit only while its score does not fall",
    )
    group.add_argument(
        "--seeds",
        action="store_true",
        help="print only the positions in the target, from 0, where a seed begins",
    )
    group.add_argument("--rows", action="store_true", help="show each hit's letters too")


def run(args: Namespace) -> int:
    output_format = format_from(args, "table")
    form = format_named(args, output_format)
    if args.seeds and (args.rows or output_format != "table" or args.min_fraction is not None):
        raise InputError(
            "--seeds prints positions only: leave out the format, rows and min-fraction"
        )
    if args.max_cost is not None:
        names = "word", "threshold", "min_fraction", "ungapped", "seeds"
        refuse_seed_options(
            **{f"--{name}".replace("_", "-"): getattr(args, name) for name in names}
        )
    if args.rows and output_format != "table":
        raise InputError(f"--rows belongs to the table, not {output_format}: leave it out")
    with open_output(args.output, [*args.files, args.matrix]) as out:
        query_records, target_records = _read(args, form)
        _check(output_format, form, query_records, target_records)
        longest = (max(map(len, records)) for records in (query_records, target_records))
        if line := swapped_hint(next(longest), next(longest), "The query"):
            note(f"hint: {line}")
        queries, targets = Sequences(query_records, "query"), Sequences(target_records, "target")
        if args.max_cost is None:
            settings = _settings(args, queries, targets)
            if args.seeds:
                _print_seeds(args, queries, targets, settings, out)
                return 0
        scoring = settings.scoring if args.max_cost is None else _costs(args, queries, targets)
        form = format_named(args, output_format, scoring)
        write = _table_writer(args.rows, out) if output_format == "table" else None
        with progress_bar("Searching") as report:
            budget, meter = options.budget_from(args).less(WRITER_RESERVE), Meter(report)
            if args.max_cost is None:
                hits = find_hits(queries, targets, settings, budget, args.threads, meter)
            else:
                resources = Resources(budget, thread_count(args.threads), meter)
                hits = exact_hits(queries, targets, scoring, args.strand, args.max_cost, resources)
        if write:
            write(hits)
        else:
            _write_hits(form, hits, target_records, out)
    if not hits and args.max_cost is not None:
        note(f"no hits: no place costs {args.max_cost} or less")
    elif not hits:
        note("no hits. A shorter --word or a low --min-fraction finds weaker ones")
    return 0


def _settings(args: Namespace, queries: Sequences, targets: Sequences) -> Settings:
    return choose_settings(
        queries,
        targets,
        _scoring(args, queries, targets),
        classic=args.ungapped or args.seeds,
        word=args.word,
        threshold=args.threshold,
        min_fraction=args.min_fraction,
        strand=args.strand,
    )


def _costs(args: Namespace, queries: Sequences, targets: Sequences) -> Scoring:
    """The scoring of an exact search: the flags override edit distance."""
    is_usual = not (args.preset or args.matrix or args.case_sensitive)
    iupac = args.iupac or (is_usual and are_dna(queries, targets))
    return options.scoring_from(Namespace(**vars(args) | {"iupac": iupac}), "edit")


def _read(args: Namespace, form: Format) -> tuple[list[Record], list[Record]]:
    regions = args.query_region, args.target_region
    if args.text is None:
        return read_query_and_target(
            args.files, *regions, options.budget_from(args), form.extras, args.ungap
        )
    if args.files or any(regions):
        raise InputError("--text gives both sequences: leave out files and regions, or --text")
    query, target = text_pair(*args.text, ungap=args.ungap)
    return [replace(query, name="query")], [replace(target, name="target")]


def _check(name: str, form: Format, queries: list[Record], targets: list[Record]) -> None:
    form.check(*queries, *targets)
    query_names, target_names = ([each.name for each in side] for side in (queries, targets))
    form.warn_of_names(target_names, query_names)
    if name == "sam":
        require_distinct(query_names, form.y_name, "the query")
        require_distinct(target_names, form.x_name, "the target")


def _scoring(args: Namespace, queries: Sequences, targets: Sequences) -> Scoring:
    """The flags override the preset or, with none, the scoring that suits the letters."""
    if args.preset or args.matrix:
        return options.scoring_from(args, "protein")
    plain = args.match is not None or args.mismatch is not None
    if not (plain or args.iupac) and suited_scoring(queries, targets) is not DNA_SCORING:
        return options.scoring_from(args, "protein")
    names = "match", "mismatch", "gap", "gap_open"
    usual = {name: getattr(DNA_SCORING, name) for name in names if getattr(args, name) is None}
    usual["iupac"] = args.iupac or (are_dna(queries, targets) and not args.case_sensitive)
    return options.scoring_from(Namespace(**vars(args) | usual))


def _table_writer(rows: bool, out: TextIO) -> Callable[[Sequence[Alignment]], None]:
    """A function that prints hits as a table.

    Made before the search, so that what it imports is counted in the budget.
    """
    from hirsch.views.console import console_for
    from hirsch.views.hits import print_hits

    console = console_for(out)
    return lambda hits: print_hits(hits, console, rows=rows)


def _write_hits(
    form: Format, hits: Sequence[Alignment], targets: list[Record], out: TextIO
) -> None:
    form.write_header(((target.name, target.full_length) for target in targets), out)
    for _, (best, *others) in groupby(hits, key=lambda hit: id(parts(hit).y.record)):
        form.write(best, out)
        for hit in others:
            (form.write_secondary or form.write)(hit, out)


def _print_seeds(
    args: Namespace, queries: Sequences, targets: Sequences, settings: Settings, out: TextIO
) -> None:
    with progress_bar("Seeding") as report:
        budget = options.budget_from(args).less(WRITER_RESERVE)
        found = seed_positions(queries, targets, settings, budget, Meter(report))
    for record, positions in found:
        name = f"{field_name(record.name)}\t" if len(targets.records) > 1 else ""
        out.writelines(f"{name}{position}\n" for position in positions.tolist())
