"""Picks x, y or both from a file's records in one pass, keeping no others."""

from collections.abc import Iterator
from dataclasses import dataclass

from hirsch.errors import InputError
from hirsch.reading.memory import ReadingMemory
from hirsch.reading.region import Region
from hirsch.reading.scanner import Entry
from hirsch.reading.source import shown
from hirsch.reading.storage import NO_EXTRAS, Extras, Store, fill

_MOST_LISTED = 12

#: When it is already clear that the user must choose, counting stops here.
_MOST_COUNTED = 1000


@dataclass
class Selection:
    """One sequence that is wanted, and the record found for it so far."""

    region: Region
    extras: Extras = NO_EXTRAS
    store: Store | None = None
    line: int = 0
    by_name: bool = False


def choose(
    entries: Iterator[Entry], selections: list[Selection], file: str, memory: ReadingMemory
) -> None:
    """Reads the record that each selection asks for, or raises an error that lists the records."""
    listed: list[str] = []
    count = 0
    for count, entry in enumerate(entries, 1):
        length = fill(_assign(entry, selections, file, memory), entry)
        if count <= _MOST_LISTED:
            listed.append(f"{shown(entry.name, 60)}  {length:,} letters")
        if count > _MOST_COUNTED and any(
            selection.store and not selection.by_name for selection in selections
        ):
            raise _ask(selections, file, f"over {_MOST_COUNTED:,}", [*listed, "..."])
    if count > _MOST_LISTED:
        listed.append("...")
    for selection in selections:
        if selection.store is None and selection.region.unnamed is None:
            raise InputError(
                f"{selection.region} names no record of {file}. Write NAME or NAME:START-END, "
                f"with one of:{_table(listed)}"
            )
    if count > len(selections) and not all(selection.by_name for selection in selections):
        raise _ask(selections, file, f"{count:,}", listed)
    for selection in selections:
        if selection.store is None:
            raise InputError(
                f"{file} holds one sequence ({listed[0].replace('  ', ', ')}) where two are "
                "needed: add the other, or give it as a second file"
            )
        selection.region.check(selection.store.span, selection.store.name, selection.store.length)
        if not selection.store.length:
            raise InputError(f"{file}, line {selection.line:,}: no letters follow this header")


def _assign(
    entry: Entry, selections: list[Selection], file: str, memory: ReadingMemory
) -> list[Store]:
    """The stores that this record is to be read into.

    A record goes to each selection that names it, or else to the first that takes any.
    """
    stores = []
    for selection in selections:
        if (span := selection.region.named.get(entry.name)) is not None:
            if selection.store is not None and selection.by_name:
                advice = "rename one"
                if selection.store.name != entry.name:
                    advice = "put the name in braces, as in {NAME}:START-END"
                raise InputError(
                    f"{selection.region} fits two records of {file}, on lines "
                    f"{selection.line:,} and {entry.line:,}: {advice}"
                )
            selection.store, selection.line = (
                Store(entry.name, span, memory, selection.extras),
                entry.line,
            )
            selection.by_name = True
            stores.append(selection.store)
    for selection in selections:
        if not stores and selection.store is None and selection.region.unnamed is not None:
            selection.store = Store(entry.name, selection.region.unnamed, memory, selection.extras)
            selection.line = entry.line
            stores.append(selection.store)
    return stores


def _ask(selections: list[Selection], file: str, count: str, listed: list[str]) -> InputError:
    flags = " and ".join(
        f"{selection.region.flag} NAME" for selection in selections if not selection.by_name
    )
    needed = "one is" if len(selections) == 1 else "two are"
    names = [row.partition("  ")[0] for row in listed]
    if twice := next((name for name in names if names.count(name) > 1), None):
        flags += f", once the records named {twice} have different names"
    is_pair = selections[0].region.flag in ("--x-region", "--y-region")
    return InputError(
        f"{file} holds {count} sequences where {needed} needed. "
        f"Choose with {flags}:{_table(listed)}"
        + "\nFor two whole genomes of many records, use hirsch compare X Y."
        * is_pair
    )


def _table(listed: list[str]) -> str:
    return "".join(f"\n  {row}" for row in listed)
