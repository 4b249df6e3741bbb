"""Genomes with known differences, and a plain judge of the variants that are called on them."""

import random
import re
from itertools import pairwise

import numpy as np

from tests.bench.pairs import random_letters

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def dna(length, seed):
    return random_letters(length, seed).decode()


def flipped(letters):
    return letters.translate(_COMPLEMENT)[::-1]


def drifted(letters, share, rng):
    """A copy with substitutions in this share of its places."""
    letters = list(letters)
    for at in rng.sample(range(len(letters)), int(share * len(letters))):
        letters[at] = rng.choice("ACGT".replace(letters[at], ""))
    return "".join(letters)


def mutated(x, seed, spacing=500):
    """A copy with a variant about every `spacing` letters, and those as `normalised` gives them.

    Most are substitutions, one in seven is a short indel, and one in a hundred a long one.
    """
    rng, pieces, planted = random.Random(seed), [], set()
    done = 0
    while (at := done + rng.randint(20, 2 * spacing - 20)) < len(x) - 3000:
        kind = rng.random()
        removed, added = 1, rng.choice("ACGT".replace(x[at], ""))
        if kind < 0.15:
            size = rng.randint(50, 2000) if kind < 0.01 else 1 + int(15 * rng.random() ** 3)
            removed, added = rng.choice([(size, ""), (0, "".join(rng.choices("ACGT", k=size)))])
        pieces += [x[done:at], added]
        planted.add(normalised(x, at, removed, added))
        done = at + removed
    return "".join(pieces) + x[done:], planted


def rearranged(y, seed, events):
    """Half of the events invert a stretch, and half move one. Each has its own part of y."""
    rng, parts = random.Random(seed), []
    edges = [len(y) * number // events for number in range(events + 1)]
    for number, (start, end) in enumerate(pairwise(edges)):
        size = int(100 * ((end - start) / 400) ** rng.random())
        first = rng.randrange(start, (start + end) // 2 - size)
        stretch, later = y[first : first + size], rng.randrange((start + end) // 2, end)
        if number % 2:
            parts += [y[start:first], y[first + size : later], stretch, y[later:end]]
        else:
            parts += [y[start:first], flipped(stretch), y[first + size : end]]
    return "".join(parts)


def contigs(y, seed, count):
    """y cut at random places, with the pieces shuffled and about half on the other strand."""
    rng = random.Random(seed)
    cuts = [0, *sorted(rng.sample(range(1, len(y)), count - 1)), len(y)]
    pieces = [y[start:end] for start, end in pairwise(cuts)]
    rng.shuffle(pieces)
    return [flipped(piece) if rng.random() < 0.5 else piece for piece in pieces]


def normalised(x, at, removed, added):
    """(position, letters removed, letters added), with an indel as far left as it goes."""
    while at and bool(removed) != bool(added):
        if x[at - 1] != (added[-1] if added else x[at + removed - 1]):
            break
        at, added = at - 1, added and x[at - 1] + added[:-1]
    return at, removed, added


def calls_in_vcf(lines, x):
    """The variants that pass, for a reference of one record."""
    found = set()
    for fields in (line.split("\t") for line in lines if not line.startswith("#")):
        at, old, new = int(fields[1]) - 1, fields[3], fields[4]
        if fields[6] == "PASS" and new != "<INV>":
            shared = old[0] == new[0]
            found.add(normalised(x, at + shared, len(old) - shared, new[shared:]))
    return found


def calls_in_paf(lines, x):
    """The differences in the `cs` tags of all lines that are not secondary."""
    found = set()
    for line in (line for line in lines if "\ttp:A:S" not in line):
        at = int(line.split("\t")[7])
        for sign, text in re.findall(r"([-+*:])(\w+)", line.split("cs:Z:")[1].split("\t")[0]):
            if sign == ":":
                at += int(text)
                continue
            removed, added = {"*": (1, text[1:]), "-": (len(text), ""), "+": (0, text)}[sign]
            found.add(normalised(x, at, removed, added.upper()))
            at += removed
    return found


def exact_repeats(x, length=64):
    """For each letter, whether it lies in a stretch of this length that x has twice."""
    hashes = []
    for strand in x, flipped(x):
        values, width = np.frombuffer(strand.encode(), np.uint8).astype(np.uint64), 1
        while width < length:
            values = values[:-width] * np.uint64(0x9E3779B97F4A7C15) + values[width:]
            values, width = values ^ values >> np.uint64(29), 2 * width
        hashes.append(values)
    _, kind, counts = np.unique(np.concatenate(hashes), return_inverse=True, return_counts=True)
    return np.convolve(counts[kind[: len(hashes[0])]] > 1, np.ones(length)) > 0


def recall_and_precision(called, planted, repeats):
    called, planted = (
        {each for each in side if not repeats[each[0]]} for side in (called, planted)
    )
    return len(called & planted) / len(planted), len(called & planted) / len(called)
