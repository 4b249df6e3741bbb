"""Seeded sequences for the tests and the benchmark of many pairs."""

import random


def dna(rng, length):
    return rng.randbytes(length).translate(b"ACGT" * 64).decode()


def mutated(rng, letters, rate=0.05):
    result = list(letters)
    for _ in range(round(rate * len(letters))):
        result[rng.randrange(len(letters))] = dna(rng, rng.choice([0, 1, 1, 2]))
    return "".join(result)


def family(count, length, rate=0.02, seed=1):
    """Descendants of one sequence, by name."""
    rng = random.Random(seed)
    ancestor = dna(rng, length)
    return {f"s{number}": mutated(rng, ancestor, rate) for number in range(count)}


def related_pairs(lengths, rate=0.05, seed=1):
    rng = random.Random(seed)
    for length in lengths:
        x = dna(rng, length)
        yield x, mutated(rng, x, rate)


def write_fasta(path, records):
    items = records.items() if isinstance(records, dict) else records
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f">{name}\n{letters}\n" for name, letters in items)
    return str(path)
