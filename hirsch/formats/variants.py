"""The differences in an alignment as variants: left-aligned, shortest, and never overlapping."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from hirsch.formats.nucleotides import as_bases
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, Runs, chunks
from hirsch.paths.slices import PIECE

#: A variant that shifts left may absorb the ones before it, so this many are held back.
_HELD = 1024

#: A window has this many letters before the one that was asked for, since indels shift left.
_BEHIND = 512
_WINDOW = 4 * PIECE

#: How two letters compare, and what makes one variant: a substitution, or a run with N.
_SAME, _SUBSTITUTED, _UNKNOWN = b"=sn"
_DIFFERENCE = re.compile(rb"s|n+")


class Spliced:
    """Stretches read as one sequence of A, C, G, T and N. It holds a window of them at a time."""

    def __init__(self, *stretches: Stretch) -> None:
        self._parts = [
            (one.letters, one.start, one.end) for one in stretches if one.end > one.start
        ]
        self._first, self._window = 0, ""

    def __getitem__(self, index: int) -> str:
        if not 0 <= index - self._first < len(self._window):
            self._move_to(index)
        return self._window[index - self._first]

    def text(self, first: int, last: int) -> str:
        """At most `PIECE` letters."""
        if first < self._first or last > self._first + len(self._window):
            self._move_to(first)
        return self._window[first - self._first : last - self._first]

    def allele(self, first: int, last: int) -> tuple[Iterable[str], bool]:
        """Any number of letters, in pieces, and whether one of them is N."""
        if last - first <= PIECE:
            text = self.text(first, last)
            return (text,), "N" in text
        return self._pieces(first, last), any("N" in each for each in self._pieces(first, last))

    def _move_to(self, index: int) -> None:
        self._first = max(index - _BEHIND, 0)
        self._window = "".join(self._pieces(self._first, self._first + _WINDOW))

    def _pieces(self, first: int, last: int) -> Iterator[str]:
        for letters, start, end in self._parts:
            stop = min(start + last, end)
            for at in range(start + max(first, 0), stop, _WINDOW):
                yield as_bases(letters[at : min(at + _WINDOW, stop)])
            first, last = first - (end - start), last - (end - start)


class Variant(NamedTuple):
    """`old[start:end]` becomes `new[new_start:new_end]`. Neither is empty.

    In the path, before it was shifted left, it ended at `reach` in `old`.
    """

    start: int
    end: int
    new_start: int
    new_end: int
    reach: int


def variants(runs: Runs, old: Spliced, new: Spliced, offset: int) -> Iterator[Variant]:
    """The variants that turn `old` into `new`, in order and left-aligned.

    The two are alike but for the path `runs`, which starts at `offset`.
    """
    # The variants come out far behind the last difference, so each place has its own windows.
    for variant in _shifted(runs, copy(old), copy(new), offset):
        start, end, new_start, new_end, _ = variant
        if end - start == 1 or end - start != new_end - new_start:
            yield variant
        else:
            yield from _letter_by_letter(variant, old, new)


def _shifted(runs: Runs, old: Spliced, new: Spliced, offset: int) -> Iterator[Variant]:
    """Each difference, as far left and as short as it can be."""
    held: deque[Variant] = deque()
    floor = 0
    for start, end, new_start, new_end in _differences(runs, offset):
        reach = end
        while True:
            if held and start < held[-1].end:
                start, _, new_start, *_ = held.pop()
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
        while end - start > 1 and new_end - new_start > 1 and old[start] == new[new_start]:
            start, new_start = start + 1, new_start + 1
        held.append(Variant(start, end, new_start, new_end, reach))
        if len(held) > _HELD:
            floor = held[0].end
            yield held.popleft()
    yield from held


def _differences(runs: Runs, offset: int) -> Iterator[tuple[int, int, int, int]]:
    """What lies between one run of matches and the next."""
    start = end = new_start = new_end = offset
    for kinds, lengths in chunks(runs):
        ends = end + (lengths * (kinds != INSERTION)).cumsum()
        new_ends = new_end + (lengths * (kinds != DELETION)).cumsum()
        matches = np.column_stack((ends - lengths, ends, new_ends - lengths, new_ends))
        for first, last, new_first, new_last in matches[kinds == MATCH].tolist():
            if start < first or new_start < new_first:
                yield start, first, new_start, new_first
            start, new_start = last, new_last
        end, new_end = int(ends[-1]), int(new_ends[-1])
    if start < end or new_start < new_end:
        yield start, end, new_start, new_end


def _letter_by_letter(variant: Variant, old: Spliced, new: Spliced) -> Iterator[Variant]:
    """Alleles of one length go letter by letter, as most tools expect, but a run of N is one."""
    start, end, new_start, *_ = variant
    shift = new_start - start
    held, held_kind = None, _SAME
    for at in range(start, end, PIECE):
        stop = min(at + PIECE, end)
        kinds = _compared(old.text(at, stop), new.text(at + shift, stop + shift))
        for found in _DIFFERENCE.finditer(kinds):
            first, last, kind = at + found.start(), at + found.end(), found[0][0]
            if held and held.end == first and held_kind == kind == _UNKNOWN:
                first = held.start  # the run began in the piece before
            elif held:
                yield held
            held, held_kind = Variant(first, last, first + shift, last + shift, last), kind
    if held:
        yield held


def _compared(old: str, new: str) -> bytes:
    a, b = (np.frombuffer(text.encode(), np.uint8) for text in (old, new))
    kinds = np.where((a == ord("N")) | (b == ord("N")), _UNKNOWN, _SUBSTITUTED)
    return np.where(a == b, _SAME, kinds).astype(np.uint8).tobytes()
