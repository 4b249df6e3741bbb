"""What each mode leaves free."""

from typing import NamedTuple

from hirsch.kernels.interface import Ends


class Mode(NamedTuple):
    """Where the path may start and stop, and whether it may skip letters of y as well as of x."""

    ends: Ends
    skips_y: bool


GLOBAL = Mode(Ends.FIXED, skips_y=False)

MODES = {
    "global": GLOBAL,
    "semiglobal": Mode(Ends.EDGE, skips_y=True),
    "infix": Mode(Ends.EDGE, skips_y=False),
    "local": Mode(Ends.ANYWHERE, skips_y=True),
}
