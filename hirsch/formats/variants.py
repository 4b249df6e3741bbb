"""The differences in an alignment as variants: left-aligned, shortest, and never overlapping."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from hirsch.alignment import Stretch
from hirsch.runs import DELETION, INSERTION, MATCH, Runs, each
from hirsch.sequence import as_text
from hirsch.slices import letter_pieces

#: A variant that shifts left may absorb the ones before it, so this many are held back.
_HELD = 1024


class Spliced:
    """Stretches read as one sequence in upper case, without copying them."""

    def __init__(self, *stretches: Stretch) -> None:
        self._parts = [
            (one.letters, one.start, one.end) for one in stretches if one.end > one.start
        ]

    def __len__(self) -> int:
        return sum(end - start for _, start, end in self._parts)

    def __getitem__(self, index: int) -> str:
        for letters, start, end in self._parts:
            if (at := start + index) < end:
                return as_text(letters[at : at + 1]).upper()
            index -= end - start
        raise IndexError(index)

    def pieces(self, first: int, last: int) -> Iterator[str]:
        for letters, start, end in self._parts:
            for piece in letter_pieces(letters, start + max(first, 0), min(start + last, end)):
                yield as_text(piece).upper()
            first, last = first - (end - start), last - (end - start)


class Variant(NamedTuple):
    """`old[start:end]` becomes `new[new_start:new_end]`. Neither is empty."""

    start: int
    end: int
    new_start: int
    new_end: int


def variants(runs: Runs, old: Spliced, new: Spliced, offset: int) -> Iterator[Variant]:
    """In order. `old` and `new` are alike but for the path `runs`, which starts at `offset`."""
    held: deque[Variant] = deque()
    floor = 0
    for start, end, new_start, new_end in _differences(runs, offset):
        while True:
            if held and start < held[-1].end:
                start, _, new_start, _ = held.pop()
            while end > start and new_end > new_start and old[end - 1] == new[new_end - 1]:
                end, new_end = end - 1, new_end - 1
            if (start == end) == (new_start == new_end) or start == floor:
                break
            # An allele is empty. It takes the letter before, which may let the end be trimmed.
            start, new_start = start - 1, new_start - 1
        if start == end and new_start == new_end:
            continue
        if start == end or new_start == new_end:  # nothing lies before, so take the letter after
            end, new_end = end + 1, new_end + 1
        while min(end - start, new_end - new_start) > 1 and old[start] == new[new_start]:
            start, new_start = start + 1, new_start + 1
        held.append(Variant(start, end, new_start, new_end))
        if len(held) > _HELD:
            floor = held[0].end
            yield from _simplest(held.popleft(), old, new)
    for variant in held:
        yield from _simplest(variant, old, new)


def _differences(runs: Runs, offset: int) -> Iterator[tuple[int, int, int, int]]:
    """What lies between one run of matches and the next."""
    start = end = new_start = new_end = offset
    for kind, length in each(runs):
        if kind == MATCH and (start, new_start) != (end, new_end):
            yield start, end, new_start, new_end
        end += length * (kind != INSERTION)
        new_end += length * (kind != DELETION)
        if kind == MATCH:
            start, new_start = end, new_end
    if (start, new_start) != (end, new_end):
        yield start, end, new_start, new_end


def _simplest(variant: Variant, old: Spliced, new: Spliced) -> Iterator[Variant]:
    """Alleles of one length are given letter by letter, as most tools expect."""
    start, end, new_start, new_end = variant
    if end - start != new_end - new_start or end - start == 1:
        yield variant
        return
    for at, new_at in zip(range(start, end), range(new_start, new_end), strict=True):
        if old[at] != new[new_at]:
            yield Variant(at, at + 1, new_at, new_at + 1)
