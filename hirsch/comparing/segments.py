"""Segments: stretches that run in order in both genomes, apart from what has moved or turned."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hirsch.anchors.chains import Chain
from hirsch.comparing.thresholds import LARGEST_HOLE


class Role(Enum):
    BACKBONE = auto()
    INVERSION = auto()
    TRANSPOSITION = auto()
    COPY = auto()


class Exit(Enum):
    """How y goes on from one segment of the backbone to the next."""

    JUNCTION = auto()
    ORIGIN = auto()  # round the origin of a circle
    RECORD = auto()  # off one record of x and onto another
    INVERSION = auto()  # into or out of an inversion whose other end lies elsewhere


@dataclass(eq=False)
class Segment:
    """A chain of any length, whose holes may hold other segments.

    `next` is the segment of the backbone that follows it in its record of y.
    """

    chain: Chain
    role: Role = Role.BACKBONE
    next: "Segment | None" = field(default=None, repr=False)
    exit: Exit = Exit.JUNCTION


class Inversion(NamedTuple):
    """An inversion whose ends lie in these two segments, which may be one.

    If a record of y ends inside it, only the `flank` tells where its unseen part ends in x.
    """

    first: Segment
    last: Segment
    flank: Segment | None = None


class Leg(NamedTuple):
    """A part of a segment that has no other in its holes."""

    chain: Chain
    segment: Segment


def legs_of(segments: list[Segment], largest_hole: int | None = LARGEST_HOLE) -> list[Leg]:
    """The legs of the segments, in the order of y.

    A segment is cut where another lies in it, or has moved out of it.
    """
    lefts = np.sort([each.chain.left for each in segments])
    moved = np.sort(
        [sum(each.chain.x_span) // 2 for each in with_role(segments, Role.TRANSPOSITION)]
    )
    moved = np.concatenate((-1 - moved[::-1], moved))
    legs = []
    for segment in segments:
        runs = segment.chain.runs
        if len(runs) == 1:
            legs.append(Leg(segment.chain, segment))
            continue
        ends, starts = runs[:-1, :2] + runs[:-1, 2:3], runs[1:, :2]
        is_break = lefts.searchsorted(ends[:, 1]) < lefts.searchsorted(starts[:, 1])
        is_break |= moved.searchsorted(ends[:, 0]) < moved.searchsorted(starts[:, 0])
        if largest_hole is not None:
            is_break |= (starts - ends).sum(axis=1) > largest_hole
        legs += [Leg(chain, segment) for chain in segment.chain.split(is_break)]
    return sorted(legs, key=lambda leg: leg.chain.left)


def rejoined(legs: Iterable[Leg]) -> list[Segment]:
    """The segments that still have a leg, each with the chain that its legs now make."""
    chains: dict[Segment, list[Chain]] = {}
    for chain, segment in legs:
        chains.setdefault(segment, []).append(chain)
    for segment, parts in chains.items():
        segment.chain = parts[0] if len(parts) == 1 else Chain.joined(each.runs for each in parts)
    return list(chains)


def with_role(segments: Iterable[Segment], role: Role) -> Iterator[Segment]:
    return (each for each in segments if each.role is role)
