"""The work on one chunk, wherever it runs."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat
from operator import is_
from typing import Any

from hirsch.aligning.optimum import at_once, room_in
from hirsch.aligning.options import Options, Resources
from hirsch.aligning.pair import solve_pair
from hirsch.anchors.unique import anchor_bytes
from hirsch.batch.chunks import Chunk, Outcome, Pair
from hirsch.errors import BudgetError, HirschError, InputError
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring


class Watch:
    """Carries progress from a running chunk to the thread that waits, and cancellation back."""

    def __init__(self) -> None:
        self.pairs_done = 0.0
        self.cancelled = False

    def __call__(self, pairs_done: float) -> None:
        if self.cancelled:
            raise _CancelledError
        self.pairs_done = pairs_done


class _CancelledError(Exception):
    """Ends a pair whose result nobody waits for."""


@dataclass(frozen=True)
class Work:
    """What is asked of every pair. With no `path`, its cost is enough."""

    scoring: Scoring
    mode: str
    ties: str
    strand: str
    circular: bool
    path: bool = True
    free_ends: Collection[str] | None = None
    max_cost: float | None = None

    def __post_init__(self) -> None:
        _ = self.options  # which checks them
        if self.free_ends is not None:
            object.__setattr__(self, "free_ends", frozenset(self.free_ends))

    @cached_property
    def options(self) -> Options:
        choices = self.mode, self.ties, self.strand, self.circular, self.free_ends, self.max_cost
        options = Options.checked(self.scoring, *choices)
        return options if self.path else options._replace(ties=None)

    def least_share(self, chunk: Chunk) -> int:
        """The bytes to give a chunk at first: the engine takes some before it can refuse."""
        copies = 1 + (self.strand != "+") + 3 * self.circular
        return MIB + anchor_bytes(chunk.letters, 0) + copies * chunk.letters

    def on(
        self, pairs: list[Pair], budget: Budget, threads: int, watch: Callable[[float], object]
    ) -> list[Outcome]:
        """The outcome of each pair. `watch` hears how many are done, and may raise to cancel."""
        options = self.options
        short_path, room, least = at_once(options), room_in(budget), options.least
        try:
            outcomes = [short_path(x, y, room, least, None) for x, y in pairs]
        except (TypeError, ValueError):  # one that is no pair must not fail the others
            outcomes = [NotImplemented] * len(pairs)
        for done in compress(range(len(pairs)), map(is_, outcomes, repeat(NotImplemented))):
            watch(done)
            meter = Meter(lambda part, done=done: watch(done + part))  # type: ignore[misc]
            outcomes[done] = _outcome(options, pairs[done], Resources(budget, threads, meter))
        return outcomes


def _outcome(options: Options, pair: Pair, resources: Resources) -> Outcome:
    # Errors are made anew, as their tracebacks would keep the engine's arrays alive.
    try:
        return solve_pair(*_two_of(pair), options, resources)
    except BudgetError as error:
        return BudgetError(str(error), error.needed)
    except HirschError as error:
        return type(error)(str(error))


def _two_of(pair: Any) -> Pair:
    try:
        x, y = pair
    except (TypeError, ValueError):
        kind = type(pair).__name__
        raise InputError(f"this {kind} is not two sequences: give each pair as (x, y)") from None
    return x, y
