"""Runs the benchmarks: all of them, or one with its own arguments."""

import importlib
import sys

NAMES = ["apes", "genomes", "peers", "presets", "short", "everyday", "limits", "modes"]
NAMES += ["divergence", "assignments", "search", "compare", "next_steps", "batch", "reading"]
NAMES += ["outputs"]


def main(name=None, *arguments):
    modules = {each: importlib.import_module(f"tests.bench.{each}") for each in NAMES}
    if name is not None and name not in NAMES:
        print("usage: python -m tests.bench [NAME [ARGUMENT ...]]\n")
        for each, module in modules.items():
            print(f"  {each:12} {module.__doc__.splitlines()[0]}")
        return
    for each in [name] if name else NAMES:
        print(f"\n## {each}\n", flush=True)
        modules[each].main(*[list(arguments)] * bool(arguments))


if __name__ == "__main__":
    main(*sys.argv[1:])
