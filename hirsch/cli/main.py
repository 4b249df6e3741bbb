"""The entry point: finds the command, runs it, and turns failures into exit statuses."""

import errno
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from hirsch.cli.messages import note
from hirsch.cli.parser import Parser
from hirsch.errors import BudgetError, HirschError
from hirsch.resources.startup import imports_are_done

#: Each is a module of this package with `configure(parser)` and `run(args) -> int`, imported
#: only when it runs. Its docstring is its `--help`.
COMMANDS = {
    "align": "find an optimal alignment of two sequences",
    "distance": "print the cost of an optimal alignment, and nothing else",
    "matrix": "print the full matrix of costs, as the assignments do",
    "trace": "recover the alignment from such a matrix, or find its first wrong cell",
    "lcs": "find a longest common subsequence",
    "compare": "compare whole genomes with a reference: variants, lift-over, rearrangements",
    "batch": "align many pairs, on all CPUs or on a cluster",
    "search": "find the good copies of a gene in a long sequence (a heuristic)",
    "view": "show any stretch of a saved alignment",
    "plot": "draw a saved alignment or comparison as a picture",
}

OVER_MAX_COST, BAD_INPUT, OVER_BUDGET, KILLED_BY = 1, 2, 3, 128

_NO_MEMORY = "the system refused more memory: raise its limit, or lower --memory or --threads"
#: How Python reports that a library, or a thread's stack, found no room.
_NO_ADDRESS_SPACE = "failed to map segment", "can't start new thread"
_ABOUT = "Provably optimal alignment of two sequences, up to whole genomes, in a memory budget."
_EXAMPLES = """\
examples:
  hirsch align --text AACAGTTACC TAAGGTCA
  hirsch align x.fa.gz y.fa.gz --preset dna --memory 64M -o result.paf
  hirsch align --help"""


class OverMaxCostError(Exception):
    """The optimum is over `--max-cost`. That is not a fault, but no output file is left."""


def main(argv: Sequence[str] | None = None) -> int:
    _stand_in_for_closed_streams()
    try:
        with _orderly_signals(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"note: {message}")
            status = _run(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            return status
    except OverMaxCostError as answer:
        note(str(answer))
        return OVER_MAX_COST
    except BudgetError as error:
        return _fail(str(error), OVER_BUDGET)
    except MemoryError:
        return _fail(_NO_MEMORY, OVER_BUDGET)
    except HirschError as error:
        return _fail(str(error), BAD_INPUT)
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        _abandon_stdout()
        return 0
    except OSError as error:
        if error.errno == errno.ENOMEM:
            return _fail(_NO_MEMORY, OVER_BUDGET)
        return _fail(f"{error.filename or 'stdout'}: {error.strerror or error}", BAD_INPUT)
    except (ImportError, RuntimeError) as error:
        if not any(words in str(error) for words in _NO_ADDRESS_SPACE):
            raise
        return _fail(_NO_MEMORY, OVER_BUDGET)
    except KeyboardInterrupt:
        note("interrupted")
        return KILLED_BY + signal.SIGINT


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        return _run_without_command(argv)
    command = import_module(f"hirsch.cli.{argv[0]}")
    imports_are_done()
    about, _, examples = (command.__doc__ or "").partition("\nexamples:")
    parser = Parser(f"hirsch {argv[0]}", about.strip(), examples and f"examples:{examples}")
    command.configure(parser)
    return int(command.run(parser.parse_command(argv[1:])))


def _run_without_command(argv: list[str]) -> int:
    parser = Parser("hirsch", _ABOUT, _EXAMPLES)
    parser.add_argument("--version", action="store_true", help="print the version and the kernel")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if not parser.parse_args(argv).version:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    from hirsch import __version__
    from hirsch.kernels import kernel

    print(f"hirsch {__version__} ({kernel().name} kernel)")
    return 0


def _stand_in_for_closed_streams() -> None:
    """Replaces a stdout or stderr that was closed when the process started.

    With stdout closed a result is a failed write. With stderr closed, messages are dropped.
    """
    for name, access in ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), "w"))


@contextmanager
def _orderly_signals() -> Iterator[None]:
    """Makes Ctrl-C and `kill` unwind the stack, so that unfinished files are removed."""

    def stop(number: int, _: object) -> NoReturn:
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(KILLED_BY + number)

    names = "SIGINT", "SIGTERM", "SIGHUP"
    wanted = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # A signal that the caller ignores, as `nohup` does, stays ignored.
    taken = [number for number in wanted if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _fail(message: str, status: int) -> int:
    _abandon_stdout()
    note(f"error: {message}")
    return status


def _abandon_stdout() -> None:
    """Drops what stdout cannot take, or Python would report the same failure again at exit."""
    with suppress(OSError):
        sys.stdout.flush()
        return
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
