"""The parts of a genome that are taken so far."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from sys import maxsize

from hirsch.anchors.chains import Span


class Coverage:
    """A union of spans.

    >>> Coverage([(2, 5), (4, 6), (8, 20)]).gaps(0, 10)
    [(0, 2), (6, 8)]
    """

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self._edges: list[int] = []  # a start, its end, the next start, and so on
        for span in sorted(spans):
            self.add(*span)

    def __bool__(self) -> bool:
        return bool(self._edges)

    def add(self, start: int, end: int) -> None:
        if start < end:
            first, last = bisect_left(self._edges, start), bisect_right(self._edges, end)
            self._edges[first:last] = [start] * (first % 2 == 0) + [end] * (last % 2 == 0)

    def gaps(self, start: int, end: int) -> list[Span]:
        """The parts of `start:end` that are not covered."""
        if start >= end:
            return []
        first, last = bisect_right(self._edges, start), bisect_left(self._edges, end)
        edges = [start] * (first % 2 == 0) + self._edges[first:last] + [end] * (last % 2 == 0)
        return list(zip(edges[::2], edges[1::2], strict=True))

    def spans(self) -> list[Span]:
        return list(zip(self._edges[::2], self._edges[1::2], strict=True))

    def free_around(self, start: int, end: int) -> Span:
        """This span, widened over the letters beside it that are not covered."""
        first, last = bisect_left(self._edges, start), bisect_right(self._edges, end)
        before, after = (
            self._edges[first - 1 : first] or [0],
            self._edges[last : last + 1] or [maxsize],
        )
        return start if first % 2 else before[0], end if last % 2 else after[0]

    def covered(self, start: int, end: int) -> int:
        """How many letters of `start:end` are covered."""
        return max(end - start, 0) - sum(high - low for low, high in self.gaps(start, end))
