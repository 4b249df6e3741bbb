"""Makes the chromosome pair: a real sequence, and a haplotype with differences at human rates.

`python -m tests.bench.haplotype X.fa.gz FOLDER` writes x.fa and y.fa. One letter in 850 differs:
mostly substitutions, a short indel in 6,000 letters, and a structural variant in 130,000.
Runs of N are left alone.
"""

import random
import sys
from pathlib import Path

from hirsch import read
from tests.bench.pairs import write_fasta

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def edits(x, seed):
    """(position, letters removed, letters added), in order. `random()` is stable across Pythons."""
    draw = random.Random(seed).random

    def between(low, high):
        return int(low * (high / low) ** draw())

    def from_elsewhere(size):
        while "N" in (piece := x[(start := int(draw() * (len(x) - size))) : start + size]):
            pass
        return piece

    i = 0
    while (i := i + 1 + int(1700 * draw())) < len(x) - 200_000:
        kind, removed, added = draw(), 0, ""
        if kind > 0.148:
            removed, added = 1, "ACGT".replace(x[i], "")[int(3 * draw())]
        elif kind > 0.0065:
            size = int(1 + 12 * draw() ** 4)
            removed, added = (size, "") if draw() < 0.5 else (0, x[i : i + size])
        elif (kind := draw()) < 0.42:
            removed = between(50, 4000)
        elif kind < 0.72:
            added = x[i : i + between(50, 2000)]  # a tandem copy
        elif kind < 0.96:
            added = from_elsewhere(300)
        elif kind < 0.98:
            added = from_elsewhere(6000)
        elif kind < 0.99:
            size = between(10_000, 100_000)
            removed, added = (size, "") if draw() < 0.5 else (0, x[i : i + size])
        else:
            removed = between(1000, 30_000)
            added = x[i : i + removed].translate(_COMPLEMENT)[::-1]  # an inversion
        if "N" not in x[i : i + removed + len(added) + 1]:
            yield i, removed, added
            i += removed


def haplotype(x, seed):
    parts, done = [], 0
    for i, removed, added in edits(x, seed):
        parts += [x[done:i], added]
        done = i + removed
    return "".join(parts) + x[done:]


if __name__ == "__main__":
    letters = str(read(sys.argv[1])[0]).upper()
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    write_fasta((letters.encode(), haplotype(letters, 1).encode()), sys.argv[2])
