"""The options of a call, checked once, and the quickest way that they leave for each pair."""

import math
from collections.abc import Callable, Collection
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from hirsch.aligning.circle import opened, opened_bytes, openings, unrolled
from hirsch.aligning.strands import orientations, turned, turning_bytes
from hirsch.alignment import Alignment, parts
from hirsch.engine import short
from hirsch.engine.exact.plan import worst_case
from hirsch.engine.gains import Gains
from hirsch.engine.modes import GLOBAL, INFIX, LOCAL, Mode
from hirsch.engine.proof.windows import SeedFilter, filter_bytes, tiles
from hirsch.engine.solve import Solution, solve
from hirsch.errors import BudgetError, InputError, contradiction
from hirsch.kernels import kernel
from hirsch.kernels.interface import NO_SCORE, ShortAligner, decline
from hirsch.letters.encoding import encode, encoding_bytes
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Points, Scoring, points_of
from hirsch.sequence import Record, SequenceLike, as_record
from hirsch.substitution import exact

ModeName: TypeAlias = Literal["global", "semiglobal", "infix", "local"]
FreeEnd: TypeAlias = Literal["x_start", "x_end", "y_start", "y_end"]
Ties: TypeAlias = Literal["gaps", "diagonal"]
Strand: TypeAlias = Literal["+", "-", "auto"]

TIES, STRANDS = get_args(Ties), get_args(Strand)

#: Copies of the input up to this size are made even under a budget that is sure to be refused,
#: so that the refusal can name the smallest one that works.
_SMALL_COPIES = 8 * MIB

#: An x this long, and so many times as long as y, is searched for windows first.
_LONG_X, _TIMES_Y = 1 << 15, 8

#: A y up to this long is quickest on the short path, in tiles of x whose scores fit 16 bits.
_SHORT_Y, TILE = 256, 6000


class Resources(NamedTuple):
    budget: Budget
    threads: int
    meter: Meter


class Layout(NamedTuple):
    """One way to lay out a pair: how y is turned, and the stretch of x, which may be a circle."""

    strand: str
    rotation: int
    line: range


class Aligner(NamedTuple):
    """With no `ties`, it finds costs alone. Scores below `least` points are not wanted."""

    points: Points
    mode: Mode = GLOBAL
    ties: str | None = "gaps"
    strand: str = "+"
    circular: bool = False
    least: int = NO_SCORE

    @classmethod
    def checked(
        cls,
        scoring: Scoring,
        mode: str = "global",
        ties: str = "gaps",
        strand: str = "+",
        circular: bool = False,
        free_ends: Collection[str] | None = None,
        max_cost: float | None = None,
    ) -> "Aligner":
        """Refuses what cannot be honoured, before any work."""
        points, ends = points_of(scoring), Mode.of(mode, free_ends)
        for name, value, choices in ("ties", ties, TIES), ("strand", strand, STRANDS):
            if value not in choices:
                raise InputError(f"{name} is {value!r}: choose from {', '.join(choices)}")
        matrix = points.matrix
        if ends.may_be_empty and not (matrix.has_reward if matrix else points.match):
            raise InputError(
                f"with no reward for a match, the best {ends.name} alignment is always empty: "
                "set match, or use --preset dna"
            )
        if ends != GLOBAL and matrix and len(matrix.gap_penalties) > 1:
            raise InputError(
                f"{matrix.name} gives letters different gap penalties, which only mode global "
                "supports: use that, or one penalty for all letters"
            )
        least = NO_SCORE
        if max_cost is not None and max_cost != math.inf:
            least = math.ceil(-exact(max_cost, "max_cost") * points.scale)
        return cls(points, ends, ties, strand, bool(circular), min(max(least, NO_SCORE), -NO_SCORE))

    def at_once(self) -> ShortAligner:
        """The short path, for pairs that need no turning first. `solve` takes those it declines."""
        if self.strand != "+" or self.circular:
            return decline
        return short.aligner(self.points, self.mode, self.ties)

    def solve(self, x: SequenceLike, y: SequenceLike, resources: Resources) -> Any:
        """For a pair that `at_once` declined: an Alignment or, with no tie rule, its cost.

        None if it scores too little.
        """
        given, points = (x, y), self.points
        x, y = as_record(x, "x"), as_record(y, "y")
        # In another form, or once it is turned, the pair may yet be short.
        is_as_given = all(
            old is new or old is new.letters for old, new in zip(given, (x, y), strict=True)
        )
        is_long = is_as_given and self.strand == "+" and not self.circular
        x_is_circle = self.circular and self.mode in (INFIX, LOCAL)
        y_is_circle = self.circular and not x_is_circle
        copies = turning_bytes(y, self.strand, y_is_circle)
        copies += opened_bytes(x, y, points) if x_is_circle else 0
        budget = _after_copies(resources.budget, copies, x, y, points)
        resources = resources._replace(budget=budget)

        def as_read(strand: str, rotation: int) -> Record:
            if (strand, rotation) == ("+", 0):
                return y
            return Record(y.name, turned(y, strand, rotation).letters, before=y.before)

        def attempt(aligner: Aligner, layout: Layout, resources: Resources) -> Solution | None:
            line, read = opened(x, layout.line), as_read(layout.strand, layout.rotation)
            try:
                found = aligner._best(line, read, resources, is_long)
            except InputError:
                encode(x, y, points)  # names a bad letter as the user wrote it, if it is there too
                raise
            return found and found.after(layout.line.start)

        layouts = [
            Layout(*turn, line)
            for turn in orientations(x, y, self.strand, y_is_circle)
            for line in (openings(x, as_read(*turn), points) if x_is_circle else [range(len(x))])
        ]
        found, best = self._first_best(layouts, attempt, resources)
        resources.meter.report(1)
        if found is None and self.least == NO_SCORE:
            raise contradiction("no alignment was found")
        if found is None or found.runs is None:
            return found and points.unscaled(-found.score)
        query = turned(y, best.strand, best.rotation)
        query = query._replace(start=found.y.start, end=found.y.stop, iupac=points.iupac)
        reference = unrolled(x, found.x.start, found.x.stop)
        return Alignment(points.unscaled(found.score), found.runs, reference, query)

    def _first_best(
        self,
        layouts: list[Layout],
        attempt: Callable[["Aligner", Layout, Resources], Solution | None],
        resources: Resources,
    ) -> tuple[Solution | None, Layout]:
        """Each layout must beat the best so far, so the cut-off soon gives up on a poor one."""
        best: tuple[Solution | None, Layout] = None, layouts[0]
        aligner, budget = self, resources.budget
        for done, layout in enumerate(layouts, 1):
            try:
                with resources.meter.stage(1 if done == len(layouts) else 0.7):
                    found = attempt(aligner, layout, resources)
            except BudgetError as refusal:
                # The budget that is named must do for the layouts to come, so each is asked too.
                no_room = resources._replace(budget=Budget(0, budget.spent))
                needed = refusal.needed
                for other in layouts[done:]:
                    try:
                        attempt(aligner, other, no_room)
                    except BudgetError as other_refusal:
                        needed = max(needed, other_refusal.needed)
                if needed == refusal.needed:
                    raise
                raise budget.refusal(needed - budget.spent, "this alignment") from None
            if found:
                aligner, best = self._replace(least=found.score + 1), (found, layout)
        return best

    def _best(self, x: Record, y: Record, resources: Resources, is_long: bool) -> Solution | None:
        """The optimum of the letters as they stand, if it scores enough."""
        if self.mode in (INFIX, LOCAL) and len(x) >= max(_LONG_X, _TIMES_Y * len(y)):
            try:
                return self._in_windows(x, y, resources)
            except BudgetError:  # only a plan for the whole can name a budget that is sure to work
                pass
        return (self._by_engine if is_long else self._whole)(x, y, resources)

    def in_window(
        self, x: Record, window: range, y: Record, resources: Resources
    ) -> Solution | None:
        part = Record(x.name, x.letters[window.start : window.stop])
        budget = resources.budget.less(len(window) * (len(window) < len(x)))
        found = self._whole(part, y, resources._replace(budget=budget))
        return found and found.after(window.start)

    def seed_filter(self, x: Record, y: Record, budget: Budget) -> SeedFilter | None:
        """None where the letters do not suit one."""
        if not y or tuple in (type(x.letters), type(y.letters)):
            return None
        budget.spare(encoding_bytes(x, y, self.points) + filter_bytes(len(x), len(y)))
        pair = encode(x, y, self.points)
        return SeedFilter(pair, local=self.mode.local) if pair.x.itemsize == 1 else None

    def _whole(self, x: Record, y: Record, resources: Resources) -> Solution | None:
        budget, _, meter = resources
        at_once = short.aligner(self.points, self.mode, self.ties)
        found: Any = at_once(x, y, short.room_in(budget), self.least, meter)
        if isinstance(found, Alignment):
            runs, *stretches = parts(found)
            spans = (slice(each.start, each.end) for each in stretches)
            return Solution(round(found.score * self.points.scale), runs, *spans)
        if found is not NotImplemented:
            return None if found is None else Solution(-round(found * self.points.scale))
        return self._by_engine(x, y, resources)

    def _by_engine(self, x: Record, y: Record, resources: Resources) -> Solution | None:
        budget, threads, meter = resources
        budget = _after_copies(budget, encoding_bytes(x, y, self.points), x, y, self.points)
        pair = encode(x, y, self.points)
        return solve(pair, self.mode, self.ties, budget, threads, meter, self.least)

    def _in_windows(self, x: Record, y: Record, resources: Resources) -> Solution | None:
        """The likeliest places of y give a score to beat, and that rules out most others."""
        if not (seeds := self.seed_filter(x, y, resources.budget)):
            return self._whole(x, y, resources)
        held = encoding_bytes(x, y, self.points) + filter_bytes(len(x), len(y))
        less = resources._replace(budget=resources.budget.less(held))
        with resources.meter.stage(0.2):
            guesses = seeds.likeliest(len(x) // (64 * len(y) + 10_000) + 1)
            known, least = self._best_window(x, guesses, y, less)
        windows = seeds.windows(least)
        if len(y) <= _SHORT_Y and kernel().name != "numpy":
            windows = list(tiles(windows, len(y) + seeds.gap_letters(least), TILE))
        elif 2 * sum(map(len, windows)) > len(x):  # or the best of them would be swept twice
            windows = [range(len(x))]
        del seeds
        aligner = self._replace(least=least)
        if len(windows) > 1:
            with resources.meter.stage(0.8):
                windows = aligner._best_window(x, windows, y, less)[0]
        found = aligner.in_window(x, windows[0], y, resources) if windows else None
        if known and not found:
            raise contradiction("the seeds ruled out a known place of y")
        return found

    def _best_window(
        self, x: Record, windows: list[range], y: Record, resources: Resources
    ) -> tuple[list[range], int]:
        """The first window with the best score, if any scores enough, and then that score."""
        scorer, best, least = self._replace(ties=None), [], self.least
        for done, window in enumerate(windows):
            with resources.meter.stage(1 / (len(windows) - done)):
                if found := scorer.in_window(x, window, y, resources):
                    scorer, best, least = (
                        scorer._replace(least=found.score + 1),
                        [window],
                        found.score,
                    )
        return best, least


def _after_copies(budget: Budget, copies: int, x: Record, y: Record, points: Points) -> Budget:
    if copies > _SMALL_COPIES and not budget.allows(copies):
        rest = encoding_bytes(x, y, points) + worst_case_bytes(len(x), len(y), points)
        raise budget.refusal(copies + rest, "this alignment")
    return budget.less(copies)


def worst_case_bytes(m: int, n: int, points: Points) -> int:
    largest = int(points.matrix.largest * points.scale) if points.matrix else 0
    gains = Gains(0, 0, points.gaps, None, 0, 1, 3 * largest + 2 * points.gap + points.match)
    return worst_case(m, n, gains, kernel().name == "numpy")
