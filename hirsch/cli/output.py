"""Where results go: stdout, or files that appear whole or not at all."""

import io
import os
import sys
from argparse import Action, ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, BinaryIO, NamedTuple, TextIO

from hirsch.cli.drafts import open_drafts
from hirsch.cli.messages import note
from hirsch.errors import InputError
from hirsch.formats.table import (
    FORMATS,
    PAF_WITH_CS,
    TSV_WITH_AMBIGUOUS,
    Format,
    format_by_ending,
    has_foreign_ending,
    refuse_unwritten,
)
from hirsch.formats.text_stream import text_into
from hirsch.resources.budget import MIB
from hirsch.scoring import DEFAULT_SCORING, Scoring

#: What any writer or view takes beyond the alignment itself, compression included.
WRITER_RESERVE = 3 * MIB

STDOUT = "-"

_STDIN = 0


class Output(NamedTuple):
    path: str
    format: str


class _LastOutput(Action):
    def __call__(self, parser: ArgumentParser, args: Namespace, path: Any, _: Any = None) -> None:
        if args.output not in (None, path):
            note(f"note: {parser.prog} writes only the last -o, so not {args.output}")
        args.output = path


def add_output(
    parser: ArgumentParser,
    formats: Iterable[str] = (),
    default: str = "",
    about: str = "write to this file",
    *,
    several: bool = False,
) -> _ArgumentGroup:
    """Adds the output flags.

    They are `-o` and, given names of `FORMATS`, `--format`. `default` is what the help says of it.

    A command that takes `several` reads them with `outputs_from`, and any other as `args.output`.
    """
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        action="append" if several else _LastOutput,
        help=f"{about}, compressed if it ends in .gz"
        + ". Give it again for further files, each by its ending; - is stdout" * several,
    )
    if names := list(formats):
        parser.set_defaults(formats=names, cs=False)
        group.add_argument(
            "--format",
            choices=names,
            metavar="FORMAT",
            help=f"{', '.join(names)}. Default: by the ending of OUT, or else {default}",
        )
    if "paf" in names:
        group.add_argument(
            "--cs",
            action="store_true",
            help="in PAF, add the cs tag and write M in the CIGAR, for paftools call and liftover",
        )
    if "vcf" in names:
        group.add_argument("--sample", metavar="NAME", help="in VCF, what to call the one sample")
    return group


def format_from(args: Namespace, default: str) -> str:
    """The name of the format: `--format`, or else the one that the ending of `-o` stands for."""
    return _outputs(args, [args.output or STDOUT], default)[0].format


def outputs_from(args: Namespace, default: str) -> list[Output]:
    """Every `-o`, with its format. Of several, `--format` is for those whose ending names none."""
    outputs = _outputs(args, args.output or [STDOUT], default)
    for path, name in outputs:
        if args.format is None and has_foreign_ending(path):
            note(f"note: no format has the ending of {path}, so it gets the {name}: see --format")
    if args.sample is not None:
        require_format(outputs, "vcf", "--sample")
        if not args.sample.strip():
            raise InputError("--sample is empty: give a name, or leave it out")
    return outputs


def _outputs(args: Namespace, paths: list[str], default: str) -> list[Output]:
    outputs = []
    for path in paths:
        refuse_unwritten(path)
        is_chosen = args.format and len(paths) == 1
        name = None if is_chosen else format_by_ending(path, args.formats)
        outputs.append(Output(path, name or args.format or default))
    if args.format and all(each.format != args.format for each in outputs):
        raise InputError(
            f"each -o has a format by its ending, and none is {args.format}: "
            "leave out --format, or add `-o -` to print that too"
        )
    if args.cs:
        require_format(outputs, "paf", "--cs")
    return outputs


def require_format(outputs: Sequence[Output], name: str, flag: str) -> None:
    """Refuses a flag that belongs to a format which is not being written."""
    if name not in (chosen := dict.fromkeys(each.format for each in outputs)):
        mend = f"--format {name}" if len(outputs) == 1 else f"-o FILE.{name}"
        raise InputError(
            f"{flag} belongs to {name.upper()}, not {' or '.join(chosen)}: "
            f"leave it out, or add {mend}"
        )


def format_named(args: Namespace, name: str, scoring: Scoring = DEFAULT_SCORING) -> Format:
    """The format with what `--cs` adds to PAF, and what `iupac` adds to TSV."""
    if name == "tsv" and scoring.iupac:
        return TSV_WITH_AMBIGUOUS
    return PAF_WITH_CS if args.cs and name == "paf" else FORMATS[name]


def check_ending(args: Namespace, *formats: str) -> None:
    """Refuses an `-o` whose ending names another format, in a command with no `--format`."""
    format_by_ending(args.output or "", formats)


@contextmanager
def open_output(path: str | None, inputs: Iterable[str | None] = ()) -> Iterator[TextIO]:
    """A text stream to `path`, or to stdout for None or "-". See `open_outputs`."""
    with open_outputs([STDOUT if path is None else path], list(inputs)) as [out]:
        yield out


@contextmanager
def open_outputs(paths: Sequence[str], inputs: Sequence[str | None]) -> Iterator[list[TextIO]]:
    """A text stream to each path. The files appear when the block ends well: all, or none.

    Open them before the work, so that a path that cannot be written fails at once. `inputs` are
    the paths that the command reads, which are never overwritten.
    """
    _refuse_repeats(paths)
    named = [path for path in paths if path != STDOUT]
    for path in named:
        refuse_unwritten(path)
        refuse_to_overwrite(path, inputs)
    if STDOUT in paths and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", newline="\n")
    try:
        with open_drafts(named) as files, ExitStack() as stack:
            texts = map(stack.enter_context, map(text_into, files, named))
            yield [sys.stdout if path == STDOUT else next(texts) for path in paths]
            if STDOUT in paths:
                sys.stdout.flush()
    except BrokenPipeError:
        if len(paths) == 1:
            raise
        raise InputError(
            "a pipe was closed before its end, so no file was written: give that output a file"
        ) from None


def _refuse_repeats(paths: Sequence[str]) -> None:
    seen = set()
    for path in paths:
        if (place := path if path == STDOUT else os.path.realpath(path)) in seen:
            raise InputError(f"-o names {path} twice: give each output a file of its own")
        seen.add(place)


@contextmanager
def open_binary_output(path: str, inputs: Iterable[str | None] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends well."""
    refuse_to_overwrite(path, inputs)
    with open_drafts([path]) as [file]:
        yield file


def refuse_to_overwrite(path: str, inputs: Iterable[str | None]) -> None:
    """Refuses an output that is also an input.

    Compares files, not names, so links and a redirected stdin are noticed too.
    """
    if not os.path.isfile(path):
        return
    sources: list[str | int] = [*filter(None, inputs), _STDIN]
    for source in sources:
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(source), os.stat(path)):
                break
    else:
        return
    raise InputError(f"{path} is also an input: choose another name for the output")
