"""Regions, written as in samtools: NAME, NAME:START or NAME:START-END, counted from 1."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from hirsch.errors import InputError
from hirsch.reading.source import shown

_NUMBER = r"[0-9][0-9,]{0,20}"
_RANGE = re.compile(rf"({_NUMBER})?(?:-({_NUMBER})?)?")


class Span(NamedTuple):
    """0-based and half-open. With no end, it runs to the end of the record."""

    start: int = 0
    end: int | None = None


@dataclass(frozen=True)
class Region:
    """The readings of `text`. Names may hold colons, so only the file can tell which is meant.

    `named` maps a record's name to a span of it. `unnamed` is the span to take of the record
    that would be used anyway, if the text can be read so.
    """

    flag: str
    text: str | None
    named: dict[str, Span]
    unnamed: Span | None

    def __str__(self) -> str:
        return f"{self.flag} {shown(self.text or '')}"

    def check(self, span: Span, name: str, length: int) -> None:
        if self.text is None:
            return
        if span.start < 0:
            raise InputError(f"{self}: positions count from 1")
        if span.end is not None and span.end <= span.start:
            raise InputError(f"{self} ends before it starts: write the lower position first")
        if span != Span() and max(span.start + 1, span.end or 0) > length:
            raise InputError(
                f"{self} runs past the end of {shown(name)}, which has {length:,} letters"
            )


def parse_region(text: str | None, flag: str) -> Region:
    """
    >>> parse_region("chr1:1,001-2,000", "--x-region").named["chr1"]
    Span(start=1000, end=2000)
    """
    if text is None:
        return Region(flag, None, {}, Span())
    if braced := re.fullmatch(r"\{(.+)\}(?::(.+))?", text):
        span = _span(braced[2]) if braced[2] else Span()
        return Region(flag, text, {braced[1]: span} if span else {}, None)
    name, colon, positions = text.rpartition(":")
    span = _span(positions)
    if span and name:
        return Region(flag, text, {text: Span(), name: span}, None)
    # A number alone is a name, as chromosomes have.
    return Region(flag, text, {text: Span()}, span if colon or "-" in positions else None)


def _span(text: str) -> Span | None:
    found = _RANGE.fullmatch(text)
    if not found or not any(found.groups()):
        return None
    start, end = (number and int(number.replace(",", "")) for number in found.groups())
    return Span(0 if start is None else int(start) - 1, None if end is None else int(end))
