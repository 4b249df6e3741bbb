"""BGZF, the gzip in blocks that samtools and bcftools can index. Any gzip reader reads it."""

import io
import struct
import zlib
from typing import Any, BinaryIO

#: A block must fit 64 KiB even where its data does not compress.
_BLOCK = 0xFF00
_HEADER = bytes.fromhex("1f8b 0804 00000000 00ff 0600 4243 0200")


class BgzfWriter(io.BufferedIOBase):
    """Closing it ends the stream, and leaves `file` open."""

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

    def close(self) -> None:
        if self.closed:
            return
        super().close()
        if self._waiting:
            self._write_block()
        self._write_block()  # an empty block marks the end

    def _write_block(self) -> None:
        data = self._waiting[:_BLOCK]
        del self._waiting[:_BLOCK]
        body = zlib.compress(data, wbits=-15) + struct.pack("<II", zlib.crc32(data), len(data))
        self._file.write(_HEADER + struct.pack("<H", len(_HEADER) + len(body) + 1) + body)
