import warnings

import pytest

from hirsch import __version__
from hirsch.cli import distance
from hirsch.cli.main import COMMANDS
from hirsch.kernels import kernel


def test_version_names_the_kernel(hirsch):
    assert hirsch("--version")[:2] == (0, f"hirsch {__version__} ({kernel().name} kernel)\n")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_is_listed_and_has_help(hirsch, name):
    assert f"    {name} " in hirsch("--help").out
    status, out, _ = hirsch(name, "--help")
    assert status == 0
    assert out.startswith(f"usage: hirsch {name} ")


def test_no_command_or_a_wrong_one_is_bad_input(hirsch):
    for args, message in [(), "usage: hirsch"], [("aling",), "invalid choice: 'aling'"]:
        status, out, err = hirsch(*args)
        assert (status, out) == (2, "")
        assert message in err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (MemoryError(), 3, "hirsch: error: the system refused more memory"),
        (OSError(12, "Cannot allocate memory"), 3, "hirsch: error: the system refused more memory"),
        (RuntimeError("can't start new thread"), 3, "lower --memory or --threads"),
        (KeyboardInterrupt(), 130, "hirsch: interrupted\n"),
    ],
)
def test_failures_become_exit_statuses(hirsch, monkeypatch, tmp_path, error, status, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(distance, "distance", fail)
    outcome = hirsch("distance", "--text", "A", "C", "-o", "out")
    assert outcome.status == status
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_plain_line(hirsch, monkeypatch):
    monkeypatch.setattr(distance, "run", lambda _: warnings.warn("slow", stacklevel=1) or 0)
    assert hirsch("distance") == (0, "", "hirsch: note: slow\n")
