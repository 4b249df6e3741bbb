"""Reads sequences from files, pipes and the command line. docs/input.md gives the rules."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from hirsch.errors import BudgetError
from hirsch.reading import plain
from hirsch.reading.choice import Selection, choose
from hirsch.reading.detect import open_entries
from hirsch.reading.memory import ReadingMemory
from hirsch.reading.region import Span, parse_region
from hirsch.reading.scanner import Entry, Scanner
from hirsch.reading.source import (
    STDIN,
    Source,
    check_two_at_most,
    decoded,
    open_blocks,
    source_name,
)
from hirsch.reading.storage import NO_EXTRAS, Extras, Store, fill
from hirsch.resources.budget import Budget, format_size
from hirsch.sequence import FileRecord, ManyRecords, Record, whole_records

__all__ = [
    "iter_entries",
    "iter_in_bulk",
    "iter_records",
    "open_text",
    "read",
    "read_pair",
    "source_name",
    "text_pair",
]

_NO_LIMIT = Budget()


def read(path: str | os.PathLike[str]) -> list[Record]:
    """Read all the sequences in a file.

    Args:
        path: The file, or "-" for standard input. It may be FASTA, FASTQ, GenBank, EMBL, a bare
            sequence or two lines of letters, and may be compressed with gzip, bzip2, xz or zstd.
            With Biopython installed, it may also be a Sanger trace or a SnapGene file.

    Returns:
        A `Record` for each sequence, in the file's order.

    Raises:
        InputError: The file is missing, empty or damaged, or could be read in two ways.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "genes.fa")
    ...     _ = path.write_text(">first\\nGATTACA\\n>second\\nGACA\\n")
    ...     read(path)
    [<Record 'first', 7 letters>, <Record 'second', 4 letters>]
    """
    return list(iter_records(path))


def iter_records(
    source: Source,
    budget: Budget = _NO_LIMIT,
    *,
    sole_name: str | None = None,
    extras: Extras = NO_EXTRAS,
    ungap: bool = False,
) -> Iterator[Record]:
    """The records one by one. `budget` bounds the one being read, not those the caller keeps.

    Given a `sole_name`, text with no header must be one sequence, which gets that name.
    """
    for some in iter_in_bulk(source, budget, sole_name=sole_name, extras=extras, ungap=ungap):
        if isinstance(some, Record):
            yield some
        elif some.qualities:
            columns = zip(*some, strict=True)
            yield from (
                FileRecord(name, letters, qualities=each) for name, letters, each in columns
            )
        else:
            yield from whole_records(some.names, some.letters)
        del some  # or it would be held while the next is read


def iter_in_bulk(
    source: Source, budget: Budget, *, sole_name: str | None = None, extras: Extras, ungap: bool
) -> Iterator[Record | ManyRecords]:
    """As `iter_records`, but short records may come many at a time."""
    memory, whole = ReadingMemory(budget), Span()
    with open_entries(source, memory, sole_name, ungap=ungap) as entries:
        for entry in entries:
            if isinstance(entry.pieces, tuple) and not (memory.exceeded or extras.qualities):
                yield Record(entry.name, *entry.pieces)
            else:
                fill([store := Store(entry.name, whole, memory, extras)], entry)
                memory.hand_over()
                if not memory.exceeded:
                    yield store.record()
            while entry.take_more and not memory.exceeded and (many := entry.take_more()):
                yield many if extras.qualities else many._replace(qualities=())
    if memory.exceeded:
        raise memory.refusal(0, f"reading {source_name(source)}")


def iter_entries(source: Source, budget: Budget, sole_name: str, *, ungap: bool) -> Iterator[Entry]:
    """The records in pieces, for a caller that never holds a whole one."""
    with open_entries(source, ReadingMemory(budget), sole_name, ungap=ungap) as entries:
        yield from entries


def read_pair(
    sources: Sequence[Source],
    *,
    x_region: str | None = None,
    y_region: str | None = None,
    budget: Budget = _NO_LIMIT,
    enough: Callable[[int, int], int] | None = None,
    extras: Extras = NO_EXTRAS,
    ungap: bool = False,
) -> tuple[Record, Record]:
    """x and y from a source each, from one that holds both or, given none, from standard input.

    `enough(x_length, y_length)` is the memory that the work will add. It goes into the figure
    that is named when the input itself is over budget.
    """
    check_two_at_most(sources)
    memory, selections = ReadingMemory(budget), _selections(x_region, y_region, extras)
    if len(sources) == 2:
        lengths = _take(sources[0], selections[:1], memory, ungap, "x")
        lengths += _take(sources[1], selections[1:], memory, ungap, "y")
    else:
        lengths = _take(sources[0] if sources else STDIN, selections, memory, ungap)
    if memory.must_refuse(sum(lengths)):
        if not enough:
            raise memory.refusal(0, "these sequences")
        reading = format_size(memory.refusal(0, "").needed)
        sure = memory.refusal(enough(*lengths), f"these sequences, which take {reading} to read")
        raise BudgetError(f"{sure} to be sure, though similar sequences need far less", sure.needed)
    x, y = (selection.store.record() for selection in selections if selection.store is not None)
    return x, y


def _take(
    source: Source,
    selections: list[Selection],
    memory: ReadingMemory,
    ungap: bool,
    sole_name: str | None = None,
) -> list[int]:
    """Reads the selected sequences, and returns their lengths."""
    with open_entries(source, memory, sole_name, ungap=ungap) as entries:
        choose(entries, selections, source_name(source), memory)
    return [selection.store.kept for selection in selections if selection.store is not None]


def text_pair(
    x: str,
    y: str,
    *,
    x_region: str | None = None,
    y_region: str | None = None,
    extras: Extras = NO_EXTRAS,
    ungap: bool = False,
) -> tuple[Record, Record]:
    """Two sequences typed on the command line, named x and y."""
    x_selection, y_selection = _selections(x_region, y_region, extras)
    return _typed("x", x, x_selection, ungap), _typed("y", y, y_selection, ungap)


@contextmanager
def open_text(source: Source, budget: Budget = _NO_LIMIT) -> Iterator[Iterator[str]]:
    """The lines of any text file, without their ends, however it is compressed and encoded."""
    memory = ReadingMemory(budget)
    with open_blocks(source, memory) as blocks:
        yield _lines(Scanner(blocks, source_name(source)), memory)


def _lines(scanner: Scanner, memory: ReadingMemory) -> Iterator[str]:
    while len(scanner.peek(2)) == 2:
        line = memory.new_buffer()
        for piece in scanner.next_line():
            memory.hold(2 * len(piece))  # as bytes, and as text
            if not memory.exceeded:
                line.write(piece)
        memory.hand_over()
        if not memory.exceeded:
            yield decoded(line.getvalue())
    if memory.exceeded:
        raise memory.refusal(0, f"reading {scanner.name}")


def _selections(x_region: str | None, y_region: str | None, extras: Extras) -> list[Selection]:
    return [
        Selection(parse_region(x_region, "--x-region"), Extras(flank=extras.flank)),
        Selection(parse_region(y_region, "--y-region"), Extras(qualities=extras.qualities)),
    ]


def _typed(name: str, text: str, selection: Selection, ungap: bool) -> Record:
    text = plain.typed(text, name, ungap)
    if not text and selection.region.text is None:
        return Record(name, b"")
    choose(iter([Entry(name, 1, [text])]), [selection], "--text", ReadingMemory(_NO_LIMIT))
    assert selection.store is not None
    return selection.store.record()
