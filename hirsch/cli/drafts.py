"""Output files that take the place of their paths together, once all of them are whole."""

import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import BinaryIO, NamedTuple

from hirsch.errors import InputError
from hirsch.resources.disk import BlamedFile

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/[^/]+)/fd/\d+")


class _Draft(NamedTuple):
    """A hidden file `name` that is to become `target`. A stream has neither."""

    file: BinaryIO
    name: str = ""
    target: str = ""


@contextmanager
def open_drafts(paths: Sequence[str]) -> Iterator[list[BinaryIO]]:
    """A file for each path. No path changes unless the block ends well and every file is whole."""
    with ExitStack() as stack:
        drafts = {}
        for path in paths:
            with _blaming(path):
                drafts[path] = stack.enter_context(_open(path))
        yield [each.file for each in drafts.values()]
        for path, draft in drafts.items():
            draft.file.flush()
            if draft.name:
                with _blaming(path):
                    os.fsync(draft.file.fileno())
        for path, draft in drafts.items():
            if draft.name:
                with _blaming(path):
                    if sys.platform == "win32":  # which renames no open file
                        draft.file.close()
                    os.replace(draft.name, draft.target)


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.ENOMEM):  # no fault of the path
            raise
        raise InputError(
            f"cannot write {path}: {error.strerror or error}; fix that, or choose another path"
        ) from None


@contextmanager
def _open(path: str) -> Iterator[_Draft]:
    blame = partial(_blaming, path)
    if _is_stream(path):
        with io.BufferedWriter(BlamedFile(path, "a", blame)) as file:
            yield _Draft(file)
        return
    if not os.path.basename(path):
        raise InputError(f"{path!r} is not the name of a file: give one, such as result.paf")
    target = os.path.realpath(path)  # write through a link, not over it
    folder, name = os.path.split(target)
    _remove_abandoned(folder, prefix := f".{name[:56]}.")
    draft = os.path.join(folder, f"{prefix}{os.urandom(4).hex()}.part")
    try:
        with io.BufferedWriter(BlamedFile(draft, "x", blame)) as file:
            _lock(file)
            if os.path.exists(target):
                open(target, "ab").close()  # a read-only file is not ours to replace
                with suppress(OSError):  # not every file system has modes
                    os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield _Draft(file, draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)


def _is_stream(path: str) -> bool:
    """A device, a pipe or an open descriptor: to replace one would cut off its reader."""
    is_descriptor = _DESCRIPTOR.fullmatch(os.path.abspath(path)) is not None
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _remove_abandoned(folder: str, prefix: str) -> None:
    """Removes the drafts of runs that were killed outright. A live run has a lock on its own."""
    pattern = re.compile(re.escape(prefix) + r"[0-9a-f]{8}\.part")
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if pattern.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                with suppress(OSError), open(entry, "r+b") as file:
                    if _lock(file):
                        os.remove(entry)


def _lock(file: BinaryIO) -> bool:
    """Whether the file is now ours until it is closed. Not every file system has locks."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
    return False
