"""Sanger traces and SnapGene files. Biopython reads them, and they go on as FASTQ or FASTA."""

import io
import os
import warnings
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

from hirsch.errors import InputError
from hirsch.names import field_name
from hirsch.reading.compression import BLOCK, topped_up
from hirsch.reading.memory import ReadingMemory
from hirsch.resources.budget import MIB


class _Kind(NamedTuple):
    about: str
    biopython_name: str


#: By their first bytes. A version number follows ABIF, so no protein is taken for a trace.
_KINDS = {
    b"ABIF\0": _Kind("a Sanger trace", "abi"),
    b"\x09\0\0\0\x0eSnapGene": _Kind("a SnapGene file", "snapgene"),
}

#: What Biopython takes to load, and for each byte of a file: a trace's points become objects.
_LIBRARY_BYTES, _COPIES = 20 * MIB, 12

_BEST_QUALITY = ord("~") - ord("!")


def as_text(blocks: Iterator[bytes], name: str, memory: ReadingMemory) -> Iterator[bytes]:
    """The blocks as they are, unless they are of one of these formats."""
    head = topped_up(b"", blocks, max(map(len, _KINDS)))
    kind = next((kind for magic, kind in _KINDS.items() if head.startswith(magic)), None)
    if kind is None:
        yield from filter(None, chain([head], blocks))
        return
    data = io.BytesIO()
    for block in chain([head], blocks):
        data.write(block)
        memory.unpack(_LIBRARY_BYTES + _COPIES * data.tell(), 0, 0, name)
    data.seek(0)
    text = _converted(data, kind, name)
    yield from (text[at : at + BLOCK] for at in range(0, len(text), BLOCK))


def _converted(data: io.BytesIO, kind: _Kind, name: str) -> bytes:
    try:
        seq_io: Any = import_module("Bio.SeqIO")
    except ImportError:
        from hirsch.extras import missing_extra

        raise missing_extra("bio", f"{name} is {kind.about}, which needs Biopython") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about the annotation
            record = seq_io.read(data, kind.biopython_name)
        letters = bytes(record.seq)
    except MemoryError:
        raise
    except Exception:  # a damaged file fails in whatever way the parser meets it
        letters = b""
    if not letters:
        raise InputError(
            f"{name} is {kind.about}, but no letters can be read from it. "
            "Is it cut off, or without base calls? Export it again, or as FASTA"
        )
    title = _record_name(name).encode()
    if qualities := record.letter_annotations.get("phred_quality"):
        signs = bytes(ord("!") + min(each, _BEST_QUALITY) for each in qualities)
        return b"@%b\n%b\n+\n%b\n" % (title, letters, signs)
    return b">%b\n%b\n" % (title, letters)


def _record_name(source: str) -> str:
    """The file's name, less its folder and endings.

    People know these by their file's name. The name inside is often a well's, or missing.
    """
    stem = os.path.basename(source)
    for ending in ".gz", ".bz2", ".xz", ".zst", ".ab1", ".abi", ".dna":
        stem = stem[: -len(ending)] if stem.lower().endswith(ending) else stem
    return field_name(stem)
