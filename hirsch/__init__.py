"""Provably optimal alignment of two sequences, inside a memory budget."""

from hirsch.resources import startup  # noqa: F401  (it must come before NumPy)

# isort: split
from hirsch.alignment import Alignment
from hirsch.batch.many import align_many
from hirsch.comparing.api import compare
from hirsch.comparing.comparison import Comparison
from hirsch.errors import BudgetError, HirschError, InputError
from hirsch.matrix import opt_matrix
from hirsch.pairwise import align, distance, lcs
from hirsch.reading.inputs import read
from hirsch.scoring import Scoring
from hirsch.searching.api import search
from hirsch.sequence import Record
from hirsch.textbook.optimal import optimal_alignments
from hirsch.views import hooks  # noqa: F401  (it lets results draw themselves)

__version__ = "0.1.0"

__all__ = [
    "Alignment",
    "BudgetError",
    "Comparison",
    "HirschError",
    "InputError",
    "Record",
    "Scoring",
    "align",
    "align_many",
    "compare",
    "distance",
    "lcs",
    "opt_matrix",
    "optimal_alignments",
    "read",
    "search",
]


def __dir__() -> list[str]:
    """Completion offers the public names, and not the modules behind them."""
    return [*__all__, "__version__"]
