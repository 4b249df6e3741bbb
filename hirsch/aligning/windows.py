"""A short y in a long x: only the windows of x that can hold the optimum are aligned."""

from hirsch.aligning.optimum import Solution, optimum
from hirsch.aligning.options import Options, Resources
from hirsch.aligning.seed_filter import SeedFilter, filter_bytes, tiles
from hirsch.engine.modes import INFIX, LOCAL
from hirsch.errors import contradiction
from hirsch.kernels import kernel
from hirsch.letters.encoding import encode, encoding_bytes
from hirsch.sequence import Record

#: An x this long, and so many times as long as y, is searched for windows first.
_LONG_X, _TIMES_Y = 1 << 15, 8

#: A y up to this long is quickest on the short path, in tiles of x whose scores fit 16 bits.
_SHORT_Y, TILE = 256, 6000


def suits_windows(x: Record, y: Record, options: Options) -> bool:
    return options.mode in (INFIX, LOCAL) and len(x) >= max(_LONG_X, _TIMES_Y * len(y))


def in_windows(x: Record, y: Record, options: Options, resources: Resources) -> Solution | None:
    """The optimum. The likeliest places of y give a score to beat, which rules out most others."""
    if not (seeds := seed_filter(x, y, options, resources)):
        return optimum(x, y, options, resources)
    less = resources.less(filtering_bytes(x, y, options))
    with resources.meter.stage(0.2):
        guesses = seeds.likeliest(len(x) // (64 * len(y) + 10_000) + 1)
        known, least = _best_window(x, guesses, y, options, less)
    windows = seeds.windows(least)
    if len(y) <= _SHORT_Y and kernel().name != "numpy":
        windows = list(tiles(windows, len(y) + seeds.gap_letters(least), TILE))
    elif 2 * sum(map(len, windows)) > len(x):  # or the best of them would be swept twice
        windows = [range(len(x))]
    del seeds
    options = options._replace(least=least)
    if len(windows) > 1:
        with resources.meter.stage(0.8):
            windows = _best_window(x, windows, y, options, less)[0]
    found = in_window(x, windows[0], y, options, resources) if windows else None
    if known and not found:
        raise contradiction("the seeds ruled out a known place of y")
    return found


def in_window(
    x: Record, window: range, y: Record, options: Options, resources: Resources
) -> Solution | None:
    """The optimum within one window, with its place in the whole of x."""
    part = Record(x.name, x.letters[window.start : window.stop])
    found = optimum(part, y, options, resources.less(len(window) * (len(window) < len(x))))
    return found and found.after(window.start)


def filtering_bytes(x: Record, y: Record, options: Options) -> int:
    return encoding_bytes(x, y, options.points) + filter_bytes(len(x), len(y))


def seed_filter(x: Record, y: Record, options: Options, resources: Resources) -> SeedFilter | None:
    """The filter that rules out places of y. None where the letters do not suit one."""
    if not y or tuple in (type(x.letters), type(y.letters)):
        return None
    resources.budget.require(filtering_bytes(x, y, options))
    pair = encode(x, y, options.points)
    return SeedFilter(pair, local=options.mode.local) if pair.x.itemsize == 1 else None


def _best_window(
    x: Record, windows: list[range], y: Record, options: Options, resources: Resources
) -> tuple[list[range], int]:
    """The first window with the best score, if any scores enough, and then that score."""
    best, least, options = [], options.least, options._replace(ties=None)
    for done, window in enumerate(windows):
        with resources.meter.stage(1 / (len(windows) - done)):
            if found := in_window(x, window, y, options, resources):
                best, least = [window], found.score
                options = options._replace(least=least + 1)
    return best, least
