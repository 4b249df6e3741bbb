import itertools

import pytest


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes to a new file, whose name tells nothing of its format."""
    numbers = itertools.count(1)

    def write(content):
        path = tmp_path / f"input{next(numbers)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return write
