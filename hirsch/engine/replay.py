"""Scores a path again from the letters alone, as a check on all that found it."""

from dataclasses import replace
from functools import partial

import numpy as np

from hirsch.kernels.interface import Kernel
from hirsch.letters.encoding import Encoded
from hirsch.paths.runs import CHUNK, DELETION, INSERTION, Runs
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs


def replay(encoded: Encoded, runs: Runs, kernel: Kernel, threads: int) -> int:
    """The score of a path, worked out from the letters. Far below any if it does not fit them."""
    jobs, i, j = [], 0, 0

    def score(part: Encoded, some: Runs, _: Meter) -> int:
        return kernel.replay(part, some)

    for start in range(0, max(len(runs), 1), CHUNK):
        some, bottom, right = runs[start : start + CHUNK], len(encoded.x), len(encoded.y)
        if start + CHUNK < len(runs):
            kinds, lengths = some & 3, some >> 2
            bottom = i + int(np.dot(lengths, kinds != INSERTION))
            right = j + int(np.dot(lengths, kinds != DELETION))
        part = replace(encoded, x=encoded.x[i:bottom], y=encoded.y[j:right])
        jobs.append((1, partial(score, part, some)))
        i, j = bottom, right
    return sum(run_jobs(jobs, threads, Meter()))
