"""Named sequences, and the forms in which callers may give one."""

import os
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple, SupportsBytes, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.errors import InputError

#: Text, one byte a letter, or tokens of any kind.
Letters: TypeAlias = str | bytes | bytearray | tuple[Hashable, ...]

#: A run's length shares 32 bits with its kind.
LONGEST = (1 << 30) - 1

_BASES, _PARTNERS = b"ACGTURYSWKMBDHVN", b"TGCAAYRSWMKVHDBN"
_NUCLEOTIDES = _BASES + _BASES.lower()
COMPLEMENT = bytes.maketrans(_NUCLEOTIDES, _PARTNERS + _PARTNERS.lower())
_RNA_COMPLEMENT = COMPLEMENT.translate(bytes.maketrans(b"Tt", b"Uu"))
PLAIN = bytes(range(256)).upper().replace(b"U", b"T")
PLAIN_COMPLEMENT = COMPLEMENT.translate(PLAIN)
_CHUNK = 1 << 16

#: From this many letters on, NumPy's vectors beat the methods of bytes, which go one by one.
_WORTH_VECTORS = 1 << 13


@dataclass(frozen=True, slots=True, repr=False)
class Record:
    """A named sequence. `str(record)` gives its letters, and `len(record)` their number.

    A region of a longer record knows how many letters lie `before` and `after` it, so that
    positions in an alignment refer to the whole record.

    Args:
        name: What alignments and output formats call it.
        letters: A str, bytes, or a tuple of tokens.

    >>> Record("gene", "GATTACA")
    <Record 'gene', 7 letters>
    """

    name: str
    letters: Letters = field(hash=False)
    before: int = field(default=0, kw_only=True)
    after: int = field(default=0, kw_only=True)

    def __len__(self) -> int:
        return len(self.letters)

    def __str__(self) -> str:
        return as_text(self.letters)

    def __repr__(self) -> str:
        return f"<Record {self.name!r}, {len(self):,} letters>"

    @property
    def full_length(self) -> int:
        """The length of the whole record, of which this may be a region."""
        return self.before + len(self.letters) + self.after


@dataclass(frozen=True, slots=True, repr=False)
class FileRecord(Record):
    """A record with the further parts of its file that an output format needs."""

    #: FASTQ's quality for each letter, for SAM. Empty where the file has none.
    qualities: bytes = field(default=b"", kw_only=True)
    #: Some of the letters before a region, into which VCF may left-align an indel.
    flank: bytes = field(default=b"", kw_only=True)


class ManyRecords(NamedTuple):
    """Short, whole records as columns, which is far quicker than an object for each."""

    names: list[str]
    letters: Sequence[bytes]
    qualities: Sequence[bytes] = ()


def whole_records(names: list[str], letters: Sequence[bytes]) -> list[Record]:
    """As `map(Record, names, letters)`, in a third of the time that a frozen class takes."""
    records = list(map(object.__new__, repeat(Record, len(names))))
    columns = {"name": names, "letters": letters, "before": repeat(0), "after": repeat(0)}
    for slot, values in columns.items():
        deque(map(getattr(Record, slot).__set__, records, values), maxlen=0)
    return records


def qualities_of(record: Record) -> bytes:
    return record.qualities if isinstance(record, FileRecord) else b""


SequenceLike: TypeAlias = Record | Letters | Sequence[Hashable] | NDArray[Any] | SupportsBytes
OneOrMany: TypeAlias = SequenceLike | Sequence[SequenceLike] | Iterator[SequenceLike]


def as_text(letters: Letters) -> str:
    if isinstance(letters, tuple):
        return " ".join(map(str, letters))
    return letters if isinstance(letters, str) else letters.decode("latin-1")


def as_bytes(letters: Letters) -> bytes | bytearray:
    if isinstance(letters, bytes | bytearray):
        return letters
    return as_text(letters).encode("latin-1", "replace")


def folded(letter: Hashable, fold: bool) -> Hashable:
    """With `fold`, a key that is the same in upper and lower case."""
    return letter.casefold() if fold and isinstance(letter, str) else letter


def as_record(sequence: Any, name: str) -> Record:
    """Any accepted form as a Record. What the caller could still change is copied."""
    if isinstance(sequence, Record):
        if isinstance(sequence.letters, str | bytes):
            return sequence
        return replace(sequence, letters=_as_letters(sequence.letters, name))
    if _is_seq_record(sequence):
        return Record(str(sequence.id), _as_letters(sequence.seq, name))
    return Record(name, _as_letters(sequence, name))


def as_records(given: object, name: str) -> Iterator[Record]:
    """One sequence, or a list or iterator of them. Those with no name are numbered from 1."""
    if not isinstance(given, list | tuple | Iterator):
        yield as_record(given, name)
        return
    is_letters = isinstance(given, list | tuple) and given
    if is_letters and all(isinstance(one, str) and len(one) == 1 for one in given):
        raise InputError(f"{name} is a list of single letters: join them into one str")
    for number, one in enumerate(given, 1):
        yield as_record(one, f"{name}{number}")


def _is_seq_record(sequence: object) -> bool:
    """Whether it is like Biopython's SeqRecord."""
    return hasattr(sequence, "seq") and hasattr(sequence, "id")


def _as_letters(sequence: object, name: str) -> Letters:
    if isinstance(sequence, str | bytes):
        return sequence
    if isinstance(sequence, np.ndarray):
        return _array_letters(sequence, name)
    if isinstance(sequence, os.PathLike):  # which has bytes too: those of its name
        raise InputError(f"{name} is a path: give a sequence, such as hirsch.read(path)[0]")
    if isinstance(sequence, memoryview):
        return _array_letters(np.asarray(sequence), name)
    if isinstance(sequence, bytearray | SupportsBytes):
        try:
            return bytes(sequence)
        except ValueError as error:  # Biopython's Seq may have a length but no letters
            raise InputError(f"{name} has no letters to align: {error}") from None
    if isinstance(sequence, Sequence):
        if sequence and (isinstance(sequence[0], Record) or _is_seq_record(sequence[0])):
            raise InputError(f"{name} is a list of records: give one of them, such as {name}[0]")
        return tuple(sequence)
    raise InputError(
        f"{name} is of type {type(sequence).__name__}: give a str, bytes, a NumPy array or a list"
    )


def _array_letters(array: NDArray[Any], name: str) -> Letters:
    if array.ndim != 1:
        raise InputError(f"{name} has {array.ndim} dimensions: give a one-dimensional array")
    if array.dtype in ("u1", "S1"):
        return array.tobytes()
    if array.dtype == "U1" and (array != "").all():
        return "".join(array.tolist())
    return tuple(array.tolist())


def _are_all_bases(letters: bytes | bytearray) -> bool:
    """Whether each is A, C, G, T or U, in either case."""
    if len(letters) < _WORTH_VECTORS:
        return not letters.translate(None, b"ACGTUacgtu")
    lower = np.frombuffer(letters, np.uint8) | 0x20
    # T and U differ in one bit, and so do C and G.
    return bool(((lower == ord("a")) | (lower | 4 == ord("g")) | (lower | 1 == ord("u"))).all())


def first_non_nucleotide(letters: bytes | bytearray) -> int | None:
    """The position of the first letter that is no IUPAC code of DNA or RNA."""
    for start in range(0, len(letters), _CHUNK):
        chunk = letters[start : start + _CHUNK]
        if not _are_all_bases(chunk) and (odd := chunk.translate(None, _NUCLEOTIDES)):
            return start + chunk.index(odd[0])
    return None


def is_rna(letters: bytes | bytearray) -> bool:
    return (b"U" in letters or b"u" in letters) and not (b"T" in letters or b"t" in letters)


def reverse_complement(letters: Letters, name: str = "y") -> bytearray:
    """The other strand of DNA or RNA, in the same case.

    >>> bytes(reverse_complement("AACgn"))
    b'ncGTT'
    """
    if isinstance(letters, tuple):
        raise InputError(f"{name} is a list of tokens, which has no other strand: use strand '+'")
    data = letters.encode("latin-1", "replace") if isinstance(letters, str) else letters
    if (position := first_non_nucleotide(data)) is not None:
        raise InputError(
            f"{name} has no other strand, as {as_text(letters[position : position + 1])!r} at "
            f"letter {position + 1:,} is not DNA or RNA: use strand '+'"
        )
    table = _RNA_COMPLEMENT if is_rna(data) else COMPLEMENT
    result = bytearray(len(data))
    for start in range(0, len(data), _CHUNK):
        result[start : start + _CHUNK] = data[start : start + _CHUNK].translate(table)
    result.reverse()
    return result


def rotate_left(letters: Letters, count: int) -> Letters:
    """The first `count` letters moved to the end."""
    if isinstance(letters, bytes | bytearray):
        view = memoryview(letters)
        return b"".join((view[count:], view[:count]))
    return letters[count:] + letters[:count]  # type: ignore[operator]
