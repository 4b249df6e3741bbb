"""What the command says on stderr."""

import sys
from contextlib import suppress

from hirsch.names import printable


def note(message: str) -> None:
    """Prints a message on stderr.

    Messages quote names and paths from outside, so terminal escapes in them are disarmed.
    """
    with suppress(OSError):  # a closed stderr is no reason to lose the result
        print("hirsch:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
