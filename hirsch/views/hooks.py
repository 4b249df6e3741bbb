"""Ties each kind of result to its views. Those load rich, so each is imported when it is needed."""

from typing import TYPE_CHECKING

from hirsch.alignment import Alignment
from hirsch.comparing.comparison import Comparison
from hirsch.drawing import for_notebook, for_terminal

if TYPE_CHECKING:
    from rich.console import RenderableType


@for_terminal.register(Alignment)
def _alignment(alignment: Alignment) -> "RenderableType":
    from hirsch.views.alignment import AlignmentView

    return AlignmentView(alignment)


@for_terminal.register(Comparison)
def _comparison(comparison: Comparison) -> "RenderableType":
    from hirsch.views.comparison import summary

    return summary(comparison)


@for_notebook.register(Alignment)
def _alignment_as_html(alignment: Alignment) -> str:
    from hirsch.views.notebook import as_html

    return as_html(alignment)
