"""What each mode leaves free."""

from collections.abc import Collection
from typing import NamedTuple

from hirsch.errors import InputError
from hirsch.kernels.interface import Ends

FREE_ENDS = ("x_start", "x_end", "y_start", "y_end")


class Mode(NamedTuple):
    """The ends whose letters a path may skip. Only a local one may skip x and y at the same end."""

    x_start: bool = False
    x_end: bool = False
    y_start: bool = False
    y_end: bool = False
    local: bool = False

    @classmethod
    def of(cls, mode: str, free_ends: Collection[str] | None = None) -> "Mode":
        """From the arguments of `align`."""
        if not isinstance(mode, str) or mode not in MODES:
            raise InputError(f"mode is {mode!r}: choose from {', '.join(MODES)}")
        if free_ends is None:
            return MODES[mode]
        is_many = isinstance(free_ends, Collection) and not isinstance(free_ends, str)
        if not is_many or any(end not in FREE_ENDS for end in free_ends):
            raise InputError(f"free_ends is {free_ends!r}: give a set from {', '.join(FREE_ENDS)}")
        if free_ends and mode != "global":
            raise InputError(f"mode {mode} names its own free ends: leave out the one or the other")
        return cls(*(end in free_ends for end in FREE_ENDS)) if free_ends else MODES[mode]

    @property
    def name(self) -> str:
        return next((name for name, mode in MODES.items() if mode == self), "free-ended")

    @property
    def ends(self) -> Ends:
        """Where a path may start and stop, for the bounds.

        With `skips_y` it describes a named mode that is at least as free as this one.
        """
        return Ends.ANYWHERE if self.local else Ends.EDGE if any(self) else Ends.FIXED

    @property
    def skips_y(self) -> bool:
        return self.y_start or self.y_end

    @property
    def may_be_empty(self) -> bool:
        return (self.x_start and self.y_end) or (self.y_start and self.x_end)

    def mirrored(self) -> "Mode":
        """The same for sequences that are read from their ends."""
        return Mode(self.x_end, self.x_start, self.y_end, self.y_start, self.local)


GLOBAL = Mode()
SEMIGLOBAL = Mode(x_start=True, x_end=True, y_start=True, y_end=True)
INFIX = Mode(x_start=True, x_end=True)
LOCAL = SEMIGLOBAL._replace(local=True)

MODES = {"global": GLOBAL, "semiglobal": SEMIGLOBAL, "infix": INFIX, "local": LOCAL}
