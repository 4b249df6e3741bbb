// The inner loops other than the sweep, and the table of them all for one instruction set.
#include "few_edits.hpp"
#include "letters.hpp"
#include "rivals.hpp"
#include "rows.hpp"
#include "seed_counts.hpp"
#include "seeds.hpp"
#include "short_matrix.hpp"
#include "walk.hpp"
#include "wavefront.hpp"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "letters are compared a word at a time");

namespace hirsch::HIRSCH_ISA {

i64 sweep_bytes(const Sweep&), sweep_wide_lanes(const Sweep&);

static i64 sweep(const Sweep& job) { return job.lanes.itemsize == 1 ? sweep_bytes(job) : sweep_wide_lanes(job); }

const Loops loops = {
    VECTOR_BYTES == 32 ? "avx2" : "baseline",
    sweep, walk, viable, meet, peak, spread, descend, replay, sample, find_seeds, mark_letters, count_seeds, short_matrix, few_edits,
    rival_gains,
};

}  // namespace hirsch::HIRSCH_ISA
