"""gzip, bzip2, xz and zstd, recognised by content and unpacked a block at a time.

The standard library's file objects are not used, as they hide how much memory they take, and
`bz2` and `lzma` take a damaged second member for the end of the file.
"""

import re
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from hirsch.errors import InputError
from hirsch.reading.memory import ReadingMemory
from hirsch.resources.budget import GIB, KIB, MIB

BLOCK = 64 * KIB

#: Enough to hold the header of any member.
_HEADER = 2 * KIB

_ZSTD = b"\x28\xb5\x2f\xfd"
_SINGLE_SEGMENT = 0x20


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _Member(NamedTuple):
    """One compressed stream. It takes `fixed` bytes, and fills a `window` with its output."""

    decompressor: _Decompressor
    error: type[Exception]
    fixed: int = 0
    window: int = 0


def _gzip(header: bytes) -> _Member:
    import zlib

    return _Member(zlib.decompressobj(wbits=31), zlib.error)


def _bzip2(header: bytes) -> _Member:
    import bz2

    return _Member(bz2.BZ2Decompressor(), OSError, fixed=int(header[3:4]) * 400_000 + MIB)


def _xz(header: bytes) -> _Member:
    import lzma

    # The first block's header ends with the LZMA2 filter, its dictionary size, padding and a CRC.
    block = header[12 : 12 + 4 * int.from_bytes(header[12:13])]
    found = re.search(rb"\x21\x01([\0-\x28])\0*\Z", block)
    bits = found[1][0] if found else 0
    window = (2 | bits & 1) << (bits // 2 + 11)
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=window + MIB)
    return _Member(decompressor, lzma.LZMAError, MIB, window)


def _zstd(header: bytes) -> _Member:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    decompressor = zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})
    return _Member(decompressor, zstd.ZstdError, 2 * MIB, min(_zstd_window(header), 2 * GIB))


def _zstd_window(header: bytes) -> int:
    """The bytes of the window that a zstd frame's header asks for.

    RFC 8878, section 3.1.1.1. A single segment's window is its whole content.
    """
    if len(header) < 6 or not header.startswith(_ZSTD):  # cut off, or a skippable frame
        return 0
    flags = header[4]
    if not flags & _SINGLE_SEGMENT:
        return (8 + (header[5] & 7)) << (7 + (header[5] >> 3))
    start, width = 5 + (0, 1, 2, 4)[flags & 3], 1 << (flags >> 6)
    return int.from_bytes(header[start : start + width], "little") + (256 if width == 2 else 0)


_FORMATS: dict[bytes, Callable[[bytes], _Member]] = {
    rb"\x1f\x8b": _gzip,
    rb"BZh[1-9][1\x17]": _bzip2,
    rb"\xfd7zXZ": _xz,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _zstd,
}


def _member_at(header: bytes) -> _Member | None:
    for magic, start in _FORMATS.items():
        if re.match(magic, header):
            return start(header)
    return None


def topped_up(data: bytes, blocks: Iterator[bytes], size: int) -> bytes:
    """`data` and what follows it, to at least `size` bytes if there are so many."""
    while len(data) < size and (block := next(blocks, b"")):
        data += block
    return data


def unpacked(blocks: Iterator[bytes], name: str, memory: ReadingMemory) -> Iterator[bytes]:
    """The content of every member in turn or, if they are not compressed, the blocks themselves."""
    data = topped_up(b"", blocks, _HEADER)
    if (member := _member_at(data)) is None:
        if data:
            yield data
        yield from blocks
        return
    while member is not None:
        is_bgzip = data.startswith(b"\x1f\x8b\x08\x04") and data[12:14] == b"BC"
        size = 0
        for block in _content(member, data, blocks, name):
            size += len(block)
            memory.unpack(member.fixed, member.window, size + BLOCK, name)
            yield block
        data = member.decompressor.unused_data.lstrip(b"\0")  # members may be padded
        while not data and (block := next(blocks, b"")):
            data = block.lstrip(b"\0")
        data = topped_up(data, blocks, _HEADER)
        member = _member_at(data)
    if data:
        raise _damaged(name, "other bytes follow the compressed ones")
    if is_bgzip and size:  # bgzip ends with an empty member, so that a cut between two shows
        raise _cut_off(name)


def _content(member: _Member, data: bytes, blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    decompressor = member.decompressor
    while True:
        try:
            block = decompressor.decompress(data, BLOCK)
        except member.error as error:
            raise _damaged(name, str(error)) from None
        if block:
            yield block
        if decompressor.eof:
            return
        data = getattr(decompressor, "unconsumed_tail", b"")  # zlib alone hands input back
        if not block and not data and not (data := next(blocks, b"")):
            raise _cut_off(name)


def _damaged(name: str, reason: str) -> InputError:
    return InputError(f"{name} is damaged ({reason}): fetch or compress it again")


def _cut_off(name: str) -> InputError:
    return InputError(f"{name} is cut off before its compressed data end: fetch or copy it again")
