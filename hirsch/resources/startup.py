"""What the `hirsch` command must settle before NumPy loads, so the package imports this first.

Programs that use the library are left alone.
"""

import gc
import os
import signal
import sys


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module, so only its own arguments say
        program = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    return os.path.basename(program) in ("hirsch", "hirsch.exe")


if _is_the_command():
    # OpenBLAS would start a thread for each CPU. Each spins for a while and maps tens of
    # megabytes, and hirsch never gives one work.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Until `main` takes it over, Ctrl-C just ends the process, with no traceback of the imports.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Imports make many objects and no garbage, so collecting waits for `imports_are_done`.
    gc.disable()


def imports_are_done() -> None:
    """Lets the command collect garbage again, and never look through what it has imported."""
    if _is_the_command():
        gc.freeze()
        gc.enable()
