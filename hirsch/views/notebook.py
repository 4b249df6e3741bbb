"""The terminal view as HTML, for notebooks."""

import io

from rich.console import Console
from rich.terminal_theme import TerminalTheme

from hirsch.alignment import Alignment
from hirsch.views.alignment import AlignmentView

_PAGE = '<pre style="font-family:monospace;line-height:1.2;overflow-x:auto">{code}</pre>'
_WIDTH = 100

# Colours that can be read on a light page and on a dark one, in the order of the terminal's.
_GREY, _RED, _GREEN = (128, 128, 128), (226, 68, 68), (34, 150, 83)
_YELLOW, _BLUE = (196, 132, 0), (56, 132, 232)
_THEME = TerminalTheme(_GREY, _GREY, [_GREY, _RED, _GREEN, _YELLOW, _BLUE, _GREY, _GREY, _GREY])


def as_html(alignment: Alignment) -> str:
    console = Console(
        file=io.StringIO(), width=_WIDTH, record=True, color_system="standard", force_jupyter=False
    )
    console.print(AlignmentView(alignment))
    return console.export_html(theme=_THEME, code_format=_PAGE, inline_styles=True)
