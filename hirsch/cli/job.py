"""The steps that `align`, `distance` and `lcs` share, in the order that keeps the budget."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from hirsch.aligning.optimum import enough_memory
from hirsch.alignment import Alignment
from hirsch.cli.hints import LetterCensus, swapped_hint
from hirsch.cli.main import OverMaxCostError
from hirsch.cli.messages import note
from hirsch.cli.options import budget_from, pair_from
from hirsch.cli.output import WRITER_RESERVE
from hirsch.cli.strand_hints import hint, inversion_hint
from hirsch.formats.table import Format, extras_for
from hirsch.kernels import kernel
from hirsch.resources.budget import MIB, Budget, peak_resident
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.sequence import Record
from hirsch.views.progress import progress_bar

Result = TypeVar("Result")


class Job:
    """One run on one pair. Import what the output needs before calling `solve`."""

    def __init__(self, args: Namespace, scoring: Scoring) -> None:
        self._args = args
        self._scoring = scoring
        self._started = time.perf_counter()
        self._kernel = kernel().name
        self._cells = self._matrix = 0

    def solve(
        self,
        solver: Callable[..., Result | None],
        label: str,
        formats: Sequence[Format] = (),
        **options: Any,
    ) -> Result:
        """Reads the pair, lets the `formats` refuse it, and calls `solver` under a progress bar."""
        args = self._args
        with progress_bar(label) as progress:
            x, y = pair_from(args, self._enough, extras_for(formats))
            for form in formats:
                form.check(x, y)
                form.warn_of_names([x.name], [y.name])
            meter, budget = Meter(progress), budget_from(args).less(WRITER_RESERVE)
            # One measure serves both. A refused run skips the hint, so what the hint leaves
            # behind, which the solver reuses, must not count against the budget that it named.
            has_hinted = "strand" in options and self._hint(x, y, budget)
            result = solver(x, y, **options, memory=budget, threads=args.threads, progress=meter)
        if result is None:
            raise OverMaxCostError(f"the optimal alignment costs more than {args.max_cost}")
        if isinstance(result, Alignment) and not has_hinted and (line := inversion_hint(result)):
            note(f"hint: {line}")
        self._cells, self._matrix = meter.cells, len(x) * len(y)
        return result

    def report(self) -> None:
        """Prints the figures of `--stats`. Call it once the output is written."""
        if not self._args.stats:
            return
        sys.stdout.flush()
        share = f", {100 * self._cells / self._matrix:.3g}% of the matrix" if self._matrix else ""
        print(
            f"time         {time.perf_counter() - self._started:.2f} s",
            f"peak memory  {peak_resident() / MIB:.1f} MiB",
            f"cells        {self._cells:,}{share}",
            f"kernel       {self._kernel}",
            f"threads      {thread_count(self._args.threads)}",
            sep="\n",
            file=sys.stderr,
        )

    def _hint(self, x: Record, y: Record, budget: Budget) -> bool:
        """Prints hints. Returns whether one was about the strand or the origin."""
        census = LetterCensus(self._scoring)
        for record in x, y:
            census.add(record.letters)
        is_infix = self._args.mode == "infix" and not self._args.circular
        for line in census.hint(), is_infix and swapped_hint(len(y), len(x), "The longer, x,"):
            if line:
                note(f"hint: {line}")
        strand, circular = self._args.strand, self._args.circular
        if turn := hint(x, y, strand=strand, circular=circular, memory=budget):
            note(f"hint: {turn}")
        return turn is not None

    def _enough(self, x_length: int, y_length: int) -> int:
        return enough_memory(x_length, y_length, self._scoring) + WRITER_RESERVE
