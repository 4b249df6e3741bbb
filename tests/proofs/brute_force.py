"""The best path between any cells, from a plain dynamic program in the user's own scores."""

from typing import NamedTuple

import numpy as np

from tests import oracles

NO_PATH = -np.inf


class Scores(NamedTuple):
    """For each cell the best score of any path and, for each gap piece, of one that is in a gap."""

    best: np.ndarray
    down: np.ndarray
    across: np.ndarray

    def mirrored(self):
        return Scores(*map(mirrored, self))


def mirrored(cells):
    return cells[..., ::-1, ::-1]


class Matrix:
    """Arrays of starts and stops give the score that a path has there. They may be stacked."""

    def __init__(self, x, y, scoring):
        self.x, self.y, self.scoring, self.m, self.n = x, y, scoring, len(x), len(y)
        self.rules = rules = oracles.Rules(**scoring)
        letters = sorted(set(x)), sorted(set(y))
        table = np.array([[rules.pair(a, b) for b in letters[1]] for a in letters[0]], float)
        self.pairs = table[np.ix_([*map(letters[0].index, x)], [*map(letters[1].index, y)])]
        pieces = range(len(rules.lines))
        self.deletions = np.array([[rules.deletion(a, piece) for a in x] for piece in pieces])
        self.insertions = np.array([[rules.insertion(b, piece) for b in y] for piece in pieces])
        self.openings = [opening for opening, _ in rules.lines]
        self.rows, self.columns = np.indices((self.m + 1, self.n + 1))
        self.diagonals = self.columns - self.rows

    def nowhere(self, *stack):
        return np.full((*stack, self.m + 1, self.n + 1), NO_PATH)

    def starts(self, mode):
        return np.where(oracles.free_starts(self.m, self.n, mode), 0, NO_PATH)

    def stops(self, mode):
        return mirrored(np.where(oracles.free_starts(self.m, self.n, mode, "end"), 0, NO_PATH))

    def forward(self, starts, barred=False):
        """Prefix scores. No path pairs the letters i and j where `barred[i, j]` is set."""
        pairs = np.where(barred, NO_PATH, self.pairs)
        return self._fill(starts, pairs, self.deletions, self.insertions)

    def backward(self, stops, barred=False):
        pairs = mirrored(np.where(barred, NO_PATH, self.pairs))
        gaps = self.deletions[:, ::-1], self.insertions[:, ::-1]
        return self._fill(mirrored(stops), pairs, *gaps).mirrored()

    def through(self, prefixes, suffixes):
        """The best whole path through each cell. A gap that runs through it opens only once."""
        best = prefixes.best + suffixes.best
        for piece, opening in enumerate(self.openings):
            for before, after in zip(prefixes[1:], suffixes[1:], strict=True):
                best = np.maximum(best, before[piece] + after[piece] + opening)
        return best

    def _fill(self, starts, pairs, deletions, insertions):
        best = starts.copy()
        down, across = np.full((2, len(self.openings), *starts.shape), NO_PATH)
        inserted = np.pad(insertions.cumsum(axis=1), ((0, 0), (1, 0)))
        for i in range(self.m + 1):
            row = best[..., i, :]
            if i:
                above = best[..., i - 1, :]
                np.maximum(row[..., 1:], above[..., :-1] + pairs[i - 1], out=row[..., 1:])
                for piece, opening in enumerate(self.openings):
                    in_gap = np.maximum(above - opening, down[piece, ..., i - 1, :])
                    down[piece, ..., i, :] = in_gap + deletions[piece, i - 1]
                    np.maximum(row, down[piece, ..., i, :], out=row)
            for piece, opening in enumerate(self.openings):
                opened = np.maximum.accumulate(row - inserted[piece], axis=-1)[..., :-1]
                across[piece, ..., i, 1:] = opened + inserted[piece, 1:] - opening
                np.maximum(row, across[piece, ..., i, :], out=row)
        return Scores(best, down, across)

    def best_by_diagonal(self, scores, rows=slice(None)):
        """Each diagonal that a path touches in these rows, with the best score of such a path."""
        best = np.full(self.m + self.n + 1, NO_PATH)
        np.maximum.at(best, self.diagonals[rows] + self.m, scores[rows])
        return [(k - self.m, int(best[k])) for k in np.flatnonzero(best > NO_PATH).tolist()]
