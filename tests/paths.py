"""Alignments made up column by column, so that writers and views are tested without the engine."""

import io
import random
import re
from itertools import groupby
from typing import NamedTuple

from hirsch.alignment import Alignment
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import from_cigar
from hirsch.sequence import Record


class Case(NamedTuple):
    """An alignment, the whole records as a file would hold them, and its rows."""

    alignment: Alignment
    x: str
    y: str
    top: str
    bottom: str


def other_strand(letters):
    return letters[::-1].translate(str.maketrans("ACGTacgt", "TGCAtgca"))


def columns_of(cigar):
    return "".join(kind * int(length) for length, kind in re.findall(r"(\d+)(\D)", cigar))


def runs_of(columns):
    return from_cigar("".join(f"{len(list(run))}{kind}" for kind, run in groupby(columns)))


def kinds_of(top, bottom):
    return "".join(
        "I" if a == "-" else "D" if b == "-" else "=" if a.upper() == b.upper() else "X"
        for a, b in zip(top, bottom, strict=True)
    )


def from_rows(top, bottom, score=-1, names="xy"):
    x, y = (Record(n, row.replace("-", "")) for n, row in zip(names, (top, bottom), strict=True))
    return Alignment(score, runs_of(kinds_of(top, bottom)), Stretch.whole(x), Stretch.whole(y))


def written(write, *args):
    write(*args, out := io.StringIO())
    return out.getvalue()


def random_rows(rng, columns, alphabet):
    top, bottom = [], []
    while len(top) < columns:
        kind = rng.choice("===XDI") if top else rng.choice("=DI")
        for _ in range(rng.choice([1, 1, 2, 7])):
            a, b = rng.choice(alphabet), rng.choice(alphabet)
            top.append("-" if kind == "I" else a)
            bottom.append("-" if kind == "D" else a if kind == "=" else b)
    at = rng.choice([0, len(top) // 2, len(top)])
    return "".join([*top[:at], "A", *top[at:]]), "".join([*bottom[:at], "A", *bottom[at:]])


def random_case(seed, columns=None, alphabet=None, flanks=True, regions=True):
    """On either strand, perhaps rotated, perhaps with free ends, perhaps in regions of records."""
    rng = random.Random(seed)
    alphabet = alphabet or rng.choice(["ACGT", "AC", "ACGTNacgt"])
    top, bottom = random_rows(rng, columns or rng.choice([1, 8, 60]), alphabet)

    def extra(wanted):
        return "".join(rng.choices(alphabet, k=rng.choice([0, 0, 1, 9]) * wanted))

    def placed(name, row, strand, rotates):
        head, aligned = extra(flanks), row.replace("-", "")
        oriented = head + aligned + extra(flanks)
        rotation = rng.randrange(len(oriented)) * rotates
        region = oriented[len(oriented) - rotation :] + oriented[: len(oriented) - rotation]
        region = other_strand(region) if strand == "-" else region
        before, after = extra(regions), extra(regions)
        record = Record(name, region.encode(), before=len(before), after=len(after))
        span = len(head), len(head) + len(aligned)
        return Stretch(record, oriented.encode(), *span, strand, rotation), before + region + after

    x, x_text = placed("chr", top, "+", False)
    y, y_text = placed("read", bottom, rng.choice("+-"), rng.random() < 0.5)
    alignment = Alignment(rng.choice([-7, 12, 2.5]), runs_of(kinds_of(top, bottom)), x, y)
    return Case(alignment, x_text, y_text, top, bottom)


def laid_out(cigar, x, y):
    """The rows that a CIGAR gives these letters, all of which it must use."""
    xs, ys, columns = iter(x), iter(y), columns_of(cigar)
    top = "".join("-" if kind == "I" else next(xs) for kind in columns)
    bottom = "".join("-" if kind == "D" else next(ys) for kind in columns)
    assert not [*xs, *ys]
    assert kinds_of(top, bottom) == columns
    return top, bottom
