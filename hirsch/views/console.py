"""The rich console behind every view that the command prints."""

from typing import TextIO

from rich.console import Console

_WIDTH_OF_A_FILE = 80


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit by itself, with a status of 1


def console_for(out: TextIO) -> Console:
    """A `rich` console that writes to `out`.

    Strings print as they are, with no markup. A file does not depend on the terminal's width.
    """
    width = None if out.isatty() else _WIDTH_OF_A_FILE
    return _Console(file=out, width=width, markup=False, emoji=False, highlight=False)
