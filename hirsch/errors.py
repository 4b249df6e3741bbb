"""The errors that hirsch raises on purpose."""


class HirschError(Exception):
    """The base of every error that hirsch raises."""


class InputError(HirschError, ValueError):
    """A sequence, file or option cannot be used. The message says why, and how to fix it."""


# MemoryError comes first: otherwise `BudgetError.__new__`, which Dask calls to unpickle one, fails.
class BudgetError(MemoryError, HirschError):
    """The work does not fit the memory budget. `needed` is a budget, in bytes, that does."""

    def __init__(self, message: str, needed: int = 0) -> None:
        super().__init__(message)
        self.needed = needed


def contradiction(what: str) -> HirschError:
    """The error for something that the engine has proved cannot happen."""
    return HirschError(f"{what}: please report this fault, with the sequences and the options")
