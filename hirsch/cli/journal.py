"""The file `OUT.resume`, which says how far `OUT` has come.

It is a stored format: every later hirsch must read version 1. That is JSON Lines, and only ever
appended to. The first line describes the job:

    hirsch_resume   1, the version; always the first key
    inputs          for each file, the SHA-256 of its records in turn, each as "N L" and a line
                    feed, its name and its letters, where N and L are their sizes in UTF-8
    paired, format, mode, ties, strand, circular, case_sensitive
                    as the flags
    scoring         [scale, match, mismatch, gap, gap_open], where the least scale that makes all
                    scores whole multiplies the rest
    matrix          null, or the SHA-256 of the sorted lines "A B SCORE", each with its line feed,
                    and with scores such as -4 and 1/2

Its other keys are absent where they do not apply:

    free_ends       the sorted names of the ends
    max_cost        the cut-off, as text
    short_gap       with two-piece gaps, [gap_open, gap] of the piece for short gaps; `scoring`
                    then has the other piece
    iupac, cs       true
    qualities       for SAM, the SHA-256 of the reads' qualities, end to end. Pairs are then
                    counted read by read. A job without it goes on in the order of the other
                    formats, with every record primary

Each later line records results that have been flushed to `OUT`:

    pairs           [start, stop]: these pairs, counted from 0 and without stop, have been tried
    size, crc32     the bytes in `OUT` at that point, and their CRC-32
    failed          if any: the numbers of those pairs that failed
    costs           for PHYLIP: the cost of each of those pairs, or null
"""

import hashlib
import json
import os
import sys
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, TextIO, TypeAlias

from hirsch.batch.pairing import Pairing, spans_of
from hirsch.batch.work import Work
from hirsch.errors import InputError
from hirsch.formats.text_stream import text_into
from hirsch.scoring import points_of

ENDING = ".resume"

_MARK, _VERSION = "hirsch_resume", 1
_READ_BYTES = 1 << 16

#: All that the output depends on.
Job: TypeAlias = dict[str, Any]

#: A pair's cost, or None where it failed.
Costs: TypeAlias = Sequence[float | None]


def job_of(pairing: Pairing, paired: bool, work: Work, format_name: str, **more: object) -> Job:
    """What a resume file's first line says of this job.

    Keys that came after the first release are left out where they change nothing.
    """
    points = points_of(work.scoring)
    scores = sorted(f"{a} {b} {score}\n" for (a, b), score in (points.matrix or {}).items())
    more |= {"short_gap": list(points.short_gap or ()), "iupac": points.iupac}
    more["free_ends"] = sorted(work.free_ends or ())
    more["max_cost"] = None if work.max_cost is None else str(work.max_cost)
    return {
        "inputs": [store.digest for store in dict.fromkeys((pairing.x, pairing.y))],
        "paired": paired,
        "format": format_name,
        **{name: getattr(work, name) for name in ("mode", "ties", "strand", "circular")},
        "scoring": [points.scale, points.match, points.mismatch, points.gap, points.gap_open],
        "matrix": hashlib.sha256("".join(scores).encode()).hexdigest() if scores else None,
        "case_sensitive": points.case_sensitive,
        **{key: value for key, value in more.items() if value},
    }


def began_without(path: str, key: str) -> bool:
    """Whether `path` holds results of a job that lacks this key, as an earlier hirsch's would."""
    with suppress(OSError, ValueError, TypeError), open(path + ENDING, "rb") as log:
        return os.path.getsize(path) > 0 and key not in json.loads(log.readline(_READ_BYTES))
    return False


@contextmanager
def open_journal(
    path: str, job: Job, count: int, resume: bool, recall: Callable[[int, Costs], object]
) -> Iterator["Journal"]:
    """Opens `path` for a job of `count` pairs, anew or where an earlier run stopped.

    `recall` is given the costs which that run recorded, with the number of the first one's pair.
    """
    has_output = os.path.isfile(path) and os.path.getsize(path) > 0
    if resume and has_output and not os.path.exists(path + ENDING):
        raise InputError(
            f"cannot resume {path}: only {path}{ENDING} can tell what made it, and that is "
            "missing. Leave out --resume to start anew"
        )
    try:
        with (
            open(path, "ab") as file,
            open(path, "rb", buffering=0) as written,
            open(path + ENDING, "a+b") as log,
        ):
            journal = Journal(path, count, file, written, log)
            journal.begin(job, resume, recall)
            with text_into(file, path) as journal.out:
                yield journal
    except OSError as error:
        raise InputError(
            f"cannot write {error.filename or path}: {error.strerror or error}. Fix that, "
            "and add --resume to keep what is finished"
        ) from None


class Journal:
    """An output file and its resume file.

    Write results to `out`, and then `record` them. What was not recorded is done again.
    """

    #: The bytes of output that are recorded.
    size: int
    out: TextIO

    def __init__(self, path: str, count: int, file: BinaryIO, written: BinaryIO, log: BinaryIO):
        self._file = file
        self._path, self._count, self._written, self._log = path, count, written, log
        self._forget()

    def left(self) -> list[range]:
        """The pairs that remain: those that failed before, and those never reached."""
        return [span for span in (*spans_of(self._failed), range(self._stop, self._count)) if span]

    def record(self, numbers: range, failed: Sequence[int] = (), costs: Costs = ()) -> None:
        self.out.flush()
        self._crc = self._crc_of_next(os.fstat(self._file.fileno()).st_size - self.size)
        self.size = self._written.tell()
        entry = {"pairs": [numbers.start, numbers.stop], "size": self.size, "crc32": self._crc}
        optional = {"failed": failed, "costs": costs}
        self._append(entry | {key: value for key, value in optional.items() if value})

    def begin(self, job: Job, resume: bool, recall: Callable[[int, Costs], object]) -> None:
        self._lock()
        earlier = self._earlier_job()
        if resume and earlier != job and os.path.getsize(self._path):
            raise self._refusal(_difference(earlier, job))
        if resume and earlier == job:
            self._log.truncate(self._read_entries(recall))
            self._check_nothing_follows()
            self._file.truncate(self.size)
            self._written.seek(0, os.SEEK_END)
            return
        if earlier == job:
            self._protect_unfinished()
        self._file.truncate(0)
        self._written.seek(0, os.SEEK_END)
        self._log.truncate(0)
        self._append({_MARK: _VERSION} | job)

    def _forget(self) -> None:
        self.size = self._crc = self._stop = 0
        self._failed: set[int] = set()

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        with suppress(OSError):  # not every file system has locks
            try:
                fcntl.flock(self._log, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"another run is writing {self._path}: wait for it, or choose another path"
                ) from None

    def _earlier_job(self) -> Job | None:
        self._log.seek(0)
        line = self._log.readline(_READ_BYTES)
        opening = f'{{"{_MARK}": '.encode()
        if not line.endswith(b"\n") and opening.startswith(line[: len(opening)]):
            return None
        with suppress(ValueError):
            if line.startswith(opening) and (job := json.loads(line)).pop(_MARK) == _VERSION:
                return dict(job)
        raise InputError(
            f"{self._path}{ENDING} is not a resume file that this hirsch can read: "
            "move it away, or choose another name for the output"
        )

    def _read_entries(self, recall: Callable[[int, Costs], object]) -> int:
        """Takes in each entry whose results are all there. Returns where the last one ends."""
        end, size = self._log.tell(), os.path.getsize(self._path)
        for line in self._log:
            entry = self._parse(line)
            if entry is None or entry["size"] > size:
                break
            if self._crc_of_next(entry["size"] - self.size) != entry["crc32"]:
                raise self._refusal("it has been changed since it was written")
            start, stop = entry["pairs"]
            self.size, self._crc, self._stop = entry["size"], entry["crc32"], max(self._stop, stop)
            if self._failed:
                self._failed.difference_update(range(start, stop))
            self._failed.update(entry.get("failed", ()))
            recall(start, entry.get("costs", ()))
            end += len(line)
        return end

    def _parse(self, line: bytes) -> dict[str, Any] | None:
        """The entry on a line, or None if it is damaged: the run goes on from the one before."""
        with suppress(ValueError, TypeError, KeyError):
            entry: dict[str, Any] = json.loads(line)
            start, stop = entry["pairs"]
            failed, costs = entry.get("failed", []), entry.get("costs")
            numbers = [start, stop, entry["size"], entry["crc32"], *failed]
            if (
                line.endswith(b"\n")
                and all(type(number) is int for number in numbers)
                and 0 <= start <= min(stop, self._stop) <= stop <= self._count
                and all(start <= number < stop for number in failed)
                and (costs is None or len(costs) == stop - start)
            ):
                return entry
        return None

    def _check_nothing_follows(self) -> None:
        if self.size and not self.left():
            self._written.seek(self.size)
            if self._written.readline(_READ_BYTES).endswith(b"\n"):
                raise self._refusal("it is complete, and lines have been added to it")

    def _protect_unfinished(self) -> None:
        """Refuses to overwrite an interrupted run: a forgotten --resume could cost hours."""
        with suppress(InputError):
            self._read_entries(lambda *_: None)
        if 0 < self._stop < self._count:
            raise InputError(
                f"{self._path} is an interrupted run of this job, with {self._stop:,} of "
                f"{self._count:,} pairs done: add --resume to go on, or delete "
                f"{self._path}{ENDING} to start anew"
            )
        self._forget()

    def _crc_of_next(self, size: int) -> int:
        crc = self._crc
        while size > 0 and (piece := self._written.read(min(size, _READ_BYTES))):
            crc = zlib.crc32(piece, crc)
            size -= len(piece)
        return crc

    def _append(self, line: dict[str, Any]) -> None:
        self._log.write(json.dumps(line).encode() + b"\n")
        self._log.flush()

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"cannot resume {self._path}: {cause}. Choose another output, "
            "or leave out --resume to overwrite it"
        )


def _difference(earlier: Job | None, job: Job) -> str:
    if earlier is None:
        return "its resume file is empty"
    differing = [
        name.replace("_", "-") for name in job | earlier if earlier.get(name) != job.get(name)
    ]
    differing = list(dict.fromkeys(name.replace("short-gap", "scoring") for name in differing))
    if "inputs" in differing or differing == ["qualities"]:
        return "it was made from other sequences"
    return f"it was made with other settings ({', '.join(differing)})"
