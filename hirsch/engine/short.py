"""Short pairs take one native call, with no guide, plan or threads. The result is the same."""

from functools import lru_cache
from typing import Any

import numpy as np

from hirsch.alignment import Alignment
from hirsch.engine.gains import Gains
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.piece_rules import piece_rules
from hirsch.errors import InputError
from hirsch.kernels import kernel
from hirsch.kernels.interface import Alphabets, ShortAligner, ShortRules, decline
from hirsch.letters.encoding import Encoded, encode
from hirsch.letters.iupac import BASES_OF
from hirsch.resources.budget import KIB, MIB, Budget
from hirsch.scoring import Points
from hirsch.sequence import Record, folded

#: With more to keep than this, the engine is as quick.
_MOST_BYTES = 24 * MIB

#: The Python objects of a call, and the pages of the kernel's code.
_OVERHEAD = 64 * KIB

#: Larger values are left to the engine, which checks them for overflow.
_LARGEST = 1 << 26


def room_in(budget: Budget) -> int:
    """The bytes that a short pair may take. Memory that it frees is not always given back."""
    if budget.limit is None:
        return _MOST_BYTES
    return min((budget.limit - budget.spent - _OVERHEAD) // 3, _MOST_BYTES)


def aligner(points: Points, mode: Mode, ties: str | None) -> ShortAligner:
    """The native function that aligns a short pair. With no tie rule it gives the cost alone."""
    return _cached_aligner(kernel().name, points, mode, ties)


@lru_cache(64)
def _cached_aligner(_kernel: str, points: Points, mode: Mode, ties: str | None) -> ShortAligner:
    largest = max(points.match, points.mismatch, *map(max, points.gaps))
    if max(largest, points.scale * (points.matrix.largest if points.matrix else 1)) > _LARGEST:
        return decline
    try:
        sample, alphabets = _every_letter(points)
    except InputError:  # the engine says so, if it concerns the letters in use
        return decline
    gains = Gains.of(sample, free_ends=mode != GLOBAL)
    prepaid: Any = sample.gap * (mode == GLOBAL)
    is_piece = mode == GLOBAL and (gains.table is None or points.iupac)
    lanes = None if gains.table is None else gains.table.astype(gains.lane(1))
    rules = ShortRules(
        *(gains.match, gains.mismatch, gains.gaps, gains.free, alphabets, gains.table),
        as_piece=piece_rules(gains, lanes, ties) if is_piece else None,
        free_ends=mode,
        wants_path=ties is not None,
        diagonal_first=ties == "diagonal",
        fold=not points.case_sensitive,
        unit=gains.unit,
        scale=points.scale,
        prepaid=prepaid if sample.x_gaps is None else (sample.x_gaps, sample.y_gaps),
        iupac=points.iupac,
        record_type=Record,
        result_type=Alignment,
    )
    return kernel().short_aligner(rules)


def _every_letter(points: Points) -> tuple[Encoded, Alphabets | None]:
    """Encodes all the letters that the scoring knows, so that their codes are the engine's."""
    fold = not points.case_sensitive
    sides: Any = ("".join(BASES_OF).lower() * points.iupac,) * 2
    if points.matrix:
        sides = tuple(map(tuple, points.matrix.places(fold)))
    sample = encode(Record("x", sides[0]), Record("y", sides[1]), points)
    if not sides[0]:
        return sample, None
    x, y = (
        dict(zip(*side, strict=True))
        for side in zip(sides, (sample.x.tolist(), sample.y.tolist()), strict=True)
    )
    size = max(*x.values(), *y.values()) + 1 if sample.table is None else len(sample.table)
    of_bytes = np.full((2, 256), size, np.uint8)
    of_bytes[:, :128] = [
        [codes.get(folded(chr(byte), fold), size) for byte in range(128)] for codes in (x, y)
    ]
    tokens = (None, None) if points.iupac else (x, y)
    return sample, Alphabets(size, of_bytes[0], of_bytes[1], *tokens)
