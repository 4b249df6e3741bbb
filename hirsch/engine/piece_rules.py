"""What the kernel needs to align a piece in one call, and to choose how."""

from hirsch.engine.gains import Gains
from hirsch.kernels.interface import Lanes, PieceRules, Times
from hirsch.resources.budget import KIB

#: Each thread's room for one short piece, for each plane of its wavefronts.
_SCRATCH_BYTES = 600 * KIB

#: In picoseconds. Only the proportions matter, and a wrong choice costs time, never the optimum.
TIMES = Times(
    front=25_000,
    front_cell=400,
    matrix_row=4_000,
    matrix_cell=100,
    strip_row=35_000,
    strip_cell=22,
    cutting_row=14_000,
    most=3_000_000_000,
)


def scratch_bytes(gains: Gains) -> int:
    """The room that one thread gives the kernel for its pieces."""
    return _SCRATCH_BYTES * (2 * gains.planes - 1)


def piece_rules(gains: Gains, table: Lanes | None, ties: str | None) -> PieceRules | None:
    """The kernel's rules for this scoring. None if it cannot be stated in costs."""
    costs = gains.costs()
    # The engine wins sooner with simpler gaps, by its bit kernel and its narrow band.
    times = TIMES._replace(most=TIMES.most * gains.planes**2)
    return costs and PieceRules(costs, gains.cost_factor, table, ties == "diagonal", times)


def link_rules(gains: Gains) -> PieceRules:
    """The rules for a guide's links. One that takes long is better off with anchors of its own."""
    rules = piece_rules(gains, None, "diagonal")
    assert rules
    return rules._replace(times=TIMES)
