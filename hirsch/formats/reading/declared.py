"""The size that an xz or zstd file declares, for when unpacking it would break the budget."""

import os
import re
from typing import BinaryIO

from hirsch.budget import MIB
from hirsch.formats.reading.compression import zstd_content_size
from hirsch.formats.reading.source import STDIN, Source


def declared_size(source: Source) -> int | None:
    """The bytes in the file once unpacked, if it says. Of several members, only one is counted."""
    if source == STDIN or not os.path.isfile(source):
        return None
    with open(source, "rb") as file:
        header = file.read(32)
        return _xz_size(file) if header.startswith(b"\xfd7zXZ") else zstd_content_size(header)


def _xz_size(file: BinaryIO) -> int | None:
    """The footer locates the index: a mark, a count, then each block's packed and full size."""
    footer_at = file.seek(-12, os.SEEK_END)
    footer = file.read(12)
    index_size = 4 * (int.from_bytes(footer[4:8], "little") + 1)
    if not footer.endswith(b"YZ") or index_size > min(footer_at, MIB):
        return None
    file.seek(footer_at - index_size)
    numbers: list[bytes] = re.findall(rb"[\x80-\xff]{0,8}[\0-\x7f]", file.read(index_size)[:-4])
    return sum((byte & 127) << 7 * i for size in numbers[3::2] for i, byte in enumerate(size))
