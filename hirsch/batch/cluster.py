"""Runs the pairs of a pairing on a dask.distributed cluster."""

import asyncio
import logging
import time
from bisect import bisect_right
from collections import ChainMap
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import closing, contextmanager
from typing import Any, TypeVar

import dask.config
import distributed

from hirsch.batch.chunks import CHUNKS_PER_THREAD, FULL_WEIGHT, PAIR_WEIGHT, Chunk, Finished
from hirsch.batch.pairing import Pairing
from hirsch.batch.remote import Reply, in_order, reply_to, run_elsewhere
from hirsch.batch.store import Store
from hirsch.batch.work import Work
from hirsch.errors import HirschError, InputError
from hirsch.resources.budget import Budget
from hirsch.sequence import Record

Result = TypeVar("Result")

CONNECT_SECONDS = 5

_RECOUNT_SECONDS = 2

#: While a cluster has no worker, that is said again this often.
_REMIND_SECONDS = 300

#: How often a running task asks the scheduler whether its result is still wanted.
_ASK_SECONDS = 2

#: Those to which Dask gives levels of their own. Tornado and asyncio run its event loop.
_DASK_LOGGERS = "distributed", "distributed.client", "tornado", "tornado.application", "asyncio"


@contextmanager
def connect(address: str, budget: Budget, note: Callable[[str], None]) -> Iterator["Cluster"]:
    """Connects to a Dask scheduler for the length of the block.

    `budget` is for each task. `note` tells the user whenever the cluster has no worker.
    """
    settings = {
        # A block goes inside its task on purpose: see `_Blocks`.
        "distributed.admin.large-graph-warning-threshold": "1PB",
        "distributed.comm.timeouts.connect": f"{CONNECT_SECONDS}s",
    }
    with _quiet(), dask.config.set(settings):
        try:
            asyncio.run(asyncio.wait_for(_greet(address), CONNECT_SECONDS))
            client = distributed.Client(  # type: ignore[no-untyped-call]
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:
            cause = str(error) or f"no answer in {CONNECT_SECONDS} seconds"
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({cause}): "
                "start one with `dask scheduler`, and give the address that it prints"
            ) from None
        with client:
            yield Cluster(client, address, budget, note)


async def _greet(address: str) -> None:
    """A client would wait forever on a port that accepts and stays silent, as a web server does."""
    untyped: Any = distributed
    comm = await untyped.comm.connect(address, **untyped.Security().get_connection_args("client"))
    await comm.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """Silences Dask's log, which takes pages to say what the errors here say in one line."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class Cluster:
    """The `Runner` for a Dask cluster. It can also `map` any other work."""

    def __init__(
        self, client: Any, address: str, budget: Budget, note: Callable[[str], None]
    ) -> None:
        self.budget = budget
        self._client, self._address, self._note = client, address, note
        self._noted_at = -float("inf")
        self._counted_at, self._threads = -float("inf"), 0

    def threads(self) -> int:
        """The threads of all workers. Those of a job queue come and go."""
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            with self._clear_errors():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
            if self._threads:
                self._noted_at = -float("inf")
            elif self._counted_at - self._noted_at > _REMIND_SECONDS:
                self._note(f"the cluster has no workers: waiting for `dask worker {self._address}`")
                self._noted_at = self._counted_at
        return self._threads

    def run(
        self,
        pairing: Pairing,
        work: Work,
        spans: Iterable[range],
        report: Callable[[float], object],
    ) -> Generator[Finished, None, None]:
        executor = self._client.get_executor(pure=False)
        xs = _Blocks(self._client, pairing.x, keep=not pairing.passes_once)
        ys = xs if pairing.y is pairing.x else _Blocks(self._client, pairing.y, xs.keep)

        def submit(chunk: Chunk) -> Future[_Parcel]:
            places = [pairing.place(number) for number in chunk.numbers]
            with self._clear_errors():
                blocks = xs.holding(i for i, _ in places), ys.holding(j for _, j in places)
                task = _Parcel((places, work, self.budget.less(chunk.size)))
                future: Future[_Parcel] = executor.submit(_align_pairs, task, *blocks)
            return future

        return run_elsewhere(
            pairing.chunks(spans, FULL_WEIGHT),
            submit,
            lambda: CHUNKS_PER_THREAD * max(self.threads(), 1),
            report,
            self._receive,
        )

    def map(
        self,
        work: Callable[[Any, Any, Callable[[float], None]], Result],
        shared: object,
        items: Sequence[Callable[[], object]],
        report: Callable[[float], object],
    ) -> Generator[Result, None, None]:
        """Yields `work(shared, item(), watch)` for each item in order, or raises its error.

        `shared` is sent once, and an item is loaded only when its turn is near. `work` must call
        `watch` often. `report` hears the share that is done.
        """
        executor, count = self._client.get_executor(pure=False), 0
        with self._clear_errors():
            held = self._client.submit(_hold_records, _Parcel(shared), pure=False)

        def submit(item: Callable[[], object]) -> Future[_Parcel]:
            task = _Parcel((work, item()))
            with self._clear_errors():
                future: Future[_Parcel] = executor.submit(_apply, task, held)
            return future

        def in_flight() -> int:
            return 2 * max(self.threads(), 1)

        def report_share(done: list[Any]) -> None:
            report((count + len(done)) / len(items))

        with closing(in_order(iter(items), submit, in_flight, report_share)) as finished:
            for _, future in finished:
                if isinstance(result := self._content(future), HirschError):
                    raise result
                count += 1
                yield result

    def _receive(self, chunk: Chunk, future: "Future[_Parcel]") -> Reply:
        reply: Reply | HirschError = self._content(future)
        return [reply] * len(chunk.numbers) if isinstance(reply, HirschError) else reply

    def _content(self, future: "Future[_Parcel]") -> Any:
        with self._clear_errors():
            try:
                return future.result().content
            except distributed.KilledWorker:
                return HirschError(
                    "its task ended several workers: give them more memory, or set --memory"
                )

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise HirschError(
                    f"lost the Dask scheduler at {self._address}: start it again"
                ) from None
            raise HirschError(
                f"the cluster at {self._address} could not run a task ({error!r}): see that its "
                "scheduler and workers have the same hirsch, Dask and Python as this machine"
            ) from None


class _Blocks:
    """Sends the records of a store to the cluster, each once, short ones together.

    Scattered data would die with its worker. A block is the result of a task instead, which the
    scheduler keeps and can run again.
    """

    def __init__(self, client: Any, store: Store, keep: bool) -> None:
        self._client, self._store, self.keep = client, store, keep
        self._sent: dict[int, Any] = {}
        self._starts = []
        weight = FULL_WEIGHT
        for number, length in enumerate(store.lengths()):
            weight += length + PAIR_WEIGHT
            if weight > FULL_WEIGHT:
                self._starts.append(number)
                weight = length + PAIR_WEIGHT
        self._starts.append(len(store))

    def holding(self, numbers: Iterable[int]) -> list[Any]:
        """Futures of the blocks that hold these records."""
        wanted = {bisect_right(self._starts, number) - 1 for number in numbers}
        for block in wanted - self._sent.keys():
            span = range(self._starts[block], self._starts[block + 1])
            # Qualities stay here, where the output is written.
            records = [Record(each.name, each.letters) for each in self._store.load(span)]
            parcel = _Parcel(dict(zip(span, records, strict=True)), sum(map(len, records)))
            self._sent[block] = self._client.submit(_hold_records, parcel, pure=False)
        if not self.keep:
            self._sent = {block: self._sent[block] for block in wanted}
        return [self._sent[block] for block in wanted]


class _Parcel:
    """Hides its content from Dask, which would walk through it item by item to look for tasks."""

    def __init__(self, content: Any, size: int = 0) -> None:
        self.content, self._size = content, size

    def __sizeof__(self) -> int:
        """Tells the scheduler what it costs to move, so that tasks go where their letters are."""
        return self._size


def _hold_records(block: _Parcel) -> _Parcel:
    return block


def _align_pairs(task: _Parcel, x_blocks: list[_Parcel], y_blocks: list[_Parcel]) -> _Parcel:
    places, work, budget = task.content
    xs, ys = (ChainMap(*(block.content for block in side)) for side in (x_blocks, y_blocks))
    return _Parcel(reply_to([(xs[i], ys[j]) for i, j in places], work, budget, _while_wanted()))


def _apply(task: _Parcel, shared: _Parcel) -> _Parcel:
    work, item = task.content
    try:
        return _Parcel(work(shared.content, item, _while_wanted()))
    except HirschError as error:
        return _Parcel(error)


def _while_wanted() -> Callable[[float], None]:
    """A watch that ends the running task once its client has gone, which Dask itself cannot."""
    worker = distributed.get_worker()
    key, asked_at = worker.get_current_task(), time.monotonic()

    def watch(_: float) -> None:
        nonlocal asked_at
        if time.monotonic() - asked_at > _ASK_SECONDS:
            client: Any = distributed.get_client()
            if key not in client.processing([worker.address]).get(worker.address, ()):
                raise distributed.Reschedule
            asked_at = time.monotonic()

    return watch
