"""How a result asks to be drawn. `views/hooks.py` answers, so no result has to know its views."""

from functools import singledispatch
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import RenderableType


@singledispatch
def for_terminal(result: object) -> "RenderableType":
    return repr(result)


@singledispatch
def for_notebook(result: object) -> str:
    """HTML."""
    raise NotImplementedError
