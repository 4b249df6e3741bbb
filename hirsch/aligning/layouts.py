"""The ways to lay out a pair: y on either strand, and a circle opened at some letter."""

from typing import NamedTuple

from hirsch.aligning.circle import opened, opened_bytes, openings
from hirsch.aligning.options import Options
from hirsch.aligning.strands import orientations, turned, turning_bytes
from hirsch.engine.modes import INFIX, LOCAL
from hirsch.sequence import Record


class Layout(NamedTuple):
    """How y is turned, and the stretch of x, which may go around a circle."""

    strand: str
    rotation: int
    line: range

    def applied(self, x: Record, y: Record) -> tuple[Record, Record]:
        """The letters as the engine is to see them."""
        return opened(x, self.line), _as_read(y, self.strand, self.rotation)


def layouts_of(x: Record, y: Record, options: Options) -> list[Layout]:
    """The layouts to try, the likeliest first. A plain call has one."""
    x_is_circle, y_is_circle = _circles(options)
    return [
        Layout(*turn, line)
        for turn in orientations(x, y, options.strand, y_is_circle)
        for line in (
            openings(x, _as_read(y, *turn), options.points) if x_is_circle else [range(len(x))]
        )
    ]


def layout_bytes(x: Record, y: Record, options: Options) -> int:
    """The copies of letters that one layout makes."""
    x_is_circle, y_is_circle = _circles(options)
    for_x = opened_bytes(x, y, options.points) if x_is_circle else 0
    return for_x + turning_bytes(y, options.strand, y_is_circle)


def _circles(options: Options) -> tuple[bool, bool]:
    """Whether x is a circle, and whether y is. A read lies on a circle; a whole genome is one."""
    is_read = options.mode in (INFIX, LOCAL)
    return options.circular and is_read, options.circular and not is_read


def _as_read(y: Record, strand: str, rotation: int) -> Record:
    if (strand, rotation) == ("+", 0):
        return y
    return Record(y.name, turned(y, strand, rotation).letters, before=y.before)
