"""The memory that reading takes, set against the budget."""

import math
from io import BytesIO

from hirsch.errors import BudgetError
from hirsch.resources.budget import DEFAULT_SPARE, MIB, Budget, format_size
from hirsch.sequence import Record

#: The blocks of text on their way through the stages, and the holes they leave in the heap.
BUFFER_BYTES = 3 * MIB // 2

_SMALL_INPUT = 16 * MIB

#: A pipe may never end. Once its letters cannot be kept, only this much more is measured.
_MOST_PIPED_OVER_BUDGET = 256 * MIB


class ReadingMemory:
    """Counts what reading holds, or would hold.

    Once `exceeded`, letters are counted and no longer kept, so that the refusal can name a budget
    for the whole input.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._letters = 0
        self.exceeded = False
        self._buffers: list[BytesIO] = []
        self._lists: list[list[Record]] = []
        self._unpacking = 0
        self._peak = 0
        self._piped_over_budget = 0
        # If the process already holds more than the limit, the run is sure to be refused. Small
        # input is still read, so that the engine can name the smallest budget that works.
        self._already_over = not budget.allows(BUFFER_BYTES)
        limit = math.inf if budget.limit is None else budget.limit
        self._room = (
            max(limit, _SMALL_INPUT) if self._already_over else limit - budget.spent - BUFFER_BYTES
        )
        self._room_to_unpack = DEFAULT_SPARE if self._already_over else self._room

    def new_buffer(self) -> BytesIO:
        """A place for letters. It is emptied if the budget is exceeded."""
        self._buffers.append(buffer := BytesIO())
        return buffer

    def new_list(self) -> list[Record]:
        """A place for finished records. It too is emptied if the budget is exceeded."""
        self._lists.append([])
        return self._lists[-1]

    def hand_over(self) -> None:
        """Stops counting the letters so far, which now belong to the caller."""
        self._buffers.clear()
        self._letters = 0

    def hold(self, size: int) -> None:
        """Counts `size` more bytes of letters."""
        self._letters += size
        if (total := self._letters + self._unpacking) > self._peak:
            self._peak = total
            if total > self._room:
                self.exceeded = True
                for buffer in self._buffers:
                    buffer.truncate(0)
                for records in self._lists:
                    records.clear()

    def unpack(self, fixed: int, window: int, output: int, name: str) -> None:
        """Counts a decompressor: `fixed` bytes, and what its `output` fills of its `window`."""
        size = fixed + min(window, output)
        self._unpacking = max(self._unpacking, size)  # the allocator may keep an earlier window
        self.hold(0)
        if size > self._room_to_unpack:
            raise self._early_refusal(fixed + window, f"unpacking {name}")

    def piped(self, size: int, name: str) -> None:
        """Counts `size` more bytes from a pipe, and gives up once it is far past the budget."""
        if self.exceeded:
            self._piped_over_budget += size
            if self._piped_over_budget > _MOST_PIPED_OVER_BUDGET:
                raise self._early_refusal(self._peak, f"the start of {name}")

    def must_refuse(self, letters: int) -> bool:
        """Whether to refuse here, because reading took memory that the engine would not count."""
        return self.exceeded or (self._already_over and self._peak > letters + MIB)

    def refusal(self, work: int, what: str) -> BudgetError:
        """Names a budget for reading all that was counted, and then for `work` more bytes."""
        return self._budget.refusal(BUFFER_BYTES + self._peak + work, what)

    def _early_refusal(self, size: int, what: str) -> BudgetError:
        needed = self._budget.refusal(BUFFER_BYTES + size, what).needed
        return BudgetError(
            f"a memory budget of {format_size(self._budget.limit or 0)} is too small for {what}, "
            f"which alone takes {format_size(needed)}: allow more than that",
            needed,
        )
