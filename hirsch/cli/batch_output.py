"""Where the results of `hirsch batch` go, as they come."""

import os
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple, TextIO

from hirsch.alignment import Alignment, parts
from hirsch.batch.chunks import Finished
from hirsch.batch.journal import ENDING, Costs, Journal, job_of, open_journal
from hirsch.batch.pairing import Pairing
from hirsch.batch.store import Store
from hirsch.batch.triangle import Triangle
from hirsch.batch.work import Work
from hirsch.cli.main import BAD_INPUT, OVER_BUDGET
from hirsch.cli.messages import note
from hirsch.cli.output import open_output, refuse_to_overwrite
from hirsch.errors import BudgetError, HirschError, InputError
from hirsch.formats import json, paf, phylip, sam, tsv
from hirsch.formats.names import field_name, query_name, reference_name


class Format(NamedTuple):
    write: Callable[[Any, TextIO], None] = lambda *_: None
    write_header: Callable[[Store, TextIO], None] = lambda *_: None
    x_name: Callable[[str], str] = field_name
    y_name: Callable[[str], str] = field_name


def _write_sam(alignment: Alignment, out: TextIO) -> None:
    _, x, y = parts(alignment)
    sam.check(x.record, y.record)
    sam.write(alignment, out)


def _write_sam_header(x: Store, out: TextIO) -> None:
    sam.write_header(zip(x.names(), x.lengths(), strict=True), out)


FORMATS = {
    "tsv": Format(tsv.write, lambda _, out: tsv.write_header(out)),
    "jsonl": Format(json.write, x_name=str, y_name=str),
    "paf": Format(paf.write),
    "sam": Format(_write_sam, _write_sam_header, reference_name, query_name),
    "phylip": Format(),
}
ENDINGS = {f".{name}": name for name in FORMATS} | {".json": "jsonl", ".phy": "phylip"}

_NOT_TEXT = (".gz", ".bgz", ".bz2", ".xz", ".zst", ".bam", ".cram")


def check_output(args: Namespace) -> None:
    if not _is_file(args.output):
        if args.resume:
            raise InputError("--resume goes on with a file: name it with -o")
        return
    if args.output.lower().endswith(_NOT_TEXT):
        raise InputError(
            f"batch writes plain text, which it can resume, so not {args.output}: "
            "convert the file afterwards, or pipe stdout to a program that does"
        )
    for path in (args.output, args.output + ENDING):
        refuse_to_overwrite(path, [args.x, args.y, args.matrix])


def _is_file(path: str | None) -> bool:
    """Whether results can be found there again, unlike in a pipe or a device."""
    if path is None or path == "-" or path.startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


@contextmanager
def open_results(args: Namespace, pairing: Pairing, work: Work) -> Iterator["Results"]:
    with ExitStack() as stack:
        matrix = journal = None
        if args.format == "phylip":
            matrix = Triangle(len(pairing.x), stack.enter_context(tempfile.TemporaryFile()))
        if _is_file(args.output):
            job = job_of(pairing, args.paired, work, args.format)
            recall: Callable[[int, Costs], None] = matrix.put if matrix else lambda *_: None
            opened = open_journal(args.output, job, pairing.count, args.resume, recall)
            journal = stack.enter_context(opened)
        out = journal.out if journal else stack.enter_context(open_output(args.output))
        try:
            yield Results(pairing, FORMATS[args.format], out, journal, matrix)
        except (KeyboardInterrupt, HirschError):
            if journal:
                note("what is finished is kept: the same command with --resume goes on from here")
            raise


class Results:
    """Lines are written at once. A matrix is written at the end, and its costs kept until then."""

    def __init__(
        self,
        pairing: Pairing,
        form: Format,
        out: TextIO,
        journal: Journal | None,
        matrix: Triangle | None,
    ) -> None:
        self._pairing, self._format, self._journal, self._matrix = pairing, form, journal, matrix
        self.out = out
        self.left = journal.left() if journal else [range(pairing.count)]
        self._failures = self._over_budget = 0
        self._is_new = not (journal and journal.size)
        if self._is_new:
            form.write_header(pairing.x, out)
            self._flush(range(0))

    def write(self, finished: Finished) -> None:
        failed = []
        for number, (x, y), outcome in zip(*finished, strict=True):
            if error := self._write_one(outcome):
                note(f"error: {x.name} against {y.name}: {error}")
                failed.append(number)
                self._over_budget += isinstance(error, BudgetError)
        self._failures += len(failed)
        costs: list[Any] = []
        if self._matrix:
            costs = [None if isinstance(each, HirschError) else each for each in finished.outcomes]
            self._matrix.put(finished.numbers.start, costs)
        self._flush(finished.numbers, failed, costs)

    def finish(self) -> int:
        """Returns the exit status."""
        if self._matrix and self._is_new:
            records = self._pairing.x
            rows = ((name, self._matrix.row(i)) for i, name in enumerate(records.names()))
            phylip.write(len(records), rows, self.out)
            if not self._failures:  # or else a resumed run must write it again
                self._flush(range(0))
        if not self._failures:
            return 0
        note(f"error: {self._failures:,} of {self._pairing.count:,} pairs failed")
        return OVER_BUDGET if self._over_budget == self._failures else BAD_INPUT

    def _write_one(self, outcome: object) -> HirschError | None:
        if isinstance(outcome, HirschError):
            return outcome
        try:
            self._format.write(outcome, self.out)
        except InputError as error:
            return error.with_traceback(None)
        return None

    def _flush(self, numbers: range, failed: Sequence[int] = (), costs: Costs = ()) -> None:
        self.out.flush()
        if self._journal:
            self._journal.record(numbers, failed, costs)
