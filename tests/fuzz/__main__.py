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

DEFAULTS = ["-max_total_time=120", "-max_len=2048", "-len_control=0", "-timeout=10"]

#: The fuzzer cannot see into regular expressions, so it is told what they look for.
WORDS = [
    *(f"\n{word}" for word in (">", "@", "+\n", ";", "#", "//", "ORIGIN", "SQ ", "VERSION A.1")),
    *("\r\n", "\ufeff", "\xa0", "\u0301", "\u1161", "\u2028", "\u2212", "\1", " 4 bp", "; SV 1;"),
    *("nan", "inf", "1e308", "1e-320", "9" * 20, "\tsg:i:", "\tsc:f:", "\txc:Z:", "0=", ":1-"),
]


def escaped(word):
    return "".join(f"\\x{byte:02x}" for byte in word.encode())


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
        words = Path(folder, "words")
        words.write_text("".join(f'"{escaped(word)}"\n' for word in WORDS))
        arguments = [program, *DEFAULTS, f"-dict={words}", *options]
        atheris.Setup(arguments, lambda data: check(data, path))
        atheris.Fuzz()


main()
