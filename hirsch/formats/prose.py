"""Reads prose as two sequences of words."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from hirsch.errors import InputError
from hirsch.reading.inputs import open_text
from hirsch.reading.source import STDIN, Source, check_two_at_most, source_name
from hirsch.resources.budget import Budget
from hirsch.sequence import Record

_WORD = re.compile(r"\S+")

#: Bytes for each word, and for each different word beside its characters.
_WORD_BYTES, _NEW_WORD_BYTES = 24, 200


class _Vocabulary:
    """Holds each different word once. Over budget it only counts, for the error message."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._size = budget, 0
        self._words: dict[str, str] = {}

    def record(self, name: str, lines: Iterable[str]) -> Record:
        return Record(name, tuple(word for line in lines for word in self._words_in(line)))

    def check(self) -> None:
        self._budget.require(self._size, "these words")

    def _words_in(self, line: str) -> Iterator[str]:
        for found in _WORD.finditer(line):
            word = unicodedata.normalize("NFC", found[0])
            is_new = word not in self._words
            self._size += _WORD_BYTES + is_new * (_NEW_WORD_BYTES + 4 * len(word))
            if self._budget.allows(self._size):
                yield self._words.setdefault(word, word)


def typed_words(x: str, y: str) -> tuple[Record, Record]:
    vocabulary = _Vocabulary(Budget())
    return vocabulary.record("x", [x]), vocabulary.record("y", [y])


def read_words(sources: Sequence[Source], budget: Budget) -> tuple[Record, Record]:
    """The whole of each of two sources, or else the two lines of one."""
    check_two_at_most(sources)
    vocabulary, records = _Vocabulary(budget), []
    if len(sources) == 2:
        for name, source in zip("xy", sources, strict=True):
            with open_text(source, budget) as lines:
                records.append(vocabulary.record(name, lines))
    else:
        source = sources[0] if sources else STDIN
        with open_text(source, budget) as lines:
            filled = filter(_WORD.search, lines)
            records = [
                vocabulary.record(name, [line]) for name, line in zip("xy", filled, strict=False)
            ]
            if len(records) < 2 or next(filled, None):
                raise InputError(
                    f"{source_name(source)} must hold two lines of words, x then y: "
                    "for longer texts, give a file for each"
                )
    vocabulary.check()
    return records[0], records[1]
