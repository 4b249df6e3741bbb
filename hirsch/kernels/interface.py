"""What every kernel does, and the values that pass in and out.

Kernels work in *gains*: scores rescaled so that gap letters are free and only pairs and gap
openings count. A score then never falls along a row, but for one opening, and never rises by more
than the best pair gains. So a row is stored as its steps, which usually fit one byte each. With
two-piece gaps this holds for the piece for long gaps; the other still costs something a letter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.anchors import AnchorLoops
from hirsch.letters.encoding import Codes, Encoded
from hirsch.paths.runs import Runs
from hirsch.scoring import Gaps, gap_cost

#: Signed integers of the narrowest type that holds any step.
Lanes: TypeAlias = NDArray[np.signedinteger[Any]]

NO_SCORE = -(1 << 62)
NOWHERE = -(1 << 30)

#: `Kernel.sample` lists k-mers of this many letters, with a position in the low bits.
ANCHOR_K, POSITION_BITS = 16, 30

#: `Kernel.find_seeds` may index this many letters beside the band, and at most this far apart.
SEED_MARGIN, MOST_SEED_STRIDE = 128, 8


class Grid(NamedTuple):
    """The matrix as one sweep sees it. In `reverse`, rows and columns count from the far end."""

    x: Codes
    y: Codes
    reverse: bool
    match: int
    mismatch: int
    gaps: Gaps
    table: Lanes | None
    letter_bits: int  # a mask of the bits that tell the letters apart, or 0 if it is not known
    plain_bases: bool  # whether the table gives A, C, G and T just `match` and `mismatch`


class Row(NamedTuple):
    """The scores of row `i` from column `first` on: `score`, then a step to each next column.

    `gap_steps` has an array for each gap piece, or none for linear gaps. Less `steps`, it is how
    much of that piece's opening a path saves if it goes on down. `steps[0]` is not a step.
    """

    i: int
    first: int
    score: int
    steps: Lanes
    gap_steps: tuple[Lanes, ...]


class Block(NamedTuple):
    """Rows `top..bottom` on diagonals `low..high` (column minus row), in columns `first..last`.

    A kernel may compute cells beside these too. All its scores are those of real paths.
    """

    top: int
    bottom: int
    low: int
    high: int
    first: int
    last: int

    def left(self, i: int) -> int:
        return min(max(i + self.low, self.first), self.last)

    def right(self, i: int) -> int:
        return min(max(i + self.high, self.first), self.last)


class Ends(IntEnum):
    """Where a path may start or stop: at one place, on the outermost column, or in any cell."""

    FIXED = 0
    EDGE = 1
    ANYWHERE = 2


class FreeEnds(NamedTuple):
    """A path may start at (i, j) with `gain * (i + j)`, the worth of the letters that it skips.

    For each row after the top, `best_stops` receives the most by which a stop beats that.
    """

    starts: Ends
    stops: Ends
    gain: int
    best_stops: NDArray[np.int64]


class Profile(NamedTuple):
    """A row continued past its ends, losing `fall` a column leftwards, gaining `rise` right."""

    row: Row
    fall: int
    rise: int
    weight: int = 1  # multiplies every score


class Place(NamedTuple):
    """Where a traceback stands, counted from the far end. The path says what gap it is in."""

    i: int
    j: int
    score: int


class Costs(NamedTuple):
    """A scoring with free matches, as wavefronts need."""

    mismatch: int
    gaps: Gaps

    @property
    def gap(self) -> int:
        """No letter of a gap costs less."""
        return self.gaps[0].extend

    @property
    def gap_open(self) -> int:
        """No gap costs more to open."""
        return self.gaps[0].open

    @property
    def depth(self) -> int:
        """How many earlier fronts a front may depend on."""
        return max(self.mismatch, *map(sum, self.gaps))


class Wave(NamedTuple):
    """Wavefronts from the far end, cut to what can reach diagonal `target` for `bound` or less.

    `fronts[(cost - first_cost) % len(fronts), plane, diagonal - low]` is the furthest row reached
    for that cost: by any path and, for each gap state, by one that ends going down or across.
    """

    x: Codes
    y: Codes
    costs: Costs
    target: int
    bound: int
    fronts: NDArray[np.int32]
    first_cost: int
    low: int


class Times(NamedTuple):
    """How long the parts of each method take, by which the kernel chooses one for a piece."""

    front: int
    front_cell: int  # for each plane
    matrix_row: int
    matrix_cell: int  # for each gap piece
    strip_row: int
    strip_cell: int  # for each plane
    cutting_row: int  # to guess a path and prove its cut points
    most: int  # a piece that would take longer is declined


class PieceRules(NamedTuple):
    """What the pieces of one call have in common."""

    costs: Costs
    cost_factor: int
    table: Lanes | None  # in gains, if there may be ambiguity codes
    diagonal_first: bool
    times: Times


class SeedShape(NamedTuple):
    shortest: int
    pitch: int  # the least distance from one seed's start to the next
    stride: int  # y is indexed at every this many letters: a power of two, up to `shortest`


#: A Place, then the new number of runs.
Walked: TypeAlias = tuple[int, int, int, int]


class Alphabets(NamedTuple):
    """The code of each byte and of each folded token. One of `size` or more is no letter."""

    size: int
    x_bytes: NDArray[np.uint8]
    y_bytes: NDArray[np.uint8]
    x_tokens: dict[Any, int] | None
    y_tokens: dict[Any, int] | None


@dataclass(frozen=True)
class ShortRules:
    """What short pairs have in common: the scoring in gains, the mode, and the result's form."""

    match: int
    mismatch: int
    gaps: Gaps
    free: int
    alphabets: Alphabets | None  # with none, any letters will do
    table: NDArray[np.int64] | None
    as_piece: PieceRules | None  # for a global pair, if the scoring has costs
    free_ends: tuple[bool, bool, bool, bool, bool]  # a Mode
    wants_path: bool
    diagonal_first: bool
    fold: bool
    unit: int
    scale: int
    prepaid: Any  # the points that gains include for each letter, or their tables for x and y
    iupac: bool
    record_type: type
    result_type: type  # Alignment, whose slots are filled as its constructor would


#: Takes x, y, the most bytes to use, the least score in points, and a Meter or None. Gives the
#: alignment or its cost; None if it scores too little; NotImplemented if the engine must do it.
ShortAligner: TypeAlias = Callable[[Any, Any, int, int, Any], Any]


class Kernel(AnchorLoops, Protocol):
    """The loops that touch every cell or letter. Each works in buffers that the caller owns.

    Those that are given a `room` allocate up to so many bytes for the call.
    """

    @property
    def name(self) -> str: ...

    def sweep(
        self,
        grid: Grid,
        row: Row,
        block: Block,
        lanes: Lanes,
        threads: int,
        trace: Lanes | None,
        free_ends: FreeEnds | None,
        /,
    ) -> int:
        """Carry `row` down the block, in `lanes`: the steps and gap steps of its columns.

        Returns the score at `block.left(block.bottom)`; the steps after it are the bottom row's.
        `trace`, of `trace_size(block, gaps)` lanes, receives what `walk` needs.
        """

    def walk(
        self,
        grid: Grid,
        block: Block,
        trace: Lanes,
        diagonal_first: bool,
        place: Place,
        runs: Runs,
        count: int,
        /,
    ) -> Walked:
        """Trace back from the block's bottom row to its top, adding to `runs[:count]`."""

    def viable(
        self,
        above: Profile,
        below: Profile,
        shift: int,
        least: int,
        steepest: int,
        low: int,
        high: int,
        /,
    ) -> tuple[int, int]:
        """The first and last k in `low..high` where the profiles add up to `least` or more.

        `above` is read on diagonal k, `below` on `shift - k`. Their sum moves by at most
        `steepest` from one k to the next. With no such k, the first is `high + 1`, which can be
        passed in again. A range that is empty already comes back as it is.
        """

    def meet(self, above: Row, below: Row, n: int, gaps: Gaps, /) -> tuple[int, int, int]:
        """The best score through a row that both sweeps reached, and its first and last column."""

    def peak(self, row: Row, double_slope: int, /) -> tuple[int, int]:
        """The greatest `2 * score - double_slope * column`, and the first column that has it."""

    def spread(self, wave: Wave, first: int, last: int, row: int, /) -> int:
        """Compute the fronts of costs `first..last`.

        Stops at one that reaches `row` on the target diagonal and returns its cost, or else -1.
        """

    def descend(
        self,
        wave: Wave,
        stop_cost: int,
        diagonal_first: bool,
        place: Place,
        runs: Runs,
        count: int,
        /,
    ) -> Walked:
        """Trace back through the fronts until the cost left is `stop_cost` or less."""

    def replay(self, encoded: Encoded, runs: Runs, /) -> int:
        """The score of a path, from the letters alone; NO_SCORE if it does not fit them."""

    def sample(self, letters: Codes, below: int, found: NDArray[np.uint64], /) -> int:
        """List the k-mers whose 64-bit hash is `below` a limit. The count may exceed the room."""

    def find_seeds(
        self,
        x: Codes,
        y: Codes,
        region: tuple[int, int, int, int],
        shape: SeedShape,
        guide: NDArray[np.int32],
        index: NDArray[np.uint32],
        found: NDArray[np.int32],
        /,
    ) -> int:
        """Cut rows `top..bottom` of x into seeds for the diagonals `low..high`, and count them.

        `region` is those four numbers, and `guide` has the rows, columns and lengths of runs of
        matches. Wherever a seed occurs in y on those diagonals, it shares a match with the guide.
        Seeds do not overlap, and a kernel may leave any out. `found` receives their starts in one
        row and their ends in the other. `index` is scratch: two rows, each a power of two long,
        with an entry for every `stride` letters of the band and its margin.
        """

    def mark_letters(self, letters: Codes, seen: NDArray[np.bool_], /) -> None:
        """Set the flag of every byte that occurs."""

    def short_pieces(
        self,
        rules: PieceRules,
        x: Codes,
        y: Codes,
        corners: NDArray[np.int64],
        bounds: NDArray[np.int64] | None,
        room: int,
        runs: Runs,
        count: int,
        /,
    ) -> tuple[int, int, int, int]:
        """Align from each (i, j) in `corners` to the next, adding to `runs[:count]`.

        With `bounds` the path is optimal (`align_piece` in pieces.cpp). With none, any good path
        will do (`link_piece`), and an ambiguity code counts as a plain letter.

        It stops at a piece that costs more than its bound, takes too long, or outgrows `runs` or
        `room` bytes. Returns the pieces done, their cost, the new number of runs, and the cells.
        """

    def cut_piece(
        self,
        rules: PieceRules,
        x: Codes,
        y: Codes,
        guide: NDArray[np.int32],
        cost: int,
        room: int,
        cuts: NDArray[np.int32],
        /,
    ) -> int:
        """Prove which matches of a guide every optimal path holds, and count the runs of them.

        The rows of `guide` say where each of its runs starts in x and in y, its length, and the
        cost up to it. `cuts` needs a row for each run and one more, and receives the same four.
        It proves none where that would take too long, or more than `room` bytes.
        """

    def count_seeds(
        self,
        x: Codes,
        y: Codes,
        starts: NDArray[np.int32],
        length: int,
        group_bits: int,
        index: NDArray[np.uint32],
        counts: NDArray[np.uint32],
        /,
    ) -> int:
        """Seek in x the k-mers of y that begin at `starts`, and return how many were sought.

        Some may be left out. One from `y[j:]` that occurs at `x[i:]` adds 1 to the count numbered
        `(i - j + len(y)) >> group_bits`. `index` is scratch, a power of two long.
        """

    def short_aligner(self, rules: ShortRules, /) -> ShortAligner:
        """A function that aligns a short pair by these rules in one call."""


def decline(*_: object) -> Any:
    """A ShortAligner that takes no pair."""
    return NotImplemented


def gap_states(gaps: Gaps) -> int:
    """How many gap pieces need a state of their own, which linear gaps do not."""
    return len(gaps) if gaps[0].open else 0


def saved_openings(gaps: Gaps, length: int) -> list[int]:
    """How much of each gap piece's opening is paid for already by a gap of this length."""
    paid = gap_cost(gaps, length)
    return [max(paid - length * gap.extend, 0) for gap in gaps]


def trace_size(block: Block, gaps: Gaps) -> int:
    """Lanes enough for any kernel to trace a block: two a cell and gap piece, by 128 rows."""
    rows = block.bottom - block.top
    width = min(block.high - block.low + min(rows, 128), block.last - block.first)
    return 2 * len(gaps) * (rows + 3) * (width + 32) + 32
