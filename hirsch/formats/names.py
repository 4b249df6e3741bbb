"""Names come from other people's files: these make one safe for where it is going."""

import re

_NOT_IN_REFERENCE = re.compile(r"^[*=]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]")
_NOT_IN_QUERY = re.compile(r"[^!-?A-~]")
_LONGEST_QUERY = 254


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
    """A name in the letters that SAM allows a reference, and VCF a contig."""
    return _NOT_IN_REFERENCE.sub("_", name) or "_"


def query_name(name: str) -> str:
    """A name in the letters that SAM allows a query."""
    return _NOT_IN_QUERY.sub("_", name[:_LONGEST_QUERY]) or "_"
