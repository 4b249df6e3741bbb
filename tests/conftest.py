import os
import signal
from pathlib import Path

import pytest

from hirsch import pairwise
from hirsch.engine import short
from hirsch.kernels.interface import decline

# Containers often set this. Each process that a test starts would then compile hirsch anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def folder_named_by(variable, holds):
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to the folder that holds {holds}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def shared_data():
    return folder_named_by("HIRSCH_TEST_DATA", "the reference inputs and answers")


@pytest.fixture(scope="session")
def genomes():
    return folder_named_by("HIRSCH_GENOMES", "the examples of Debian's ragout-examples")


@pytest.fixture
def engine_only(monkeypatch):
    """Turns off the short path, which otherwise takes a short pair whatever the budget."""
    monkeypatch.setattr(short, "aligner", lambda *_: decline)
    monkeypatch.setattr(pairwise, "_latest", [pairwise._UNPREPARED] * 2)


@pytest.fixture(params=["short path", "engine"])
def both_paths(request):
    if request.param == "engine":
        request.getfixturevalue("engine_only")


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_works():
    """A shell starts a background job with SIGINT ignored, and its children would inherit that."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
