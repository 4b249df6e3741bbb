"""What every kernel does for `hirsch.anchors`. These loops read DNA or RNA in either case."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

#: A sampled k-mer is its hash, above so many bits for its position and then its strand.
PLACE_BITS = 33

#: `link_runs` looks back at this many runs in each of three neighbouring bands of diagonals.
LOOKBACK = 8


class AnchorLoops(Protocol):
    """The loops that touch every letter or anchor of a genome."""

    def translate(
        self, letters: bytes, table: bytes, backwards: bool, found: NDArray[np.uint8], /
    ) -> None:
        """As `bytes.translate`, but other threads can run meanwhile."""

    def census(self, text: bytes | bytearray, /) -> tuple[int, int]:
        """How many bytes are A, C, G, T or U in either case, and how many are line feeds.

        It is so quick that it keeps the GIL, which threads would otherwise pass back and forth.
        """

    def sample_kmers(
        self,
        letters: bytes | NDArray[np.uint8],
        k: int,
        spacing: int,
        start: int,
        found: NDArray[np.uint64],
        /,
    ) -> int:
        """List about one k-mer in `spacing`, in order, and return their number. k is 8 to 24.

        They are chosen by content, alike on both strands, and hold no ambiguity code. The first
        letter has the position `start`. `found` has room for one at each letter.
        """

    def look_up(
        self,
        kmers: NDArray[np.uint64],
        index: NDArray[np.uint64],
        directory: NDArray[np.uint32],
        found: NDArray[np.int64],
        tally: NDArray[np.uint8] | None,
        /,
    ) -> None:
        """Give each k-mer's first place in the sorted `index` in one row, its copies in the other.

        `directory` says where each of a power of two equal ranges of hashes starts, and where the
        last ends. A k-mer that is there adds 1 to `tally` at its first place, up to 255. Threads
        may share that array.
        """

    def diagonal_runs(
        self,
        kmers: NDArray[np.uint64],
        index: NDArray[np.uint64],
        found: NDArray[np.int64],
        taken: NDArray[np.int64],
        tally: NDArray[np.uint8] | None,
        rules: tuple[int, int, int, int],
        slots: NDArray[np.int32],
        runs: NDArray[np.int64],
        /,
    ) -> int:
        """List the runs of two or more anchors on one diagonal, in any order, and count them.

        `kmers` are in order, `found` is from `look_up`, and `taken` says how many of each k-mer's
        copies are anchors. `rules` are k, the spacing, the most letters from one anchor of a run
        to the next, and the weight of a single-copy letter. A row of `runs` is (i, j, length,
        weight). It has room for a row, and the scratch `slots` for two numbers, for each anchor.
        """

    def link_runs(
        self,
        runs: NDArray[np.int64],
        groups: NDArray[np.int64],
        limits: tuple[int, int, int],
        scratch: NDArray[np.int64],
        chains: NDArray[np.int64],
        /,
    ) -> None:
        """Chain rows of (i, j, length, weight), which are in the order of j, by their weights.

        `limits` are the most letters between two linked runs, the most diagonals, and the weight
        that each diagonal costs. Only runs of one group are linked. Each run receives in `chains`
        the number of the last run of its chain. `scratch` has seven numbers for each run.
        """

    def exact_matches(
        self,
        x: NDArray[np.uint8],
        y: NDArray[np.uint8],
        runs: NDArray[np.int64],
        shortest: int,
        found: NDArray[np.int64],
        /,
    ) -> int:
        """List the matches of `shortest` letters or more along rising runs, and count them.

        Each run's diagonal is followed from the last match up to the next run. N matches nothing.
        A row is (i, j, length, mismatches since the last match), with -1 for the last number if
        that match lies on another diagonal. The list ends if `found` is full.
        """
