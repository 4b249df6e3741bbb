"""BGZF, the gzip in blocks that samtools and bcftools can index. Any gzip reader reads it."""

import io
import struct
import zlib
from typing import Any, BinaryIO

#: A block must fit 64 KiB even where its data does not compress.
_BLOCK = 0xFF00
_HEADER = bytes.fromhex("1f8b 0804 00000000 00ff 0600 4243 0200")

#: The empty block by which samtools knows that a file is whole.
END = _HEADER + bytes.fromhex("1b00 0300 00000000 00000000")


class BgzfWriter(io.BufferedIOBase):
    """Compresses into BGZF, the gzip in blocks that samtools can index.

    Closing it leaves `file` open, and the stream cut off: see `END`.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._waiting = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        self._waiting += data
        while len(self._waiting) >= _BLOCK:
            self._write_block()
        return len(data)

    def flush(self) -> None:
        """Ends the block, so that all which was written can be read back."""
        if self._waiting:
            self._write_block()
        self._file.flush()

    def _write_block(self) -> None:
        data = self._waiting[:_BLOCK]
        del self._waiting[:_BLOCK]
        body = zlib.compress(data, wbits=-15) + struct.pack("<II", zlib.crc32(data), len(data))
        self._file.write(_HEADER + struct.pack("<H", len(_HEADER) + len(body) + 1) + body)
