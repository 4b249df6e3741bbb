"""The flags that several commands share: `add_*` declares a group, and `*_from` reads it."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any

from hirsch.errors import InputError
from hirsch.reading.storage import NO_EXTRAS, Extras
from hirsch.resources.budget import Budget, parse_size
from hirsch.scoring import PRESETS, Scoring
from hirsch.sequence import Record
from hirsch.substitution import exact, load_matrix

_PENALTIES = {
    "match": "reward for a pair of equal letters",
    "mismatch": "penalty for a pair of unequal letters",
    "gap": "penalty for each letter of a gap",
    "gap_open": "further penalty for each gap",
}


def add_pair(parser: ArgumentParser, *, regions: bool = True) -> None:
    group = parser.add_argument_group("input")
    group.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="x then y, or one file that holds both; none or - is stdin. FASTA, FASTQ, GenBank, "
        "EMBL, .ab1, SnapGene or plain text, compressed or not",
    )
    group.add_argument("--text", nargs=2, metavar=("X", "Y"), help="the sequences themselves")
    for name in "xy" if regions else "":
        group.add_argument(
            f"--{name}-region",
            metavar="REGION",
            help=f"the record, or the part of it, to take as {name}: NAME or NAME:START-END",
        )
    add_ungap(group.add_argument)
    if regions:
        group.add_argument(
            "--words", action="store_true", help="the input is prose, and its words are the letters"
        )


def add_ungap(add_argument: Callable[..., object]) -> None:
    add_argument(
        "--ungap", action="store_true", help="drop the gap signs -, . and ~ from the input"
    )


def pair_from(
    args: Namespace, enough: Callable[[int, int], int] | None = None, extras: Extras = NO_EXTRAS
) -> tuple[Record, Record]:
    """Reads x and y within `--memory`. `enough` is what the work will add, given their lengths."""
    from hirsch.formats.prose import read_words, typed_words
    from hirsch.reading.inputs import read_pair, text_pair

    check_pair(args)
    regions = {"x_region": args.x_region, "y_region": args.y_region}
    if args.words:
        if args.ungap or any(regions.values()):
            raise InputError("--words takes the whole of each text: leave out regions and --ungap")
        return (
            read_words(args.files, budget_from(args))
            if args.text is None
            else typed_words(*args.text)
        )
    reading = {"extras": extras, "ungap": args.ungap, **regions}
    if args.text is None:
        return read_pair(args.files, budget=budget_from(args), enough=enough, **reading)
    return text_pair(*args.text, **reading)


def check_words(args: Namespace, format_name: str) -> None:
    if args.words and format_name not in ("view", "table", "json", "jsonl", "tsv", "paf"):
        raise InputError(f"the {format_name} format holds letters, not --words: choose another")


def check_pair(args: Namespace) -> None:
    if args.text and args.files:
        raise InputError(f"--text gives both sequences: leave out {args.files[0]!r}, or --text")


def add_scoring(parser: ArgumentParser, default: str = "course") -> None:
    """Adds the scoring flags. `default` is what the help says of the preset."""
    group = parser.add_argument_group(
        "scoring",
        "Write values without a sign. A gap of k letters costs gap-open + k * gap. Given two "
        "values of each, as in --gap-open 6,24 --gap 2,1, it costs the cheaper of the two.",
    )
    group.add_argument(
        "--preset",
        choices=PRESETS,
        metavar="NAME",
        help="values that the flags below override: course (mismatch 1, gap 2), edit (1, 1), "
        "dna (match 2, mismatch 4, gap-open 4, gap 2), genome (for variants: match 1, mismatch 9, "
        "gap-open 16,41, gap 2,1, iupac) or protein (BLOSUM62, gap-open 11, gap 1). "
        f"Default: {default}",
    )
    for name, meaning in _PENALTIES.items():
        kind = _gap_values if name.startswith("gap") else number
        group.add_argument(_flag(name), type=kind, metavar="N", help=meaning)
    group.add_argument(
        "--matrix", help="scores of pairs: a name such as BLOSUM62 or NUC.4.4, or a file"
    )
    group.add_argument(
        "--iupac",
        action="store_true",
        help="read U as T, and score N and other ambiguity codes 0 against a base that they can be",
    )
    add_case(group.add_argument)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_case(add_argument: Callable[..., object]) -> None:
    add_argument("--case-sensitive", action="store_true", help="tell a from A")


def scoring_from(args: Namespace, default: str = "course") -> Scoring:
    """The preset, overridden by the flags. A matrix displaces the preset's values that it sets."""
    given = {name: value for name in _PENALTIES if (value := getattr(args, name)) is not None}
    preset = args.preset or default
    _check_pieces(given, preset)
    given |= {"iupac": True} if args.iupac else {}
    matrix = PRESETS[preset].get("matrix") if args.matrix is None else args.matrix
    if matrix is not None:
        if clash := given.keys() & {"match", "mismatch", "iupac"}:
            other = "--matrix" if args.matrix else "the protein preset"
            raise InputError(f"{matrix} scores every pair: leave out --{min(clash)}, or {other}")
        # A matrix may come through a pipe, which can be read only once.
        given["matrix"] = loaded = load_matrix(matrix)
        if loaded.has_gaps and "gap" in given:
            gap = given["gap"]
            if isinstance(gap, tuple) or loaded.gap_penalties != {exact(gap, "gap")}:
                raise InputError(f"{matrix} sets the gap penalties in its '-' row: leave out --gap")
    return Scoring.preset(preset, **given, case_sensitive=args.case_sensitive)


def _check_pieces(given: dict[str, Any], preset: str) -> None:
    """Refuses two values in one gap flag alone, which may be meant as a decimal comma."""
    for name, other in ("gap", "gap_open"), ("gap_open", "gap"):
        if isinstance(value := given.get(name), tuple) and not isinstance(given.get(other), tuple):
            raise InputError(
                f"{_flag(name)} {value[0]},{value[1]} has two values: for a decimal write "
                f"{value[0]}.{value[1]}, and for two-piece gaps give {_flag(other)} two as well"
            )
    for name, other in ("gap", "gap_open"), ("gap_open", "gap"):
        if name in given and other not in given and isinstance(PRESETS[preset].get(other), tuple):
            raise InputError(
                f"the {preset} preset has two-piece gaps: give both --gap-open and --gap"
            )


def add_alignment(parser: ArgumentParser, *, ties: bool = True) -> None:
    """Adds the flags that say which alignment is sought and, if asked, `--ties`."""
    from hirsch.aligning.options import STRANDS
    from hirsch.engine.modes import MODES

    group = parser.add_argument_group("alignment")
    group.add_argument(
        "--mode",
        choices=MODES,
        default="global",
        metavar="MODE",
        help="global: all of both (default); semiglobal: gaps at the ends are free; "
        "infix: all of y, anywhere in x; local: the best part of each",
    )
    group.add_argument(
        "--free-ends",
        type=_free_ends,
        metavar="ENDS",
        help="in place of --mode, the ends that may be left out at no cost: "
        "any of x-start,x-end,y-start,y-end",
    )
    group.add_argument(
        "--strand",
        choices=STRANDS,
        default="+",
        help="align y as given (default), its reverse complement, or whichever shares more with x",
    )
    group.add_argument(
        "--circular",
        action="store_true",
        help="rotate y to start where x does. With infix or local, y may pass the origin of x",
    )
    group.add_argument(
        "--max-cost", type=number, metavar="K", help="give up on a pair that costs more than this"
    )
    if ties:
        add_ties(group.add_argument)


def alignment_from(args: Namespace) -> dict[str, Any]:
    """The flags of `add_alignment`, as keyword arguments."""
    names = "mode", "free_ends", "strand", "circular", "max_cost", "ties"
    return {name: getattr(args, name) for name in names if name in args}


def _free_ends(text: str) -> frozenset[str]:
    from hirsch.engine.modes import FREE_ENDS

    ends = frozenset(end.strip().replace("-", "_") for end in text.split(","))
    if not ends <= set(FREE_ENDS):
        raise ArgumentTypeError(f"{text!r} is not a list such as x-start,y-end")
    return ends


def add_ties(add_argument: Callable[..., object]) -> None:
    """Adds `--ties`, by the `add_argument` of a parser or of a group."""
    from hirsch.aligning.options import TIES

    add_argument(
        "--ties",
        choices=TIES,
        default="gaps",
        help="among equally good alignments, take gaps first (default) or pairs first",
    )


def add_resources(parser: ArgumentParser, *, threads: bool = True, stats: bool = False) -> None:
    group = parser.add_argument_group("resources")
    group.add_argument(
        "--memory",
        type=_size,
        metavar="SIZE",
        help="the most that the whole process may hold, such as 64M or 2G",
    )
    if threads:
        group.add_argument(
            "--threads", type=count, metavar="N", help="default: the CPUs that it may use"
        )
    if stats:
        group.add_argument(
            "--stats", action="store_true", help="report time, memory and work on stderr"
        )


def budget_from(args: Namespace) -> Budget:
    """What `--memory` leaves as of now: call it after reading input and importing modules."""
    return Budget.for_process(args.memory)


def number(text: str) -> float:
    """An int where the text is a whole number, so that it prints as it was typed."""
    try:
        return int(text) if text.lstrip("+-").isdecimal() else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a number such as 2 or 0.5") from None


def _gap_values(text: str) -> float | tuple[float, ...]:
    return tuple(map(number, text.split(","))) if text.count(",") == 1 else number(text)


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)


def _size(text: str) -> int:
    try:
        return parse_size(text)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
