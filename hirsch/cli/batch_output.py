"""Where the results of `hirsch batch` go, as they come."""

import io
import os
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TextIO

from hirsch.alignment import Alignment
from hirsch.batch.chunks import Finished, Outcome
from hirsch.batch.pairing import Pairing, QueryByQuery
from hirsch.batch.triangle import Triangle
from hirsch.batch.work import Work
from hirsch.cli.journal import ENDING, Costs, Journal, job_of, open_journal
from hirsch.cli.main import BAD_INPUT, OVER_BUDGET
from hirsch.cli.messages import note
from hirsch.cli.output import format_named, open_output, refuse_to_overwrite
from hirsch.errors import BudgetError, HirschError, InputError
from hirsch.formats import phylip
from hirsch.formats.sam_ranking import ReadRecords
from hirsch.formats.table import FOR_MANY, Format
from hirsch.resources.disk import temporary_file

OFFERED = (*FOR_MANY, "phylip")


def check_output(args: Namespace) -> None:
    if not _is_file(args.output):
        if args.resume:
            raise InputError("--resume continues an output file: name it with -o")
        return
    for path in (args.output, args.output + ENDING):
        refuse_to_overwrite(path, [args.x, args.y, args.matrix])


def _is_file(path: str | None) -> bool:
    """Whether results can be found there again, unlike in a pipe or a device."""
    if path is None or path == "-" or path.startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


@contextmanager
def open_results(
    args: Namespace, pairing: Pairing, work: Work, qualities: str | None
) -> Iterator["Results"]:
    """Opens the output, and its resume file if it can have one.

    `qualities` is the digest of those that SAM will hold, for the resume file.
    """
    with ExitStack() as stack:
        matrix = journal = None
        if args.format == "phylip":
            matrix = Triangle(len(pairing.x), stack.enter_context(temporary_file()))
        if _is_file(args.output):
            job = job_of(pairing, args.paired, work, args.format, cs=args.cs, qualities=qualities)
            recall: Callable[[int, Costs], None] = matrix.put if matrix else lambda *_: None
            opened = open_journal(args.output, job, pairing.count, args.resume, recall)
            journal = stack.enter_context(opened)
        out = journal.out if journal else stack.enter_context(open_output(args.output))
        form = format_named(args, args.format, work.scoring)
        try:
            if matrix:
                yield _Matrix(pairing, form, out, journal, matrix)
            elif isinstance(pairing, QueryByQuery):
                with io.TextIOWrapper(temporary_file(), "ascii", newline="\n") as spool:
                    yield _Reads(pairing, form, out, journal, ReadRecords(spool))
            else:
                yield Results(pairing, form, out, journal)
        except (KeyboardInterrupt, HirschError):
            if journal:
                note("what is finished is kept: the same command with --resume goes on from here")
            raise


class Results:
    """Writes each pair's lines at once."""

    def __init__(self, pairing: Pairing, form: Format, out: TextIO, journal: Journal | None):
        self._pairing, self._format, self._journal = pairing, form, journal
        self.out = out
        self.left = journal.left() if journal else [range(pairing.count)]
        self._failures = self._over_budget = 0
        self._is_new = not (journal and journal.size)
        if self._is_new:
            form.write_header(zip(pairing.x.names(), pairing.x.lengths(), strict=True), out)
            self._flush(range(0))

    def write(self, finished: Finished) -> None:
        outcomes: list[Any] = finished.outcomes
        if self._format.holds_any_letters and set(map(type, outcomes)) == {Alignment}:
            self._format.write_all(outcomes, self.out)
            self._flush(finished.numbers)
            return
        found, failed = [], []
        for number, outcome in self._checked(finished):
            if isinstance(outcome, Alignment):
                found.append(outcome)
            elif outcome is not None:
                failed.append(number)
        self._format.write_all(found, self.out)
        self._flush(finished.numbers, failed)

    def finish(self) -> int:
        """Tells how many pairs failed, if any did, and returns the exit status."""
        if not self._failures:
            return 0
        note(f"error: {self._failures:,} of {self._pairing.count:,} pairs failed")
        return OVER_BUDGET if self._over_budget == self._failures else BAD_INPUT

    def _checked(self, finished: Finished) -> Iterator[tuple[int, Outcome]]:
        """Each pair's number and outcome. A failure, also by the format, is told and counted."""
        for number, (x, y), outcome in zip(*finished, strict=True):
            if isinstance(outcome, Alignment):
                try:
                    self._format.check(x, y)
                except InputError as error:
                    outcome = error.with_traceback(None)
            if isinstance(outcome, HirschError):
                note(f"error: {x.name} against {y.name}: {outcome}")
                self._failures += 1
                self._over_budget += isinstance(outcome, BudgetError)
            yield number, outcome

    def _flush(self, numbers: range, failed: Sequence[int] = (), costs: Costs = ()) -> None:
        self.out.flush()
        if self._journal:
            self._journal.record(numbers, failed, costs)


class _Matrix(Results):
    """Keeps the costs, and writes them all at the end."""

    def __init__(
        self, pairing: Pairing, form: Format, out: TextIO, journal: Journal | None, costs: Triangle
    ) -> None:
        super().__init__(pairing, form, out, journal)
        self._costs = costs

    def write(self, finished: Finished) -> None:
        outcomes = dict(self._checked(finished))
        failed = [number for number, each in outcomes.items() if isinstance(each, HirschError)]
        costs: list[Any] = list((outcomes | dict.fromkeys(failed)).values())
        self._costs.put(finished.numbers.start, costs)
        self._flush(finished.numbers, failed, costs)

    def finish(self) -> int:
        if self._is_new:
            records = self._pairing.x
            rows = ((name, self._costs.row(i)) for i, name in enumerate(records.names()))
            phylip.write(len(records), rows, self.out)
            if not self._failures:  # or else a resumed run must write it again
                self._flush(range(0))
        return super().finish()


class _Reads(Results):
    """Writes a read's SAM records once it has met every reference, and the best is known."""

    _pairing: QueryByQuery

    def __init__(
        self,
        pairing: Pairing,
        form: Format,
        out: TextIO,
        journal: Journal | None,
        held: ReadRecords,
    ) -> None:
        super().__init__(pairing, form, out, journal)
        self._held = held
        self._read = range(0)  # the numbers of its pairs so far
        self._read_failed: list[int] = []
        self._may_succeed_later = False
        self._reads_left_out = 0
        self._unrecorded = range(0)
        self._failed: list[int] = []

    def write(self, finished: Finished) -> None:
        for number, outcome in self._checked(finished):
            if number != self._read.stop:  # a resumed run leaps from one failure to the next
                self._end_read()
            self._read = range(self._read.start if self._read else number, number + 1)
            if isinstance(outcome, Alignment):
                self._held.add(outcome)
            elif outcome is not None:
                self._read_failed.append(number)
                self._may_succeed_later |= not isinstance(outcome, InputError)
            i, j = self._pairing.place(number)
            if i + 1 == self._pairing.references(j):
                self._end_read()
        self._record()

    def finish(self) -> int:
        self._end_read()
        self._record()
        if self._reads_left_out:
            note(f"note: reads left out until all their pairs succeed: {self._reads_left_out:,}")
        return super().finish()

    def _end_read(self) -> None:
        if not self._read:
            return
        if self._may_succeed_later:  # that pair may be the best, so the whole read must wait
            self._failed += self._read
            self._held.clear()
            self._reads_left_out += 1
        else:
            self._failed += self._read_failed
            self._held.write(self.out)
        self._unrecorded = range((self._unrecorded or self._read).start, self._read.stop)
        self._read, self._read_failed, self._may_succeed_later = range(0), [], False

    def _record(self) -> None:
        if self._unrecorded:
            self._flush(self._unrecorded, self._failed)
            self._unrecorded, self._failed = range(0), []
