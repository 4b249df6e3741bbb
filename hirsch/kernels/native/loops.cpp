// The inner loops, compiled once for each instruction set.
#include "letters.hpp"
#include "rows.hpp"
#include "walk.hpp"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "letters are compared a word at a time");

namespace hirsch {

const Loops HIRSCH_LOOPS = {
    VECTOR_BYTES == 32 ? "avx2" : "baseline",
    sweep, walk, viable, meet, peak, spread, descend, replay, sample, find_seeds, mark_letters,
};

}  // namespace hirsch
