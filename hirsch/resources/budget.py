"""Memory budgets: reading sizes, sharing out the bytes, and refusing what cannot fit."""

import math
import re
import sys
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple, Self

from hirsch.errors import BudgetError, InputError

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30

#: With no budget set, work may take this much beyond the least that it needs.
DEFAULT_SPARE = 128 * MIB

#: The same program's resident size differs a little from run to run.
_JITTER = MIB

_UNITS = {"": 1, "K": KIB, "M": MIB, "G": GIB, "T": 1 << 40}
_SIZE = re.compile(r"(\d{1,20}(?:\.\d*)?)\s*(?:([KMGT])(?:I?B)?|B)?", re.IGNORECASE | re.ASCII)


def parse_size(size: int | str) -> int:
    """Bytes in a size such as "256M". K, M, G and T are powers of 1024.

    >>> parse_size("1.5K")
    1536
    """
    if isinstance(size, Integral) and not isinstance(size, bool) and int(size) >= 0:
        return int(size)
    if isinstance(size, str) and (found := _SIZE.fullmatch(size.strip())):
        return int(float(found[1]) * _UNITS[(found[2] or "").upper()])
    raise InputError(f"{size!r} is not a memory size: write bytes, or a size such as 256M or 2G")


def format_size(size: int) -> str:
    """A size that `parse_size` reads back as no smaller.

    >>> format_size(3 * MIB + 1)
    '4M'
    """
    for unit, least in (("G", 10 * GIB), ("M", MIB), ("K", KIB)):
        if size >= least:
            return f"{math.ceil(size / _UNITS[unit])}{unit}"
    return str(size)


def _exact_size(size: int) -> str:
    """Unrounded, so that a refused budget never reads the same as the one that would do."""
    unit = next((unit for unit in "TGMK" if size and size % _UNITS[unit] == 0), "")
    return f"{size // _UNITS[unit]}{unit}" if unit else f"{size:,} bytes"


def peak_resident() -> int:
    """The most memory that this process has held, in bytes; 0 where the system does not say."""
    if sys.platform == "win32":
        return 0
    if sys.platform == "linux":
        # getrusage would also count what the parent held when it forked.
        return _status_field("VmHWM")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def resident() -> int:
    """The memory that this process holds now or, where the system does not say, its peak."""
    return _status_field("VmRSS") if sys.platform == "linux" else peak_resident()


def _status_field(name: str) -> int:
    with open("/proc/self/status", "rb") as status:
        return int(status.read().split(f"\n{name}:".encode())[1].split()[0]) * KIB


class Need(NamedTuple):
    """The bytes that a stage takes: `once`, and for each thread that works on it."""

    once: int
    each_thread: int = 0

    def on(self, threads: int) -> int:
        return self.once + threads * self.each_thread


@dataclass(frozen=True)
class Budget:
    """A limit in bytes (None when the user set none), and how much of it is spoken for."""

    limit: int | None = None
    spent: int = 0
    #: Whether hirsch chose the limit, for work that could otherwise take all the memory there is.
    is_default: bool = False

    @classmethod
    def for_call(cls, memory: "int | str | Budget | None") -> "Budget":
        """The budget behind a `memory=` argument, which bounds what the call adds."""
        if isinstance(memory, Budget):
            return memory
        return cls(None if memory is None else parse_size(memory))

    @classmethod
    def for_process(cls, limit: int | None) -> Self:
        """The budget behind `--memory`: all that the process now holds counts against it."""
        return cls(limit, 0 if limit is None else resident() + _JITTER)

    def less(self, size: int) -> "Budget":
        """What remains once `size` more bytes are set aside."""
        return Budget(self.limit, self.spent + size, self.is_default)

    def allows(self, size: int) -> bool:
        return self.limit is None or self.spent + size <= self.limit

    def require(self, needed: int, work: str = "this alignment", *, advised: int = 0) -> None:
        """Refuses work that does not fit. If later stages need more, it names what is `advised`."""
        if not self.allows(needed):
            raise self.refusal(max(needed, advised), work)

    def spare(self, needed: int, work: str = "this alignment") -> int:
        """The bytes left over beyond `needed`, which is required."""
        self.require(needed, work)
        return DEFAULT_SPARE if self.limit is None else self.limit - self.spent - needed

    def threads_for(self, need: Need, wanted: int) -> int:
        """How many threads a stage gets. It has one, whether or not that fits.

        The others take only half of what is to spare, since a need is an estimate.
        """
        if self.limit is None or not need.each_thread:
            return wanted
        spare = max(self.limit - self.spent - need.on(1), 0)
        return min(wanted, 1 + spare // 2 // need.each_thread)

    def refusal(self, needed: int, work: str) -> BudgetError:
        enough = self.spent + needed + (_JITTER if self.spent > 8 * MIB else 0)
        limit = f"a memory budget of {_exact_size(self.limit or 0)}"
        advice = f"allow at least {format_size(enough)}"
        if self.is_default:
            limit = f"the default memory limit of {format_size(self.limit or 0)}"
            advice += " with --memory, or memory= in Python"
        return BudgetError(f"{limit} is too small for {work}: {advice}", enough)
