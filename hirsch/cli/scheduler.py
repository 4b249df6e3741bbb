"""`--scheduler`, for the commands that can run on a Dask cluster."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from typing import TYPE_CHECKING

from hirsch.cli.messages import note
from hirsch.errors import InputError
from hirsch.resources.budget import Budget

if TYPE_CHECKING:
    from hirsch.batch.cluster import Cluster


def add_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument_group("cluster").add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask scheduler, which you must trust. --memory is then for each task",
    )


def check_scheduler(args: Namespace) -> None:
    if args.scheduler is not None and not args.scheduler.strip():
        raise InputError("--scheduler is empty: give an address such as tcp://head:8786")
    if args.scheduler and args.threads:
        raise InputError("a cluster's workers have their own threads: leave out --threads")


def cluster_from(args: Namespace, stack: ExitStack) -> "Cluster":
    """Connects, until the stack is closed."""
    try:
        from hirsch.batch.cluster import connect
    except ImportError:
        from hirsch.extras import missing_extra

        raise missing_extra("cluster", "--scheduler needs dask.distributed") from None
    return stack.enter_context(connect(args.scheduler, Budget(args.memory), note))
