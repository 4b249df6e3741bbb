"""What `batch` and `compare` ask of whatever runs their pairs: this machine's threads, or Dask."""

from collections.abc import Generator, Iterable
from typing import Protocol

from hirsch.batch.chunks import Finished
from hirsch.batch.pairing import Pairing
from hirsch.batch.work import Work
from hirsch.resources.progress import Progress


class Runner(Protocol):
    """A place where pairs are aligned, such as threads or a cluster. It has a budget of its own."""

    def run(
        self, pairing: Pairing, work: Work, spans: Iterable[range], report: Progress
    ) -> Generator[Finished, None, None]:
        """Yields the pairs of `spans` in order.

        `report` hears, on the calling thread, how many are done beyond those yielded.
        """
