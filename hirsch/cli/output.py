"""Where results go: stdout, or a file that appears whole or not at all."""

import errno
import io
import os
import re
import stat
import sys
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO

from hirsch.budget import MIB
from hirsch.errors import InputError

#: What any writer or view takes beyond the alignment itself, compression included.
WRITER_RESERVE = 3 * MIB

_STDIN = 0
_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/[^/]+)/fd/\d+")
_GZIP = (".gz", ".bgz")
_NOT_WRITTEN = {
    ".bam": "write SAM, and pipe it to `samtools view -b`",
    ".cram": "write SAM, and pipe it to `samtools view -C`",
    ".bcf": "write VCF, and pipe it to `bcftools view -Ob`",
    **dict.fromkeys((".bz2", ".xz", ".zst"), "end the name in .gz, or pipe to a compressor"),
}


def add_output(
    parser: ArgumentParser, formats: Iterable[str] = (), default: str = ""
) -> _ArgumentGroup:
    """`-o` and, given formats, `--format`. `default` is what the help says of it."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o", "--output", metavar="OUT", help="write to this file, compressed if it ends in .gz"
    )
    if names := list(formats):
        group.add_argument(
            "--format",
            choices=names,
            metavar="FORMAT",
            help=f"{', '.join(names)}. Default: by the ending of OUT, or else {default}",
        )
    return group


def format_from(args: Namespace, endings: Mapping[str, str], default: str) -> str:
    """`--format`, or else the format that `endings` gives for the ending of `-o`, as ".paf"."""
    name = (args.output or "").lower()
    if name.endswith(_GZIP):
        name = os.path.splitext(name)[0]
    return str(args.format or endings.get(os.path.splitext(name)[1], default))


@contextmanager
def open_output(path: str | None, inputs: Iterable[str | None] = ()) -> Iterator[TextIO]:
    """A text stream to `path`, or to stdout for None or "-".

    Open it before the work, so that a path that cannot be written fails at once. `inputs` are
    the paths that the command reads, which are never overwritten.
    """
    if path is None or path == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace", newline="\n")
        yield sys.stdout
        return
    ending = os.path.splitext(path)[1].lower()
    if ending in _NOT_WRITTEN:
        raise InputError(f"hirsch does not write {ending} files: {_NOT_WRITTEN[ending]}")
    with open_binary_output(path, inputs) as file:
        if ending in _GZIP:
            from hirsch.formats.bgzf import BgzfWriter

            with _as_text(BgzfWriter(file)) as text:
                yield text
        else:
            with _as_text(open(file.fileno(), "wb", closefd=False)) as text:
                yield text


@contextmanager
def open_binary_output(path: str, inputs: Iterable[str | None] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends well."""
    refuse_to_overwrite(path, inputs)
    try:
        with open(path, "ab") if _is_stream(path) else _replacing(path) as file:
            yield file
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.ENOMEM):  # no fault of the path
            raise
        raise InputError(
            f"cannot write {path}: {error.strerror or error}; mend that, or choose another path"
        ) from None


def refuse_to_overwrite(path: str, inputs: Iterable[str | None]) -> None:
    """Compares files, not names, so links and a redirected stdin are noticed too."""
    if not os.path.isfile(path):
        return
    sources: list[str | int] = [*filter(None, inputs), _STDIN]
    for source in sources:
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(source), os.stat(path)):
                break
    else:
        return
    raise InputError(f"{path} is also an input: choose another name for the output")


def _is_stream(path: str) -> bool:
    """A device, a pipe or an open descriptor: to replace one would cut off its reader."""
    is_descriptor = _DESCRIPTOR.fullmatch(os.path.abspath(path)) is not None
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _as_text(file: "BinaryIO | io.BufferedIOBase") -> TextIO:
    return io.TextIOWrapper(file, "utf-8", "backslashreplace", "\n")  # type: ignore[type-var]


@contextmanager
def _replacing(path: str) -> Iterator[BinaryIO]:
    if not os.path.basename(path):
        raise InputError(f"{path!r} is not the name of a file: give one, such as result.paf")
    target = os.path.realpath(path)  # write through a link, not over it
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(target):
                open(target, "ab").close()  # a read-only file is not ours to replace
                with suppress(OSError):  # not every file system has modes
                    os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)
