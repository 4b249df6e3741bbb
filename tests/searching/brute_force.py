"""The classic search, written straight from its definition, and random sequences to try it on."""

from fractions import Fraction

from Bio.Align import substitution_matrices

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def pair_scores(scoring):
    """A function of a letter of the target and one of the query."""
    if scoring.matrix is None:
        reward, penalty = (
            each if isinstance(each, int) else Fraction(str(each))  # ints add up far faster
            for each in (scoring.match, scoring.mismatch)
        )
        return lambda a, b: reward if a == b else -penalty
    if isinstance(scoring.matrix, str):
        table = substitution_matrices.load(scoring.matrix)
        scores = {pair: int(score) for pair, score in table.items()}
        return lambda a, b: scores[a, b]
    return lambda a, b: scoring.matrix[a, b]


def total(score, x, y):
    return sum(map(score, x, y))


def seed_hits(query, target, score, word, threshold):
    """Every (place in the query, place in the target) where a seed of that word begins."""
    for i in range(len(query) - word + 1):
        ours = query[i : i + word]
        limit = Fraction(str(threshold)) * total(score, ours, ours)
        for j in range(len(target) - word + 1):
            theirs = target[j : j + word]
            if theirs == ours or total(score, theirs, ours) > limit:
                yield i, j


def ungapped_hits(query, target, score, word, threshold, min_fraction):
    """The set of (query start, query end, target start, target end, score)."""
    hits = set()
    limit = Fraction(str(min_fraction)) * total(score, query, query)
    for i, j in seed_hits(query, target, score, word, threshold):
        i_end, j_end = i + word, j + word
        while i and j and score(target[j - 1], query[i - 1]) >= 0:
            i, j = i - 1, j - 1
        while (
            i_end < len(query) and j_end < len(target) and score(target[j_end], query[i_end]) >= 0
        ):
            i_end, j_end = i_end + 1, j_end + 1
        if (points := total(score, target[j:j_end], query[i:i_end])) > limit:
            hits.add((i, i_end, j, j_end, float(points)))
    return hits


def letters(rng, length, alphabet="ACGT"):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, sequence, rate, alphabet="ACGT", gaps=0):
    """Each letter is drawn anew at `rate`, and is lost or gains a neighbour at `gaps`."""
    return "".join(
        rng.choice(["", letter + rng.choice(alphabet)])
        if rng.random() < gaps
        else rng.choice(alphabet)
        if rng.random() < rate
        else letter
        for letter in sequence
    )


def other_strand(dna):
    return dna[::-1].translate(str.maketrans("ACGT", "TGCA"))
