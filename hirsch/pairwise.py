"""Aligning one pair: `align`, `distance` and `lcs`."""

from collections.abc import Collection, Hashable
from copy import copy
from typing import Any, NamedTuple, TypeAlias, overload

from hirsch.aligning.optimum import at_once, room_in
from hirsch.aligning.options import FreeEnd, ModeName, Options, Resources, Strand, Ties
from hirsch.aligning.pair import solve_pair
from hirsch.alignment import Alignment, parts
from hirsch.kernels.interface import ShortAligner, decline
from hirsch.paths import runs as run_codes
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter, Progress
from hirsch.scoring import DEFAULT_SCORING, Scoring
from hirsch.sequence import SequenceLike, as_record, as_text

Memory: TypeAlias = int | str | None


class _Prepared(NamedTuple):
    """Checking the arguments takes longer than a short pair does, so the latest are kept."""

    arguments: tuple[Any, ...]
    short_path: ShortAligner
    room: int
    least: int
    options: Any


_UNPREPARED = _Prepared((), decline, 0, 0, None)

#: For `distance`, then for `align`.
_latest = [_UNPREPARED] * 2


@overload
def align(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = ...,
    *,
    mode: ModeName = ...,
    free_ends: Collection[FreeEnd] | None = ...,
    ties: Ties = ...,
    strand: Strand = ...,
    circular: bool = ...,
    max_cost: None = ...,
    memory: Memory = ...,
    threads: int | None = ...,
    progress: Progress | None = ...,
) -> Alignment: ...
@overload
def align(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = ...,
    *,
    max_cost: float | None,
    **options: Any,
) -> Alignment | None: ...
def align(  # type: ignore[misc]
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = DEFAULT_SCORING,
    *,
    mode: ModeName = "global",
    free_ends: Collection[FreeEnd] | None = None,
    ties: Ties = "gaps",
    strand: Strand = "+",
    circular: bool = False,
    max_cost: float | None = None,
    memory: Memory = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Alignment | None:
    """An optimal alignment of the reference `x` and the query `y`.

    Args:
        x, y: Each a str, bytes, a Record, a NumPy array, or a list of tokens.
        scoring: Rewards and penalties. By default a mismatch costs 1 and a gap letter 2.
        mode: "global", "semiglobal" (gaps at all four ends are free), "infix" (all of y, anywhere
            in x) or "local".
        free_ends: In place of `mode`, the ends whose letters may be left out at no cost: any of
            "x_start", "x_end", "y_start" and "y_end".
        ties: Of equal paths, "gaps" takes a gap first and "diagonal" a pair.
        strand: "-" aligns the reverse complement of y, and "auto" the strand that is more like x.
        circular: Rotates y to start where x does. With infix or local, x is the circle instead.
        max_cost: Give up, as early as possible, if the optimum costs more.
        memory: The most that the call may add, as bytes or a size such as "256M".
        threads: The most threads to run. By default, the CPUs that the process may use.
        progress: Is called with the fraction done, and may raise to cancel.

    Returns:
        The alignment, which never depends on `memory` or `threads`. None if it is over `max_cost`.

    Raises:
        InputError: A sequence or an option cannot be used.
        BudgetError: `memory` is too small. Its `needed` is a budget that works.

    >>> alignment = align("AACAGTTACC", "TAAGGTCA")
    >>> alignment.cost, alignment.cigar
    (7, '1X1=1D2=1X1=1D1=1X')
    >>> print(align("AACAGTTACC", "TAAGGTCA", max_cost=6))
    None
    """
    arguments = scoring, mode, ties, strand, circular, free_ends, max_cost, memory, threads
    return _run(x, y, arguments, progress, True)  # type: ignore[no-any-return]


@overload
def distance(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = ...,
    *,
    mode: ModeName = ...,
    free_ends: Collection[FreeEnd] | None = ...,
    strand: Strand = ...,
    circular: bool = ...,
    max_cost: None = ...,
    memory: Memory = ...,
    threads: int | None = ...,
    progress: Progress | None = ...,
) -> float: ...
@overload
def distance(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = ...,
    *,
    max_cost: float | None,
    **options: Any,
) -> float | None: ...
def distance(  # type: ignore[misc]
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = DEFAULT_SCORING,
    *,
    mode: ModeName = "global",
    free_ends: Collection[FreeEnd] | None = None,
    strand: Strand = "+",
    circular: bool = False,
    max_cost: float | None = None,
    memory: Memory = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> float | None:
    """The cost of an optimal alignment, without its path.

    Args:
        x, y, scoring, and the options: As for `align`.

    Returns:
        The cost, which is minus the score. None if it is over `max_cost`.

    Raises:
        InputError, BudgetError: As for `align`.

    >>> distance("kitten", "sitting", Scoring.preset("edit"))
    3
    """
    arguments = scoring, mode, "gaps", strand, circular, free_ends, max_cost, memory, threads
    return _run(x, y, arguments, progress, False)  # type: ignore[no-any-return]


def lcs(
    x: SequenceLike,
    y: SequenceLike,
    *,
    case_sensitive: bool = False,
    memory: Memory = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> str | bytes | list[Hashable]:
    """A longest common subsequence of `x` and `y`.

    Args:
        x, y, memory, threads, progress: As for `align`.
        case_sensitive: Whether "a" differs from "A".

    Returns:
        The subsequence in the letters of x: as bytes or a list if x is one, or else as a str.

    Raises:
        InputError, BudgetError: As for `align`.

    >>> lcs("GATTACA", "TACGA")
    'TACA'
    """
    record, other = as_record(x, "x"), as_record(y, "y")
    letters: Any = record.letters
    scoring = Scoring(match=1, mismatch=0, gap=0, case_sensitive=case_sensitive)
    letter_bytes = 1 if isinstance(letters, bytes | bytearray) else 8
    budget: Any = Budget.for_call(memory).less(3 * letter_bytes * min(len(record), len(other)))
    alignment = align(record, other, scoring, memory=budget, threads=threads, progress=progress)
    common: Any = bytearray() if isinstance(letters, bytes | bytearray) else []
    position = 0
    for kind, length in run_codes.each(parts(alignment).runs):
        if kind == run_codes.MATCH:
            common += letters[position : position + length]
        position += length * (kind != run_codes.INSERTION)
    if isinstance(letters, tuple):
        return list(common)
    if isinstance(letters, str):
        return "".join(common)
    return bytes(common) if isinstance(x, bytes | bytearray) else as_text(common)


def _run(x: Any, y: Any, arguments: tuple[Any, ...], progress: Any, wants_path: bool) -> Any:
    """Tries the short path, then the whole way. Every step here shows in a short pair's time.

    Callers inside the package may give a `Budget` as the memory, and a `Meter` as the progress.
    """
    known, short_path, room, least, options = _latest[wants_path]
    if arguments != known:
        _latest[wants_path] = _, short_path, room, least, options = _prepare(arguments, wants_path)
    meter = None if progress is None or callable(progress) else Meter.of(progress)
    found = short_path(x, y, room, least, meter)
    if found is NotImplemented:
        memory, threads = arguments[-2:]
        resources = Resources(Budget.for_call(memory), thread_count(threads), Meter.of(progress))
        return solve_pair(x, y, options, resources)
    if progress is not None:
        (meter.report if meter else progress)(1.0)
    return found


def _prepare(arguments: tuple[Any, ...], wants_path: bool) -> _Prepared:
    *choices, free_ends, max_cost, memory, threads = arguments
    options = Options.checked(*arguments[:-2])
    options = options if wants_path else options._replace(ties=None)
    if threads is not None:
        thread_count(threads)
    # The caller may change a set of ends before the next call.
    known = *choices, copy(free_ends), max_cost, memory, threads
    room = room_in(Budget.for_call(memory))
    return _Prepared(known, at_once(options), room, options.least, options)
