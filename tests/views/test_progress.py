import io
import sys

from hirsch.views import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def drawn(monkeypatch, reports):
    """What reaches a terminal, given the time and the fraction of each report."""
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "monotonic", iter([0, *reports]).__next__)
    with progress.progress_bar("Aligning") as report:
        for fraction in reports.values():
            report(fraction)
    return terminal.getvalue()


def test_there_is_no_bar_off_a_terminal(capsys):
    with progress.progress_bar("Aligning") as report:
        assert report is None
    assert capsys.readouterr() == ("", "")


def test_quick_work_draws_nothing(monkeypatch):
    assert drawn(monkeypatch, {0.1: 0.5, 0.2: 1}) == ""


def test_long_work_shows_the_time_left_and_gives_the_cursor_back(monkeypatch):
    text = drawn(monkeypatch, {1: 0.001, 20: 0.25})
    assert "0:01 gone, -:-- left" in text
    assert "0:20 gone, 1:00 left" in text
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l")
