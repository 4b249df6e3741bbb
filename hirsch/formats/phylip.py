"""A square distance matrix in the relaxed PHYLIP layout, as tree builders read it."""

import re
import warnings
from collections.abc import Iterable
from typing import TextIO

from hirsch.errors import InputError
from hirsch.names import field_name
from hirsch.scoring import Scoring, points_of

MISSING = "NA"

#: PHYLIP's own programs take the first ten characters of a row as its name.
_NAME_WIDTH = 10
_NOT_IN_NAME = re.compile(r"[():;,\[\]]")


def check(scoring: Scoring, mode: str) -> None:
    """Refuses settings unless costs are distances: symmetric, and 0 from x to itself."""
    points = points_of(scoring)
    if mode != "global":
        raise InputError(
            f"PHYLIP holds distances, and the cost of a {mode} alignment is not one: "
            "use --mode global or --format tsv"
        )
    if points.match or points.matrix is not None:
        raise InputError(
            "PHYLIP holds distances, and a cost is not a distance if matches earn a reward: "
            "use --preset edit, or --match 0 and no matrix, or --format tsv"
        )


def warn_of_names(names: Iterable[str]) -> None:
    """Warns once of each fault for which PHYLIP's own programs would reject the matrix."""
    faults: dict[str, str] = {}
    for name in map(field_name, names):
        if len(name.encode()) > _NAME_WIDTH:
            faults.setdefault("longer than ten characters", name)
        if _NOT_IN_NAME.search(name):
            faults.setdefault("with any of ( ) : ; , [ ]", name)
    for fault, name in faults.items():
        warnings.warn(
            f"PHYLIP's own programs reject a name {fault}, such as {name!r}: "
            "rename such records if you will use them",
            stacklevel=2,
        )


def write(count: int, rows: Iterable[tuple[str, Iterable[str | None]]], out: TextIO) -> None:
    """Writes a square matrix of distances.

    Each of the `count` rows is a name and its distances, with None for one that is unknown.
    """
    out.write(f"{count}\n")
    for name, distances in rows:
        out.write(field_name(name).ljust(_NAME_WIDTH))
        out.writelines(f" {distance or MISSING}" for distance in distances)
        out.write("\n")
