"""The costs of each pair once, kept on disk, and read back as a square matrix."""

from collections.abc import Iterator, Sequence
from typing import IO

#: Costs are kept as text, which is exact for both whole and decimal ones.
_WIDTH = 24


class Triangle:
    def __init__(self, records: int, file: IO[bytes]) -> None:
        self._records, self._file = records, file

    def put(self, start: int, costs: Sequence[float | None]) -> None:
        """Stores the costs of the pairs from number `start` on, with None for one that failed."""
        self._file.seek(start * _WIDTH)
        texts = ("" if cost is None else str(cost) for cost in costs)
        self._file.write("".join(text.ljust(_WIDTH) for text in texts).encode())

    def row(self, i: int) -> Iterator[str | None]:
        for j in range(self._records):
            yield "0" if i == j else self._cost(min(i, j), max(i, j))

    def _cost(self, i: int, j: int) -> str | None:
        number = i * (2 * self._records - i - 1) // 2 + j - i - 1
        self._file.seek(number * _WIDTH)
        return self._file.read(_WIDTH).decode().rstrip() or None
