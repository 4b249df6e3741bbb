"""The NumPy kernel: the readable twin of the compiled one, and its stand-in where there is none."""

from hirsch.kernels.interface import ShortAligner, ShortRules, decline
from hirsch.kernels.twin import cuts, letters, rows, sweeps, wavefronts
from hirsch.kernels.twin.anchors import NumpyAnchorLoops


class NumpyKernel(NumpyAnchorLoops):
    name = "numpy"
    sweep = staticmethod(sweeps.sweep)
    walk = staticmethod(sweeps.walk)
    viable = staticmethod(rows.viable)
    meet = staticmethod(rows.meet)
    peak = staticmethod(rows.peak)
    spread = staticmethod(wavefronts.spread)
    descend = staticmethod(wavefronts.descend)
    short_pieces = staticmethod(wavefronts.short_pieces)
    cut_piece = staticmethod(cuts.cut_piece)
    replay = staticmethod(letters.replay)
    sample = staticmethod(letters.sample)
    find_seeds = staticmethod(letters.find_seeds)
    mark_letters = staticmethod(letters.mark_letters)
    count_seeds = staticmethod(letters.count_seeds)

    @staticmethod
    def short_aligner(_: ShortRules) -> ShortAligner:
        """Declines every pair: the short path only saves calls, which are not what is slow here."""
        return decline
