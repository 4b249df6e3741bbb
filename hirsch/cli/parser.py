"""An argument parser with short errors, and with help in colour at no cost to other runs."""

import argparse
import shutil
import textwrap
from itertools import takewhile
from typing import Any, NoReturn

from hirsch.errors import InputError

#: What these short flags mean in minimap2, samtools, bcftools and their like.
_LETTERS = {"-t": "--threads", "-@": "--threads", "-j": "--threads", "-p": "--threads"}
_LETTERS |= {"-m": "--memory", "-x": "--preset", "-f": "--format", "-s": "--sample"}


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str = "", epilog: str = "", **more: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(prog, None, description, epilog, allow_abbrev=False, **more)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")

    def parse_command(self, words: list[str]) -> argparse.Namespace:
        """The parsed arguments of one command.

        Flags may stand among the files. The default `advice` says more of some unknown ones.
        """
        advice = self.get_default("advice") or {}
        flags = takewhile("--".__ne__, words)
        for flag in (word.partition("=")[0] for word in flags):
            if flag in advice:
                raise InputError(f"{flag}: {advice[flag]}")
        args, unknown = self.parse_known_intermixed_args(words)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}{self._guess(unknown)}")
        return args

    def _guess(self, unknown: list[str]) -> str:
        """The flag that was probably meant: one with this letter in other tools, or a like one."""
        from difflib import get_close_matches

        flags = [each for each in self._option_string_actions if each.startswith("--")]
        for word in (each.partition("=")[0] for each in unknown if each.startswith("-")):
            meant = _LETTERS.get(word[:2], word)
            near = [each for each in flags if len(meant) > 3 and each.startswith(meant)]
            for flag in near or get_close_matches(meant, flags, 1, 0.8):
                return f" (did you mean {flag}?)"
        return ""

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
