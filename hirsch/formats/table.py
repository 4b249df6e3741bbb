"""Every output format: its file endings, what it needs of the input, and what writes it.

A new format is a module of this package, a row of `FORMATS`, and its name in each command that
offers it.
`compare` takes only the endings and the spelling of names from here: see `cli/compare_one.py`.
"""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple, TextIO

from hirsch.alignment import Alignment
from hirsch.errors import InputError
from hirsch.formats import chain, fasta, json, maf, paf, sam, tsv, vcf
from hirsch.formats.nucleotides import require_nucleotides
from hirsch.formats.text_stream import is_gzip
from hirsch.names import (
    contig_name,
    field_name,
    query_name,
    reference_name,
    warn_of_renaming,
)
from hirsch.reading.storage import NO_EXTRAS, Extras
from hirsch.sequence import Record


def _nothing(*_: object) -> None:
    pass


class Format(NamedTuple):
    """An output format. If it needs more than an alignment, `write` is left unset."""

    endings: tuple[str, ...]
    write: Callable[[Alignment, TextIO], None] = _nothing
    #: Writes an alignment that is not the best of its query, if the format marks those.
    write_secondary: Callable[[Alignment, TextIO], None] | None = None
    #: Takes the name and full length of each x.
    write_header: Callable[[Iterable[tuple[str, int]], TextIO], None] = _nothing
    #: Takes records, and refuses any that the format cannot hold.
    check: Callable[..., None] = _nothing
    #: How the names of x and y are spelt.
    x_name: Callable[[str], str] = field_name
    y_name: Callable[[str], str] = field_name
    extras: Extras = NO_EXTRAS
    #: Writes many at once, where that is quicker.
    write_many: Callable[[Sequence[Alignment], TextIO], None] | None = None

    @property
    def holds_any_letters(self) -> bool:
        return self.check is _nothing

    def write_all(self, alignments: Sequence[Alignment], out: TextIO) -> None:
        if self.write_many:
            self.write_many(alignments, out)
        else:
            for alignment in alignments:
                self.write(alignment, out)

    def warn_of_names(self, x_names: Iterable[str], y_names: Iterable[str]) -> None:
        warn_of_renaming(x_names, self.x_name)
        warn_of_renaming(y_names, self.y_name)


_JSON = Format((".json", ".jsonl"), json.write, x_name=str, y_name=str)

FORMATS = {
    "view": Format((".view",), x_name=str, y_name=str),
    "table": Format((), x_name=str, y_name=str),
    "json": _JSON,
    "jsonl": _JSON,
    "tsv": Format(
        (".tsv",),
        tsv.write,
        write_header=lambda _, out: tsv.write_header(out),
        write_many=tsv.write_many,
    ),
    "paf": Format((".paf",), paf.write, partial(paf.write, secondary=True)),
    "sam": Format(
        (".sam",),
        sam.write,
        partial(sam.write, secondary=True),
        sam.write_header,
        sam.check,
        reference_name,
        query_name,
        Extras(qualities=True),
    ),
    "vcf": Format(
        (".vcf",),
        vcf.write,
        check=vcf.check,
        x_name=contig_name,
        extras=Extras(qualities=True, flank=vcf.FLANK),
    ),
    "bed": Format((".bed",), x_name=contig_name, y_name=str),
    "chain": Format((".chain",), chain.write),
    "maf": Format((".maf",), maf.write, write_header=maf.write_header, check=maf.check),
    "fasta": Format((".fasta", ".fa", ".fna", ".faa", ".fas", ".afa"), fasta.write),
    "pairs": Format((".pairs",), x_name=str, y_name=str),
    "report": Format((".report",), x_name=str, y_name=str),
    "phylip": Format((".phy", ".phylip")),
    "mat": Format((".mat",)),
}

#: The formats that hold any number of alignments, one after another.
FOR_MANY = ("tsv", "json", "jsonl", "paf", "sam", "fasta")

#: Known endings that no format has, and how to get such a file.
_NOT_WRITTEN = {
    ".bam": "write SAM, and pipe it to `samtools view -b`",
    ".cram": "write SAM, and pipe it to `samtools view -C`",
    ".bcf": "write VCF, and pipe it to `bcftools view -Ob`",
    **dict.fromkeys((".bz2", ".xz", ".zst"), "end the name in .gz, or pipe to a compressor"),
    **dict.fromkeys((".png", ".svg", ".pdf"), "save PAF, and draw that with `hirsch plot`"),
}


def _check_for_cs(*records: Record) -> None:
    for record in records:
        require_nucleotides(record, "the cs tag", "leave out --cs")


PAF_WITH_CS = FORMATS["paf"]._replace(
    write=partial(paf.write, cs=True),
    write_secondary=partial(paf.write, secondary=True, cs=True),
    check=_check_for_cs,
)


TSV_WITH_AMBIGUOUS = FORMATS["tsv"]._replace(
    write=partial(tsv.write, iupac=True),
    write_many=partial(tsv.write_many, iupac=True),
    write_header=lambda _, out: tsv.write_header(out, iupac=True),
)


def extras_for(formats: Sequence[Format]) -> Extras:
    """What reading must keep, for all of these to be written."""
    return Extras(
        any(each.extras.qualities for each in formats),
        max((each.extras.flank for each in formats), default=0),
    )


def refuse_unwritten(path: str) -> None:
    """Refuses an ending such as .bam, which would promise more than text or gzip."""
    if advice := _NOT_WRITTEN.get(ending := _ending(path)):
        raise InputError(f"this command does not write {ending} files: {advice}")


def format_by_ending(path: str, offered: Iterable[str]) -> str | None:
    """The first of the `offered` formats that has the path's ending; None if no format has it."""
    ending, names = _ending(path), list(offered)
    if not any(ending in each.endings for each in FORMATS.values()):
        return None
    for name in names:
        if ending in FORMATS[name].endings:
            return name
    endings = dict.fromkeys(FORMATS[name].endings[0] for name in names if FORMATS[name].endings)
    choices = f"{', '.join(endings)} or .txt" if endings else ".txt"
    raise InputError(f"this command does not write {ending} files: end the name in {choices}")


def has_foreign_ending(path: str) -> bool:
    """Whether the path ends like a file of some other format, such as .gff."""
    known = (ending for each in FORMATS.values() for ending in each.endings)
    return _ending(path) not in ("", ".txt", ".out", ".log", *known)


def _ending(path: str) -> str:
    """The ending that tells the format, under any that tells of gzip."""
    return os.path.splitext(os.path.splitext(path)[0] if is_gzip(path) else path)[1].lower()
