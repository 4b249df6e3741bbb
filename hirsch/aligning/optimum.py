"""The way into the engine, for every command.

`optimum` takes any pair. `at_once` gives the native function for short pairs, which callers try
first: it is `ShortAligner::align` in `kernels/native/short_aligner.hpp`.
"""

from typing import Any

from hirsch.aligning.options import Options, Resources
from hirsch.alignment import Alignment, parts
from hirsch.engine import short
from hirsch.engine.exact.plan import worst_case
from hirsch.engine.short import room_in as room_in
from hirsch.engine.solve import Solution as Solution
from hirsch.engine.solve import solve
from hirsch.kernels.interface import ShortAligner, decline
from hirsch.letters.encoding import encode, encoding_bytes
from hirsch.resources.budget import MIB
from hirsch.scoring import Scoring, points_of
from hirsch.sequence import Record

#: Copies of the input up to this size are made even under a budget that is sure to be refused,
#: so that the refusal can name the smallest one that works.
_SMALL_COPIES = 8 * MIB


def optimum(
    x: Record, y: Record, options: Options, resources: Resources, *, was_declined: bool = False
) -> Solution | None:
    """The optimum of the pair, or None if it scores too little.

    The short path is tried first, unless the pair `was_declined` by it already.
    """
    points, mode, ties, *_, least = options
    if not was_declined:
        room = room_in(resources.budget)
        found = short.aligner(points, mode, ties)(x, y, room, least, resources.meter)
        if found is not NotImplemented:
            return _as_solution(found, points.scale)
    resources = after_copies(encoding_bytes(x, y, points), x, y, options, resources)
    return solve(encode(x, y, points), mode, ties, *resources, least)


def at_once(options: Options) -> ShortAligner:
    """The short path alone, which turns letters into a result in one native call.

    It spares a caller with many short pairs all steps in Python. It answers NotImplemented for a
    pair that it does not take.
    """
    if not options.is_as_given:
        return decline
    return short.aligner(options.points, options.mode, options.ties)


def after_copies(
    size: int, x: Record, y: Record, options: Options, resources: Resources
) -> Resources:
    """What is left once copies of the letters have taken `size` bytes."""
    if size > _SMALL_COPIES:
        rest = encoding_bytes(x, y, options.points) + worst_case(len(x), len(y), options.points)
        resources.budget.require(size, advised=size + rest)
    return resources.less(size)


def enough_memory(x_length: int, y_length: int, scoring: Scoring) -> int:
    """Bytes that suffice for any call on byte sequences of these lengths, however unlike."""
    return worst_case(x_length, y_length, points_of(scoring)) + x_length + 3 * y_length


def _as_solution(found: Any, scale: int) -> Solution | None:
    """From what the short path gives: an Alignment, a cost, or None."""
    if not isinstance(found, Alignment):
        return None if found is None else Solution(-round(found * scale))
    runs, *stretches = parts(found)
    spans = (slice(each.start, each.end) for each in stretches)
    return Solution(round(found.score * scale), runs, *spans)
