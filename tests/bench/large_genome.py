"""Grows a pair of human-like genomes of any size from one real chromosome.

`python -m tests.bench.large_genome X.fa.gz CHROMOSOMES FOLDER` writes x.fa, y.fa, inversions.bed.
The first chromosome of x is the real one. The others keep its repeats, drifted by 3%, with all else
shuffled. Each chromosome of y is a simulated haplotype of its partner.
"""

import sys
from pathlib import Path

import numpy as np

from hirsch import read
from tests.bench.haplotype import edits, haplotype

K, COPIES, WORD, DRIFT = 16, 4, 6, 0.03
BASES = np.frombuffer(b"ACGT", np.uint8)


def in_repeats(letters):
    """For each letter, whether it lies in a k-mer that has several copies. Runs of N do."""
    codes, count = (letters >> 1 & 3).astype(np.uint32), len(letters) - K + 1
    kmers, found = np.zeros(count, np.uint32), np.zeros(len(letters), bool)
    for offset in range(K):
        kmers = kmers << 2 | codes[offset : offset + count]
    _, kinds, copies = np.unique(kmers, return_inverse=True, return_counts=True)
    is_repeat = copies[kinds] >= COPIES
    for offset in range(K):
        found[offset : offset + count] |= is_repeat
    return found


def relative(letters, repeats, rng):
    other, unique = letters.copy(), letters[~repeats]
    words = unique[: len(unique) // WORD * WORD].reshape(-1, WORD)
    words[:] = words[rng.permutation(len(words))]
    other[~repeats] = unique
    drifted = (rng.random(len(other), np.float32) < DRIFT * 4 / 3) & (other != ord("N"))
    other[drifted] = rng.choice(BASES, np.count_nonzero(drifted))
    return other


def main(source, count, folder):
    real = np.frombuffer(bytes(read(source)[0].letters).upper(), np.uint8)
    repeats, rng = in_repeats(real), np.random.default_rng(1)
    folder.mkdir(parents=True, exist_ok=True)
    with (
        open(folder / "x.fa", "w") as x,
        open(folder / "y.fa", "w") as y,
        open(folder / "inversions.bed", "w") as planted,
    ):
        for number in range(1, count + 1):
            letters = (relative(real, repeats, rng) if number > 1 else real).tobytes().decode()
            x.write(f">chr{number}\n{letters}\n")
            y.write(f">hap{number}\n{haplotype(letters, number)}\n")
            for at, removed, added in edits(letters, number):
                if removed == len(added) > 1:
                    planted.write(f"chr{number}\t{at}\t{at + removed}\n")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
