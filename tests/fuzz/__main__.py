"""Runs one file reader under a coverage-guided fuzzer. Needs `pip install atheris`.

    python -m tests.fuzz READER [libFuzzer's options, such as -max_total_time=600]

An input that fails is saved in the current folder. Give its path after READER to replay it.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hirsch"]):
    from tests.fuzz.targets import TARGETS

DEFAULTS = ["-max_total_time=120", "-max_len=2048", "-timeout=10"]


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"{__doc__}\nREADER is one of: {', '.join(TARGETS)}")
    program, reader, *options = sys.argv
    check, seeds = TARGETS[reader]
    with tempfile.TemporaryDirectory() as folder:
        corpus, path = Path(folder, "corpus"), Path(folder, "input")
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed.encode() if isinstance(seed, str) else seed)
        if all(option.startswith("-") for option in options):
            options.append(str(corpus))
        atheris.Setup([program, *DEFAULTS, *options], lambda data: check(data, path))
        atheris.Fuzz()


main()
