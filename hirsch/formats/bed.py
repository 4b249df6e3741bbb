"""BED with three columns: stretches of x, counted from 0."""

from collections.abc import Iterable
from typing import TextIO

from hirsch.anchors.chains import Span
from hirsch.comparing.genome import Genome
from hirsch.names import contig_name


def write(spans: Iterable[Span], x: Genome, out: TextIO) -> None:
    """Writes the spans as BED, with the records named as in the VCF that it goes with."""
    for start, end in spans:
        while start < end:
            stop = min(end, x.bounds(start)[1])
            name, first, last = x.named(start, stop)
            out.write(f"{contig_name(name)}\t{first}\t{last}\n")
            start = stop
