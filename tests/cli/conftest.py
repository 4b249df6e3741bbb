import io
import sys
from typing import NamedTuple

import pytest

from hirsch.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def hirsch(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*args, stdin=""):
        (piped := tmp_path.with_name(f"{tmp_path.name}.stdin")).write_bytes(stdin.encode())
        with piped.open("rb") as file:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(file))
            try:
                status = main([str(arg) for arg in args])
            except SystemExit as stop:
                status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
