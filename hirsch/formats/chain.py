"""UCSC chains, which lift positions from x to y. x is the format's target, and y its query."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple, TextIO

from hirsch.alignment import Alignment, segments
from hirsch.comparing.comparison import LONG_GAP
from hirsch.names import field_name
from hirsch.paths.runs import DELETION, INSERTION, Runs, each

if TYPE_CHECKING:
    from hirsch.comparing.coverage import Coverage


class Side(NamedTuple):
    """A record, and where a path starts in it. On strand "-", that counts from the far end."""

    name: str
    length: int
    strand: str
    start: int

    @classmethod
    def of(cls, name: str, length: int, strand: str, start: int, end: int) -> "Side":
        """The side that covers `start` to `end` of the forward strand."""
        return cls(name, length, strand, start if strand == "+" else length - end)

    def fields(self, start: int, end: int) -> str:
        return f"{field_name(self.name)} {self.length} {self.strand} {start} {end}"


class Path(NamedTuple):
    """What makes one chain. `runs` gives the path in pieces, and is called more than once."""

    x: Side
    y: Side
    runs: Callable[[], Iterable[Runs]]


class _Pairs(NamedTuple):
    """`size` columns with no gap, from these positions on."""

    x: int
    y: int
    size: int


def write(alignment: Alignment, out: TextIO) -> None:
    """One chain, or two where the alignment passes the origin of a circle."""
    paths = []
    for part in segments(alignment):
        x, y = (
            Side.of(side.record.name, side.record.full_length, side.strand, *side.span())
            for side in (part.x, part.y)
        )
        paths.append(Path(x, y, part.chunks))
    write_paths(paths, out)


def write_paths(paths: Iterable[Path], out: TextIO) -> None:
    """Writes a chain for each path.

    A letter of x is lifted by the first path that pairs it, so give the best first.

    A chain's score is the number of letters that it lifts.
    """
    from hirsch.comparing.coverage import Coverage  # here, so that other formats start sooner

    taken: defaultdict[str, Coverage] = defaultdict(Coverage)
    number = 0
    for path in paths:
        in_x = taken[path.x.name]
        pairs = _untaken(path, in_x)
        if (first := next(pairs, None)) is None:
            continue
        last, score, claims = first, first.size, [first.x]
        for following in pairs:
            if following.x - (last.x + last.size) >= LONG_GAP:  # another path may fill that gap
                claims += [last.x + last.size, following.x]
            last, score = following, score + following.size
        number += 1
        x, y = (
            path.x.fields(first.x, last.x + last.size),
            path.y.fields(first.y, last.y + last.size),
        )
        out.write(f"chain {score} {x} {y} {number}\n")
        out.writelines(_lines(_untaken(path, in_x)))
        for span in zip(claims[::2], [*claims[1::2], last.x + last.size], strict=True):
            in_x.add(*span)


def _lines(pairs: Iterator[_Pairs]) -> Iterator[str]:
    x, y, size = next(pairs)
    for following in pairs:
        yield f"{size}\t{following.x - x - size}\t{following.y - y - size}\n"
        x, y, size = following
    yield f"{size}\n\n"


def _untaken(path: Path, taken: "Coverage") -> Iterator[_Pairs]:
    for x, y, size in _ungapped(path):
        for start, end in taken.gaps(x, x + size):
            yield _Pairs(start, y + start - x, end - start)


def _ungapped(path: Path) -> Iterator[_Pairs]:
    x, y, size = path.x.start, path.y.start, 0
    for kind, length in chain.from_iterable(map(each, path.runs())):
        if kind < DELETION:
            size += length
        else:
            yield _Pairs(x, y, size)
            x += size + length * (kind == DELETION)
            y += size + length * (kind == INSERTION)
            size = 0
    yield _Pairs(x, y, size)
