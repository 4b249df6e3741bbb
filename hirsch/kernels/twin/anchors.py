"""The loops over a genome's k-mers and anchors."""

import threading
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.anchors import LOOKBACK, PLACE_BITS

_MIXER = np.uint64(0xC2B2AE3D27D4EB4F)
_PLACE = np.uint64((1 << PLACE_BITS) - 1)
_IS_BASE = np.isin(np.arange(256), list(b"ACGTUacgtu"))
_tallying = threading.Lock()


class NumpyAnchorLoops:
    @staticmethod
    def translate(letters: bytes, table: bytes, backwards: bool, found: NDArray[np.uint8]) -> None:
        found[:] = np.frombuffer(letters.translate(table), np.uint8)[:: -1 if backwards else 1]

    @staticmethod
    def census(text: bytes | bytearray) -> tuple[int, int]:
        return len(text) - len(text.translate(None, b"ACGTUacgtu")), text.count(b"\n")

    @staticmethod
    def sample_kmers(
        letters: bytes | NDArray[np.uint8],
        k: int,
        spacing: int,
        start: int,
        found: NDArray[np.uint64],
    ) -> int:
        codes, count = np.frombuffer(letters, np.uint8), max(len(letters) - k + 1, 0)
        forward, backward = np.zeros((2, count), np.int64)
        is_known = np.ones(count, np.bool_)
        for offset in range(k):
            some = codes[offset : offset + count]
            # Two bits of a letter tell the four bases apart, and flipping one gives its partner.
            base = (some >> 1 & 3).astype(np.int64)
            forward = forward << 2 | base
            backward |= (base ^ 2) << 2 * offset
            is_known &= _IS_BASE[some]
        kmers = np.minimum(forward, backward).view(np.uint64)
        # The first eight letters of each strand decide, so both strands choose alike.
        heads = (forward >> 2 * (k - 8)) + (backward >> 2 * (k - 8))
        is_chosen = (heads * 0x9E37 + 0x5BD1) & 0xFFFF <= 0xFFFF // spacing
        at = np.flatnonzero(is_known & is_chosen)
        places = (at + start) << 1 | (backward < forward)[at]
        found[: len(at)] = kmers[at] * _MIXER & ~_PLACE | places.view(np.uint64)
        return len(at)

    @staticmethod
    def look_up(
        kmers: NDArray[np.uint64],
        index: NDArray[np.uint64],
        _directory: NDArray[np.uint32],
        found: NDArray[np.int64],
        tally: NDArray[np.uint8] | None,
    ) -> None:
        found[0] = index.searchsorted(kmers & ~_PLACE)
        found[1] = index.searchsorted(kmers | _PLACE, "right") - found[0]
        if tally is not None:
            places, counts = np.unique(found[0][found[1] > 0], return_counts=True)
            with _tallying:
                tally[places] = np.minimum(tally[places] + counts, 255)

    @staticmethod
    def diagonal_runs(
        kmers: NDArray[np.uint64],
        index: NDArray[np.uint64],
        found: NDArray[np.int64],
        taken: NDArray[np.int64],
        tally: NDArray[np.uint8] | None,
        rules: tuple[int, int, int, int],
        _slots: NDArray[np.int32],
        runs: NDArray[np.int64],
    ) -> int:
        (k, spacing, farthest, letter), owners = rules, np.repeat(np.arange(len(kmers)), taken)
        firsts, copies = found[:, owners]
        places = firsts + np.arange(len(owners)) - (taken.cumsum() - taken)[owners]
        in_x, in_y = ((each & _PLACE).view(np.int64) for each in (index[places], kmers[owners]))
        i, j = np.where((in_x ^ in_y) & 1, -k - (in_x >> 1), in_x >> 1), in_y >> 1
        shared = copies if tally is None else copies * tally[firsts]
        weights = spacing * np.maximum(letter // np.maximum(shared, 1), 1)
        order = np.lexsort((j, i - j))
        i, j, passed = i[order], j[order], np.append(0, weights[order].cumsum())
        is_close = (np.diff(i - j) == 0) & (np.diff(j) <= farthest)
        edges = np.flatnonzero(np.diff(is_close, prepend=False, append=False))
        first, last = edges[::2], edges[1::2]
        columns = i[first], j[first], j[last] - j[first] + k, passed[last + 1] - passed[first]
        runs[: len(first)] = np.column_stack(columns)
        return len(first)

    @staticmethod
    def link_runs(
        runs: NDArray[np.int64],
        groups: NDArray[np.int64],
        limits: tuple[int, int, int],
        _scratch: NDArray[np.int64],
        chains: NDArray[np.int64],
    ) -> None:
        longest, widest, penalty = limits
        rows, scores, before = runs.tolist(), runs[:, 3].tolist(), [-1] * len(runs)
        bands: defaultdict[int, list[int]] = defaultdict(list)
        for run, (i, j, length, weight) in enumerate(rows):
            band = (i - j) // widest
            for near in band - 1, band, band + 1:
                for other in bands[near][: -LOOKBACK - 1 : -1]:
                    top, left, size, _ = rows[other]
                    down, across = i - top - size, j - left - size
                    shift, between = abs(down - across), min(down, across)
                    own = length + min(between, 0)
                    is_near = shift <= widest and between <= longest
                    if is_near and own > 0 and i > top and groups[other] == groups[run]:
                        score = scores[other] + weight * own // length - penalty * shift
                        if score > scores[run]:
                            scores[run], before[run] = score, other
            bands[band].append(run)
        # Where chains fork, the one with the best end keeps their common start.
        chains[:] = np.arange(len(runs))
        for run in reversed(range(len(runs))):
            if before[run] >= 0 and scores[chains[run]] > scores[chains[before[run]]]:
                chains[before[run]] = chains[run]

    @staticmethod
    def exact_matches(
        x: NDArray[np.uint8],
        y: NDArray[np.uint8],
        runs: NDArray[np.int64],
        shortest: int,
        found: NDArray[np.int64],
    ) -> int:
        rows: list[tuple[int, int, int, int]] = []
        bottom = right = 0
        goals = [*runs[1:, :2].tolist(), [len(x), len(y)]]
        for (i, j, _, _), (next_i, next_j) in zip(runs.tolist(), goals, strict=False):
            shift = i - j
            first, last = max(right, bottom - shift), min(next_j, next_i - shift)
            if first >= last:
                continue
            old = x[first + shift : last + shift]
            stops = first + np.flatnonzero((old != y[first:last]) | (old == ord("N")))
            starts, ends = np.append(first, stops + 1), np.append(stops, last)
            passed = 0
            for number in np.flatnonzero(ends - starts >= shortest).tolist():
                start, end = int(starts[number]), int(ends[number])
                is_level = bool(rows) and bottom - right == shift
                rows.append(
                    (start + shift, start, end - start, number - passed if is_level else -1)
                )
                bottom, right, passed = end + shift, end, number
        count = min(len(rows), len(found))
        found[:count] = np.reshape(rows[:count], (count, 4))
        return count
