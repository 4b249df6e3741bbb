"""Advice on the scoring, where it does not suit the letters or the output."""

from hirsch.scoring import Scoring, points_of
from hirsch.sequence import Letters, as_bytes, first_non_nucleotide

_CHUNK = 1 << 16


class LetterCensus:
    """Tells from the sequences that it is shown whether they are DNA that needs `--iupac`."""

    def __init__(self, scoring: Scoring) -> None:
        self._may_apply = scoring.matrix is None and not (scoring.iupac or scoring.case_sensitive)
        self._letters = self._u = self._n = self._other_codes = 0
        self._bases: set[int] = set()

    def add(self, letters: Letters) -> None:
        for start in range(0, len(letters) if self._may_apply else 0, _CHUNK):
            chunk = as_bytes(letters[start : start + _CHUNK])
            self._letters += len(chunk)
            if len(self._bases) < len(b"ACGT"):
                self._bases.update(base for base in b"ACGT" if base in chunk.upper())
            if odd := chunk.translate(None, b"ACGTacgt").upper():
                if isinstance(letters, tuple) or first_non_nucleotide(odd) is not None:
                    self._may_apply = False
                    return
                self._u += odd.count(b"U")
                self._n += odd.count(b"N")
                self._other_codes += len(odd.translate(None, b"UN"))

    def hint(self) -> str | None:
        # Words such as "banana" and short peptides are spelt in IUPAC codes too.
        has_bases = len(self._bases) + bool(self._u) >= 3
        if not (self._may_apply and has_bases and 4 * self._other_codes <= self._letters):
            return None
        if self._n + self._other_codes:
            fault = "N and other ambiguity codes are scored as plain letters"
        elif self._u and ord("T") in self._bases:
            fault = "this is both RNA and DNA, and every U against a T is a mismatch"
        else:
            return None
        return f"{fault}: try --iupac, or --preset genome for variants"


def variants_hint(scoring: Scoring) -> str | None:
    if points_of(scoring).gap_open:
        return None
    return "with no gap-open penalty, one long gap comes out as many variants: try --preset genome"


def swapped_hint(sought: int, searched: int, first: str) -> str | None:
    """A hint, if what is sought is far longer than where it is sought.

    `sought` and `searched` are lengths, and `first` names the one that a user must give first.
    """
    if sought <= 2 * searched:
        return None
    return (
        f"{sought:,} letters are sought in only {searched:,}: were the two swapped? "
        f"{first} comes first"
    )
