"""An argument parser with short errors, and with help in colour at no cost to other runs."""

import argparse
import shutil
import textwrap
from typing import Any, NoReturn

from hirsch.errors import InputError


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str = "", epilog: str = "", **more: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(prog, None, description, epilog, allow_abbrev=False, **more)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")

    def format_help(self) -> str:
        from rich_argparse import RawDescriptionRichHelpFormatter

        class Formatter(RawDescriptionRichHelpFormatter):
            help_markup = text_markup = False
            group_name_formatter = str

        self.formatter_class = Formatter
        self.description = _refilled(self.description or "")
        return super().format_help()


def _refilled(text: str) -> str:
    """Prose wrapped to the terminal. A paragraph with indented lines keeps its layout."""
    width = min(shutil.get_terminal_size().columns - 2, 100)
    return "\n\n".join(
        paragraph if "\n " in paragraph else textwrap.fill(paragraph, max(width, 20))
        for paragraph in text.split("\n\n")
    )
