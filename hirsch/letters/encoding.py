"""Two sequences as arrays of codes, equal where the letters are, with whole-number scores."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.errors import InputError
from hirsch.letters.iupac import IS_AMBIGUOUS, Unknown, score_table
from hirsch.scoring import Gap, Gaps, Points
from hirsch.sequence import LONGEST, Letters, Record, as_text, folded
from hirsch.substitution import Places, SubstitutionMatrix

#: One byte a letter, or four where there are more than 256 distinct ones.
Codes: TypeAlias = NDArray[np.uint8] | NDArray[np.uint32]
Table: TypeAlias = NDArray[np.int64]

MOST_MATRIX_LETTERS = 128

_CHUNK = 1 << 15
_DISTINCT_LETTER_BYTES = 300  # its entries in the dictionaries that number the letters
_UPPER = bytes(range(256)).upper()
_AS_DNA = _UPPER.replace(b"U", b"T")


@dataclass(frozen=True)
class Encoded:
    """A pair ready to be scored.

    With no `table`, equal codes earn `match` and unequal ones cost `mismatch`. With one,
    `table[a, b]` is the score of a pair. A gap letter costs `gap`, unless `x_gaps` and `y_gaps`
    give a penalty for each code. All are `scale` times the user's values.

    Under `iupac` the codes are upper-case ASCII, with T for U. If there are ambiguity codes,
    `unknown` says where, in x and in y, and `table` scores them.
    """

    x: Codes
    y: Codes
    scale: int
    match: int
    mismatch: int
    gap: int
    gap_open: int
    table: Table | None = None
    x_gaps: Table | None = None
    y_gaps: Table | None = None
    short_gap: Gap | None = None
    unknown: tuple[Unknown, Unknown] | None = None

    @property
    def gaps(self) -> Gaps:
        long_gap = Gap(self.gap_open, self.gap)
        return (long_gap, self.short_gap) if self.short_gap else (long_gap,)


def encode(x: Record, y: Record, points: Points) -> Encoded:
    """Upper-case bytes with no matrix are used where they lie; all else is copied."""
    for record in (x, y):
        if len(record) > LONGEST:
            raise InputError(
                f"{record.name} has {len(record):,} letters and the limit is {LONGEST:,}: "
                "align a region of it"
            )
    _check_range(points, len(x) + len(y))
    fold = not points.case_sensitive
    if points.iupac:
        return _with_iupac(x, y, points)
    if points.matrix is None and _is_ascii(x.letters) and _is_ascii(y.letters):
        return _plain(_ascii_codes(x.letters, fold), _ascii_codes(y.letters, fold), points)
    _check_comparable(x, y)
    alphabet: dict[Hashable, int] = {}
    code_of = [_number_letters(record, alphabet, fold) for record in (x, y)]
    dtype = np.uint8 if len(alphabet) <= 256 else np.uint32
    x_codes, y_codes = _recode(x.letters, code_of[0], dtype), _recode(y.letters, code_of[1], dtype)
    encoded = _plain(x_codes, y_codes, points)
    if points.matrix is None or not alphabet:
        return encoded
    matrix = points.matrix
    x_places, y_places = matrix.places(fold)
    rows = _matrix_places(x, code_of[0], x_places, matrix.name, fold)
    columns = _matrix_places(y, code_of[1], y_places, matrix.name, fold)
    return _with_matrix(encoded, matrix, rows, columns)


def encoding_bytes(x: Record, y: Record, points: Points) -> int:
    """The most that `encode` adds, with the copy that was made of any tokens."""
    if not (_is_ascii(x.letters) and _is_ascii(y.letters)):
        letters = len(x) + len(y)
        is_tokens = isinstance(x.letters, tuple) or isinstance(y.letters, tuple)
        distinct = len(_distinct(x)) + len(_distinct(y))
        return (12 if is_tokens else 4) * letters + _DISTINCT_LETTER_BYTES * distinct
    fold = not points.case_sensitive
    return sum(
        len(each)
        for each in (x, y)
        if points.matrix or not _is_coded(each.letters, fold) or (points.iupac and _has_u(each))
    )


def _plain(x: Codes, y: Codes, points: Points) -> Encoded:
    return Encoded(x, y, *points[:5], short_gap=points.short_gap)


def _has_u(record: Record) -> bool:
    return isinstance(record.letters, bytes | bytearray) and b"U" in record.letters


def _with_iupac(x: Record, y: Record, points: Points) -> Encoded:
    (x_codes, x_unknown), (y_codes, y_unknown) = map(_as_dna, (x, y))
    encoded = _plain(x_codes, y_codes, points)
    if not len(x_unknown.starts) + len(y_unknown.starts):
        return encoded
    table = score_table(points.match, points.mismatch)
    return replace(encoded, table=table, unknown=(x_unknown, y_unknown))


def _as_dna(record: Record) -> tuple[NDArray[np.uint8], Unknown]:
    letters: Any = record.letters
    if isinstance(letters, tuple):
        raise InputError(f"{record.name} is a list of tokens, not DNA or RNA: leave iupac unset")
    if isinstance(letters, str) and not letters.isascii():
        letters = letters.encode("latin-1", "replace")
    is_ready = _is_coded(letters, fold=True) and not _has_u(record)
    codes = np.frombuffer(letters, np.uint8) if is_ready else _translate(letters, _AS_DNA)
    unknown = Unknown.of(codes)
    if len(odd := unknown.starts[~IS_AMBIGUOUS[codes[unknown.starts]]]):
        at = int(odd[0])
        raise InputError(
            f"{as_text(record.letters[at : at + 1])!r} at letter {record.before + at + 1:,} of "
            f"{record.name} is not an IUPAC code of DNA or RNA: correct the sequence, or use a "
            "scoring without iupac, such as the dna preset"
        )
    return codes, unknown


def _check_range(points: Points, letters: int) -> None:
    largest = max(points.match, points.mismatch, *map(max, points.gaps))
    if points.matrix is not None:
        largest = max(largest, int(points.matrix.largest * points.scale))
    # Decimal scores come back as floats, which hold 53 bits. The kernels need four bits to spare.
    if largest * (letters + 64) >= 1 << (57 if points.scale == 1 else 51):
        raise InputError(
            f"scores could overflow on {letters:,} letters with this scoring: "
            "use smaller values, or fewer decimal places"
        )


def _check_comparable(x: Record, y: Record) -> None:
    """Bytes are letters, so the byte 7 would silently differ from the token 7."""
    for text, other in ((x, y), (y, x)):
        first = other.letters[0] if isinstance(other.letters, tuple) and other.letters else None
        if isinstance(text.letters, bytes | bytearray) and text and isinstance(first, Integral):
            raise InputError(
                f"{text.name} holds bytes, which are letters, and {other.name} holds numbers: "
                f"give both in one form, such as list({text.name})"
            )


def _is_ascii(letters: Letters) -> bool:
    return not isinstance(letters, tuple) and letters.isascii()


def _chunks(letters: Letters) -> Iterator[tuple[slice, Any]]:
    for start in range(0, len(letters), _CHUNK):
        part = slice(start, start + _CHUNK)
        yield part, letters[part]


def _is_coded(letters: Any, fold: bool) -> bool:
    """Whether ASCII letters are their own codes."""
    if isinstance(letters, str):
        return False
    return not fold or int(np.frombuffer(letters, np.uint8).max(initial=0)) < ord("a")


def _ascii_codes(letters: Any, fold: bool) -> NDArray[np.uint8]:
    if _is_coded(letters, fold):
        return np.frombuffer(letters, np.uint8)
    return _translate(letters, _UPPER if fold else None)


def _translate(letters: Any, table: bytes | None) -> NDArray[np.uint8]:
    codes = np.empty(len(letters), np.uint8)
    for part, chunk in _chunks(letters):
        data = chunk.encode() if isinstance(chunk, str) else chunk
        codes[part] = np.frombuffer(data.translate(table), np.uint8)
    return codes


def _distinct(record: Record) -> list[Hashable]:
    """The record's letters in the order they first appear. Bytes count as Latin-1 text."""
    letters = record.letters
    if isinstance(letters, bytes | bytearray) or (isinstance(letters, str) and letters.isascii()):
        seen = b""
        for _, chunk in _chunks(letters):
            data = chunk.encode() if isinstance(chunk, str) else chunk
            while data := data.translate(None, seen):
                seen += bytes(dict.fromkeys(data[:256]))
        return list(seen.decode("latin-1"))
    try:
        return list(dict.fromkeys(letters))
    except TypeError as error:
        raise InputError(f"{record.name} holds an {error}: use hashable tokens") from None


def _number_letters(
    record: Record, alphabet: dict[Hashable, int], fold: bool
) -> dict[Hashable, int]:
    """The code of each letter as typed. New letters join `alphabet`."""
    return {
        letter: alphabet.setdefault(folded(letter, fold), len(alphabet))
        for letter in _distinct(record)
    }


def _recode(letters: Letters, code_of: dict[Hashable, int], dtype: Any) -> Codes:
    if dtype is np.uint8 and (isinstance(letters, bytes | bytearray) or _is_ascii(letters)):
        typed = "".join(map(str, code_of)).encode("latin-1")
        return _translate(letters, bytes.maketrans(typed, bytes(code_of.values())))
    tokens = map(chr, letters) if isinstance(letters, bytes | bytearray) else letters
    return np.fromiter(map(code_of.__getitem__, tokens), dtype, len(letters))


def _matrix_places(
    record: Record, code_of: dict[Hashable, int], places: Places, matrix_name: str, fold: bool
) -> dict[int, int]:
    """For each code in the record, the row or column of the matrix that scores it."""
    found = {}
    for letter, code in code_of.items():
        if (place := places.get(folded(letter, fold))) is None:
            letters: Any = record.letters
            is_bytes = isinstance(letters, bytes | bytearray)
            position = record.before + letters.index(ord(str(letter)) if is_bytes else letter)
            raise InputError(
                f"{letter!r} at letter {position + 1:,} of {record.name} is not in {matrix_name}: "
                "choose a matrix that has it, or correct the sequence"
            )
        found[code] = place
    return found


def _with_matrix(
    encoded: Encoded, matrix: SubstitutionMatrix, rows: dict[int, int], columns: dict[int, int]
) -> Encoded:
    size = len(rows | columns)
    if size > MOST_MATRIX_LETTERS:
        raise InputError(
            f"the sequences hold {size} distinct letters and a matrix can score at most "
            f"{MOST_MATRIX_LETTERS}: use match and mismatch"
        )
    x_codes, y_codes = np.array([*rows], np.intp), np.array([*columns], np.intp)
    used = matrix.table.take([*rows.values(), -1], 0).take([*columns.values(), -1], 1)
    used *= encoded.scale // matrix.scale
    pairs, deletions, insertions = used[:-1, :-1], -used[:-1, -1], -used[-1, :-1]
    table = np.full((size, size), pairs.min() if pairs.size else 0, np.int64)
    table[x_codes[:, None], y_codes] = pairs
    if matrix.has_gaps:
        gaps = {*deletions.tolist(), *insertions.tolist()}
        if len(gaps) > 1:
            x_gaps, y_gaps = np.zeros((2, size), np.int64)
            x_gaps[x_codes], y_gaps[y_codes] = deletions, insertions
            return replace(encoded, table=table, x_gaps=x_gaps, y_gaps=y_gaps)
        encoded = replace(encoded, gap=gaps.pop())
    # On the letters in use a matrix may be plain match and mismatch, as NUC.4.4 is on ACGT.
    same = x_codes[:, None] == y_codes
    matches, mismatches = set(pairs[same].tolist()), set(pairs[~same].tolist())
    if len(matches) == len(mismatches) == 1 and min(matches) >= 0 >= min(mismatches):
        return replace(encoded, match=matches.pop(), mismatch=-mismatches.pop())
    return replace(encoded, table=table)
