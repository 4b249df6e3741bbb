"""The manual's examples run and print what it says, and its links lead somewhere."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

import hirsch
from hirsch.cli.main import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]

#: A command, which a backslash may continue, and its output.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def fences(page, language):
    return [each for each in tokens(page) if each.type == "fence" and each.info == language]


def pages(language=None):
    chosen = [page for page in PAGES if language is None or fences(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """A folder with `data/` and `docs/`, where `hirsch` and `python` run the code under test."""
    shutil.copytree(ROOT / "data", tmp_path / "work" / "data")
    (tmp_path / "work" / "docs").symlink_to(ROOT / "docs")
    (tmp_path / "bin").mkdir()
    for name, arguments in (("python", ""), ("hirsch", "-m hirsch")):
        script = tmp_path / "bin" / name
        script.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        script.chmod(0o755)
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(Path(hirsch.__file__).parent.parent))
    monkeypatch.setenv("PYTHONUTF8", "1")
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)


@pages("python")
def test_python_examples(page, workplace):
    runner, names, report = doctest.DocTestRunner(False, False, doctest.ELLIPSIS), {}, []
    for fence in fences(page, "python"):
        test = doctest.DocTestParser().get_doctest(
            fence.content, names, page.name, str(page), fence.map[0] + 1
        )
        assert test.examples, f"line {fence.map[0] + 1}: write the example with >>>"
        runner.run(test, out=report.append, clear_globs=False)
        names = test.globs
    assert not runner.failures, "".join(report)


@pages("console")
def test_console_examples(page, workplace):
    for fence in fences(page, "console"):
        if "$ bcftools" in fence.content and not shutil.which("bcftools"):
            pytest.skip("bcftools is not installed")
        assert fence.content.startswith("$ "), f"line {fence.map[0] + 1}: start with a command"
        for command, expected in COMMAND.findall(fence.content):
            done = subprocess.run(
                ["bash", "-c", command], input="", capture_output=True, encoding="utf-8"
            )
            assert done.returncode == 0, f"$ {command}\n{done.stderr}"
            pattern = ".*".join(map(re.escape, expected.split("...")))
            if not re.fullmatch(pattern, done.stdout, re.DOTALL):
                assert done.stdout == expected, f"$ {command}"


def links(page):
    inline = [child for token in tokens(page) for child in token.children or ()]
    return [url for each in inline if (url := each.attrGet("href") or each.attrGet("src"))]


def headings(page):
    """The anchors that GitHub gives them."""
    texts = [text.content for tag, text in pairwise(tokens(page)) if tag.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in texts}


@pages()
def test_links(page):
    broken = []
    for link in map(urlsplit, links(page)):
        target = page.parent / unquote(link.path) if link.path else page
        if link.scheme:
            continue
        if not target.exists() or (link.fragment and link.fragment not in headings(target)):
            broken.append(link.geturl())
    assert not broken


def test_readme_links_to_every_page():
    linked = {ROOT / urlsplit(link).path for link in links(ROOT / "README.md")}
    assert set(ROOT.glob("docs/*.md")) <= linked


def test_every_command_is_listed():
    table = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8").partition("\n## ")[0]
    assert set(COMMANDS) <= set(re.findall(r"`(\w+)`", table))
