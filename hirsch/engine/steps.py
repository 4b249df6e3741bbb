"""A sweep goes in steps of some rows. This sizes the steps, and runs two sweeps side by side."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import TypeAlias

from hirsch.engine.problem import Problem
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

#: After each step of a sweep, yields the share of the work that is done.
Steps: TypeAlias = Iterator[float]

#: No sweep takes more rows in one go.
LONGEST_STEP = 9216

#: A step is a whole number of a kernel's strips. The bit-parallel kernel has the tallest.
_BIT_GRAIN, _GRAIN = 1536, 384

#: A sweep returns to Python after about this many bytes of cells, so that Ctrl-C is heard.
_STEP_BYTES, _TWIN_STEP_BYTES = 1 << 31, 1 << 24

#: Waking a thread takes as long as computing a few million cells.
WORTH_A_THREAD = 1 << 24
_PIPELINE_WIDTH = 1 << 13


def run_both(problem: Problem, downs: Steps, ups: Steps, cells: int) -> None:
    """Runs two sweeps towards each other: on a thread each if that pays, or else in turns."""

    def run(steps: Steps, meter: Meter) -> None:
        for share in steps:
            meter.report(share)

    if problem.threads > 1 and cells >= 2 * WORTH_A_THREAD:
        run_jobs([(1, partial(run, downs)), (1, partial(run, ups))], 2, problem.meter)
    else:
        run(map(max, zip_longest(downs, ups, fillvalue=0.0)), problem.meter)


def step_rows(
    problem: Problem, width: int, between: int, threads: int = 1, *, coarse: bool = False
) -> int:
    """How many rows the next step takes, in a band of this width with `between` rows to go.

    Short steps prune sooner and leave thinner pieces; long ones need fewer calls. Threads that
    share a step wait for each other at its end, so theirs are longer. So are the shortest steps
    of a `coarse` sweep, which has more to do between them.
    """
    width = max(min(width, problem.n + 1), 1)
    grain = _BIT_GRAIN if coarse or problem.forward.letter_bits else _GRAIN
    rows = min(max(threads * math.isqrt(1_000_000 * between // width), 2 * grain), LONGEST_STEP)
    limit = _TWIN_STEP_BYTES if problem.kernel.name == "numpy" else _STEP_BYTES
    rows = min(rows, limit // (width * problem.column_bytes))
    return rows // grain * grain or rows // 128 * 128 or max(rows, 1)


def pipeline_threads(threads: int, rows: int, width: int) -> int:
    """How many threads one sweep can keep busy, each a strip behind the one before."""
    if rows * width < WORTH_A_THREAD:
        return 1
    return max(min(threads, width // _PIPELINE_WIDTH), 1)


def whole_strips(rows: int) -> int:
    """The most of these rows that fill the strips of every kernel."""
    return rows // _BIT_GRAIN * _BIT_GRAIN
