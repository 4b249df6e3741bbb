"""Names come from other people's files: these make one safe for where it is going."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence

from hirsch.errors import InputError

_NOT_IN_REFERENCE = re.compile(r"^[*=]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]")
_NOT_IN_QUERY = re.compile(r"[^!-?A-~]|^\*$")  # a lone `*` means that there is no name
#: These would break VCF's `##contig=<ID=...>` line, or turn a record into a comment.
_NOT_IN_CONTIG = re.compile(r'^[#=\[]|[",<>]')
_NOT_IN_INFO = re.compile(r"[%,;=]")
_LONGEST_QUERY = 254
_PLAIN_LINES = re.compile(r"(?:[0-9A-Za-z][0-9A-Za-z_.:/|+-]{0,200}+\n)*+")


def are_plain(names: Sequence[str]) -> bool:
    """Whether no format would change any of these names. One test serves them all."""
    lines = "\n".join([*names, ""])
    return lines.count("\n") == len(names) and _PLAIN_LINES.fullmatch(lines) is not None


def printable(text: str) -> str:
    """The text with `?` for each character that a terminal would act on, or not show.

    >>> printable("a\\x1b[31m\\tb")
    'a?[31m?b'
    """
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def field_name(name: str) -> str:
    """One printable word, for a column of a table or a FASTA header."""
    return printable(name).replace(" ", "_") or "_"


def reference_name(name: str) -> str:
    """A name in the letters that SAM allows a reference."""
    return _NOT_IN_REFERENCE.sub("_", name) or "_"


def contig_name(name: str) -> str:
    """A name in the letters that VCF 4.2 allows a contig."""
    return _NOT_IN_CONTIG.sub("_", field_name(name))


def info_value(name: str) -> str:
    """A name for VCF's INFO column, with its separators written as VCF 4.3 says.

    >>> info_value("contig;size=3")
    'contig%3Bsize%3D3'
    """
    return _NOT_IN_INFO.sub(lambda sign: f"%{ord(sign[0]):02X}", field_name(name))


def query_name(name: str) -> str:
    """A name in the letters that SAM allows a query."""
    return _NOT_IN_QUERY.sub("_", name[:_LONGEST_QUERY]) or "_"


def warn_of_renaming(names: Iterable[str], spell: Callable[[str], str]) -> None:
    """Warns once, however many of the names `spell` changes."""
    changed = (name for name in names if spell(name) != name)
    if (first := next(changed, None)) is not None:
        others = sum(1 for _ in changed)
        warnings.warn(
            f"this format does not allow the name {first!r}, so it is written as {spell(first)!r}"
            + (f", and {others:,} more are changed too" if others else "")
            + ". Rename it in the input, or other programs will not match the two",
            stacklevel=2,
        )


def require_distinct(names: Iterable[str], spell: Callable[[str], str], source: str) -> None:
    numbers: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if (first := numbers.setdefault(spell(name), number)) != number:
            raise InputError(
                f"records {first:,} and {number:,} of {source} are both written as "
                f"{spell(name)!r}, which this format does not allow: rename one"
            )
