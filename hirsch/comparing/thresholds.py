"""The thresholds that several steps of a comparison share. None depends on the input or budget.

A weight is about a number of letters that are alike, and that each genome has only once.
"""

#: A chain that weighs less, or among repeats has fewer letters, is not told from chance.
LIGHTEST = 32

#: A tile of this weight is no stray copy of a repeat, whatever lies around it.
BELIEVED = 500

#: One tile is slight beside another that is this many times as heavy.
SLIGHT = 10

#: Flanks match by chance for a few letters, so the place of a breakpoint has this much play.
PLAY = 20

#: A shorter hole between two runs comes of sampling. A longer one may hold another chain.
SMALLEST_HOLE = 70

#: A hole with more letters, of x and y together, lies between two blocks. Exact alignment takes
#: time with the square of a hole's size. Mobile elements are smaller, and stay inside their block.
LARGEST_HOLE = 20_000
