"""The result of comparing two genomes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from hirsch.alignment import Alignment
from hirsch.drawing import for_terminal

if TYPE_CHECKING:
    from rich.console import RenderableType

#: A gap of this many letters or more is a structural variant. Its letters have no partner.
LONG_GAP = 50


class Region(NamedTuple):
    """Letters `start:end` of a record, counted from 0."""

    name: str
    start: int
    end: int


Kind: TypeAlias = Literal[
    "inversion", "transposition", "duplication", "translocation", "relocation"
]


class Rearrangement(NamedTuple):
    """A place where y leaves the order of x. `strand` is that on which y has the stretch `x`.

    An inversion, a transposition or a duplication is of the stretch `x`, and lies at `y`. For the
    last two, `other` is the place in x where y now has it; None if that is a whole record of y.
    A translocation or a relocation is the junction `y`, from the stretch `x` to that in `other`.
    """

    kind: Kind
    x: Region
    y: Region
    strand: Literal["+", "-"]
    other: Region | None


class Indels(NamedTuple):
    """The insertions or deletions of `shortest` to `longest` letters. None is no limit."""

    shortest: int
    longest: int | None
    number: int
    letters: int


class GenomeTotals(NamedTuple):
    """One genome's side. A letter is `aligned` if it is in a block, but in no long gap or N run."""

    records: int
    length: int
    aligned: int
    unaligned_records: tuple[Region, ...]
    largest_unaligned: tuple[Region, ...]

    @property
    def share(self) -> float:
        """The aligned letters as a share of all, from 0 to 1."""
        return self.aligned / self.length


@dataclass(frozen=True, repr=False)
class Comparison:
    """The blocks of two genomes, in the order of y, and their totals. `compare` makes these.

    `rearrangements` lists the events, in the order of y, and `inversions` has those regions of x.
    `relocations` and `translocations` count the junctions between blocks where a record of y goes
    on at another place of the same record of x, or in another record, whatever their cause.
    """

    blocks: Sequence[Alignment]
    x: GenomeTotals
    y: GenomeTotals
    matches: int
    substitutions: int
    ambiguous: int
    insertions: tuple[Indels, ...]
    deletions: tuple[Indels, ...]
    inversions: tuple[Region, ...]
    relocations: int
    translocations: int
    # The default is also what a pickle of an earlier release gets.
    rearrangements: tuple[Rearrangement, ...] = ()

    @property
    def columns(self) -> int:
        """The columns of all blocks, less those of long gaps and of ambiguous pairs."""
        gaps = self.insertions + self.deletions
        short = sum(each.letters for each in gaps if each.shortest < LONG_GAP)
        return self.matches + self.substitutions + short

    @property
    def identity(self) -> float:
        """Matches as a share of `columns`, from 0 to 1; 0 if there is no block."""
        return self.matches / max(self.columns, 1)

    def __repr__(self) -> str:
        return (
            f"<Comparison blocks={len(self.blocks)} x={self.x.share:.2%} y={self.y.share:.2%} "
            f"identity={self.identity:.2%}>"
        )

    def __rich__(self) -> "RenderableType":
        return for_terminal(self)
