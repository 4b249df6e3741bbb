"""Blocks and bridges that follow each other without a break in either genome make one path."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.layout import Bridge, Extent
from hirsch.paths import runs as run_codes
from hirsch.paths.runs import Runs


class Unbroken(NamedTuple):
    """Its `parts` are bridges and the numbers of blocks, in the order of x.

    `x_record` is the number of its record of x.
    """

    place: Extent
    x_record: int
    parts: list[int | Bridge]

    @property
    def block_numbers(self) -> list[int]:
        return [each for each in self.parts if not isinstance(each, Bridge)]

    def paths(self, blocks: AlignedBlocks) -> Iterator[Runs]:
        """The path of each part."""
        for each in self.parts:
            yield each.runs() if isinstance(each, Bridge) else blocks.runs(each)

    def runs(self, blocks: AlignedBlocks) -> Runs:
        paths = list(self.paths(blocks))
        runs, count = np.empty(sum(map(len, paths)), np.uint32), 0
        for path in paths:
            count = run_codes.extend(runs, count, path)
        return runs[:count]


def unbroken_stretches(blocks: AlignedBlocks) -> Iterator[Unbroken]:
    """Every block and bridge is in one. They come in the order of their starts in x."""
    x, y = blocks.x, blocks.y
    parts: list[tuple[Extent, int, int | Bridge]] = [
        (place, place.x_start, number) for number, place in enumerate(blocks.places)
    ]
    parts += [(each.place, each.within, each) for each in blocks.layout.bridges]
    # A stretch waits here, under the cell at which it ends, for a part that starts there.
    by_end: dict[tuple[int, int, int, int], int] = {}
    found: list[Unbroken] = []
    for place, within, part in sorted(parts, key=lambda each: each[0][:2]):
        records = x.number_at(within), y.number_at(place.y_start)
        start, end = place.aligned_y
        number = by_end.pop((*records, place.x_start, start), len(found))
        if number == len(found):
            found.append(Unbroken(place, records[0], []))
        whole = found[number].place
        in_y = min(whole.y_start, place.y_start), max(whole.y_end, place.y_end)
        found[number] = found[number]._replace(
            place=Extent(whole.x_start, place.x_end, *in_y, place.strand)
        )
        found[number].parts.append(part)
        by_end[*records, place.x_end, end] = number
    return iter(found)


def best_first(blocks: AlignedBlocks) -> list[Unbroken]:
    """The stretches, from the one with most matches down. So the backbone precedes extra copies."""

    def matches(stretch: Unbroken) -> int:
        return sum(run_codes.totals(path)[run_codes.MATCH] for path in stretch.paths(blocks))

    return sorted(unbroken_stretches(blocks), key=matches, reverse=True)
