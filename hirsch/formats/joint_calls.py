"""The calls of several genomes on one reference, gathered on disk and read as one table."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from hirsch.anchors.chains import Span
from hirsch.formats import vcf
from hirsch.formats.genome_calls import INVERSION, GenomeCalls
from hirsch.resources.disk import temporary_database

#: The kinds of mark, in the order in which those at one position are read.
_CALLABLE, _INVERSION, _DISPUTED_INVERSION, _ALLELE = range(4)

#: What a genome says of a span of x: its start, the kind, its end, REF and ALT. An allele's `end`
#: is how far the genome is the same as x after it.
Mark: TypeAlias = tuple[int, int, int, str, str]

#: The allele of a genome whose earlier call has removed the site.
REMOVED = "*"

_SCHEMA = f"""
CREATE TABLE marks (start, kind, end, ref, alt, genome);
CREATE INDEX spans ON marks (genome, kind, start, end) WHERE kind != {_ALLELE}
"""
_SPANS_OF_ONE = f"FROM marks WHERE kind != {_ALLELE} AND genome = ?"


class Site(NamedTuple):
    """One record of a joint VCF. `end` is an inversion's, or else 0.

    Each genome has the number of its allele as text: "0" for REF, and "." where it is not known.
    """

    start: int
    ref: str
    alts: list[str]
    genotypes: list[str]
    end: int = 0


def marks_of(calls: GenomeCalls) -> Iterator[Mark]:
    """All that the joint table needs of one genome."""
    for start, ref, alt, same_until in calls.alleles():
        yield start, _ALLELE, same_until, ref, alt
    for start, end in calls.callable():
        yield start, _CALLABLE, end, "", ""
    for each in calls.inversions():
        kind = _INVERSION if each.filter == vcf.PASS else _DISPUTED_INVERSION
        yield each.start, kind, each.end, each.ref, INVERSION


@contextmanager
def joint_calls() -> Iterator["JointCalls"]:
    with temporary_database(_SCHEMA) as table:
        yield JointCalls(table)


class JointCalls:
    def __init__(self, table: sqlite3.Connection) -> None:
        self._table, self._genomes = table, 0

    def add(self, marks: Iterable[Mark]) -> None:
        """Adds the next genome."""
        self._table.executemany(f"INSERT INTO marks VALUES (?, ?, ?, ?, ?, {self._genomes})", marks)
        self._genomes += 1

    def callable_in_all(self) -> Iterator[Span]:
        spans = f"FROM marks WHERE kind != {_ALLELE} AND kind = {_CALLABLE}"
        steps = f"SELECT start, 1 {spans} UNION ALL SELECT end, -1 {spans} ORDER BY 1, 2"
        depth = start = 0
        for position, step in self._table.execute(steps):
            if depth == self._genomes:
                yield start, position
            depth, start = depth + step, position

    def sites(self) -> Iterator[Site]:
        """In the order of x."""
        callable_until = [0] * self._genomes
        #: For the genomes whose last call is longer than a letter, where its REF ends.
        removed_until: dict[int, int] = {}
        marks = self._table.execute("SELECT * FROM marks ORDER BY start, kind, genome")
        for start, here in groupby(marks, itemgetter(0)):
            alleles, inversions = [], []
            for _, kind, end, ref, alt, genome in here:
                if kind == _ALLELE:
                    alleles.append(_Allele(genome, ref, alt, end))
                elif kind == _CALLABLE:
                    callable_until[genome] = end
                elif kind == _INVERSION:
                    inversions.append((end, ref, genome))
            for (end, ref), alike in groupby(sorted(inversions), itemgetter(0, 1)):
                yield self._inversion(start, end, ref, {genome for _, _, genome in alike})
            if alleles:
                removed_until = {each: end for each, end in removed_until.items() if end > start}
                yield from _merged(start, alleles, callable_until, removed_until)

    def _inversion(self, start: int, end: int, ref: str, carriers: set[int]) -> Site:
        """Another genome lacks it if it is callable at both ends, and has nothing like it."""

        def is_callable(genome: int, position: int) -> bool:
            query = (
                f"SELECT end {_SPANS_OF_ONE} AND kind = {_CALLABLE} AND start <= ? "
                "ORDER BY start DESC LIMIT 1"
            )
            found = self._table.execute(query, (genome, position)).fetchone()
            return found is not None and found[0] > position

        def has_alike(genome: int) -> bool:
            query = f"SELECT start, end {_SPANS_OF_ONE} AND kind > {_CALLABLE}"
            return any(
                2 * (min(end, last) - max(start, first)) > max(end - start, last - first)
                for first, last in self._table.execute(query, (genome,))
            )

        def genotype(genome: int) -> str:
            if genome in carriers:
                return "1"
            is_known = is_callable(genome, start) and is_callable(genome, end - 1)
            return "0" if is_known and not has_alike(genome) else "."

        return Site(start, ref, [INVERSION], list(map(genotype, range(self._genomes))), end)


class _Allele(NamedTuple):
    genome: int
    ref: str
    alt: str
    same_until: int


def _merged(
    start: int, alleles: list[_Allele], callable_until: list[int], removed_until: dict[int, int]
) -> Iterator[Site]:
    """The alleles at one position, under the longest REF. Updates `removed_until`.

    A shorter allele is padded with letters of x. If its genome differs from x among them, or is
    not known there, that would be false. Such alleles make a further record.
    """
    written: list[_Allele] = []
    while alleles:
        ref = max([each.ref for each in alleles], key=len)
        end = start + len(ref)
        genotypes = ["0" if end <= until else "." for until in callable_until]
        numbers: dict[str, str] = {}
        fitting = [each for each in alleles if end <= each.same_until]
        alleles = [each for each in alleles if end > each.same_until]
        for genome, own, alt, _ in fitting:
            genotypes[genome] = numbers.setdefault(alt + ref[len(own) :], str(len(numbers) + 1))
        removed = [each.genome for each in written if not each.alt.startswith(ref)]
        for genome in [*removed_until, *removed]:
            genotypes[genome] = numbers.setdefault(REMOVED, str(len(numbers) + 1))
        yield Site(start, ref, list(numbers), genotypes)
        written += fitting
    for genome, own, _, _ in written:
        if len(own) > 1:
            removed_until[genome] = start + len(own)
