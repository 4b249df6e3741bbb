// What the bindings hand to the loops. The terms are those of ../interface.py.
// The bindings check every size; the loops trust sizes, but never what a buffer holds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>

namespace hirsch {

using i64 = std::int64_t;
using u64 = std::uint64_t;
using u32 = std::uint32_t;
using u8 = std::uint8_t;

constexpr i64 NO_SCORE = -(i64{1} << 62);
constexpr i64 LONGEST = (i64{1} << 30) - 1;
constexpr i64 MOST_TABLE_LETTERS = 128;
constexpr int MOST_THREADS = 64;
constexpr i64 SEED_LOOKAHEAD = 64, MOST_SEED_STRIDE = 8;

// The longest sequence and the highest cost that few_edits takes.
constexpr int FEW_EDITS_LETTERS = 320, FEW_EDITS_COST = 30;

enum Kind : u32 { MATCH, MISMATCH, DELETION, INSERTION };

struct Array {
    void* data = nullptr;
    i64 size = 0;
    int itemsize = 1;

    template <class T>
    T* as() const { return static_cast<T*>(data); }
    u32 letter(i64 at) const { return itemsize == 1 ? as<u8>()[at] : as<u32>()[at]; }
};

struct Gap {
    i64 open, extend;
};

// A gap costs the cheaper of one or two pieces. The first is the one for long gaps.
struct Gaps {
    Gap piece[2];
    int pieces;

    i64 open() const { return piece[0].open; }
    i64 extend() const { return piece[0].extend; }
    // Linear gaps need no state of their own.
    int states() const { return open() ? pieces : 0; }

    i64 cost(i64 length) const {
        const i64 first = open() + length * extend();
        return !length ? 0 : pieces == 1 ? first : std::min(first, piece[1].open + length * piece[1].extend);
    }

    i64 next_letter(i64 length) const { return cost(length + 1) - cost(length); }

    // How much of a piece's opening is paid for already by a gap of this length.
    i64 saved(int which, i64 length) const { return std::max<i64>(cost(length) - length * piece[which].extend, 0); }

    // The most letters that this cost pays for. Every extension must be above 0.
    i64 longest(i64 cost) const {
        i64 letters = 0;
        for (int k = 0; k < pieces; ++k)
            if (cost > piece[k].open) letters = std::max<i64>(letters, u32(cost - piece[k].open) / u32(piece[k].extend));
        return letters;
    }
};

struct Grid {
    Array x, y;
    bool reverse;
    i64 match, mismatch;
    Gaps gaps;
    Array table;
    i64 table_letters;
    unsigned letter_bits;
    bool plain_bases;

    u32 x_at(i64 i) const { return x.letter(reverse ? x.size - 1 - i : i); }
    u32 y_at(i64 j) const { return y.letter(reverse ? y.size - 1 - j : j); }
};

struct Row {
    i64 i, first, score;
    Array steps, gap_steps[2];
    int states;

    i64 last() const { return first + steps.size - 1; }
};

// Rows top..bottom, diagonals low..high, and no column outside first..last.
struct Block {
    i64 top, bottom, low, high, first, last;

    i64 left(i64 i) const { return std::clamp(i + low, first, last); }
    i64 right(i64 i) const { return std::clamp(i + high, first, last); }
};

enum Ends { FIXED, EDGE, ANYWHERE };

struct Sweep {
    Grid grid;
    Row from;
    Block block;
    Array lanes;  // the working row over the block's columns: its steps, then those of each gap state
    int threads = 1;
    Array trace;
    Ends starts = FIXED, stops = FIXED;
    i64 free_gain = 0;
    i64* best_stops = nullptr;
};

struct Path {
    u32* runs;
    i64 capacity, count;

    // False when the buffer is full.
    bool add(Kind kind, i64 length) {
        if (count > 0 && (runs[count - 1] & 3) == kind) {
            runs[count - 1] += u32(length) << 2;
        } else if (count < capacity) {
            runs[count++] = u32(length) << 2 | kind;
        } else {
            return false;
        }
        return true;
    }

    // The length of the last run, if it is of this kind.
    i64 ends_in(Kind kind) const { return count > 0 && (runs[count - 1] & 3) == kind ? runs[count - 1] >> 2 : 0; }
};

// Where a traceback stands, and its score or cost so far.
struct Place {
    i64 i, j, score;
};

// A row, continued past its ends: it loses `fall` a column leftwards and gains `rise` rightwards.
struct Profile {
    Row row;
    i64 fall, rise, weight;
};

struct Range {
    i64 low, high;
};

struct Peak {
    i64 score, column;
};

struct Wave {
    const u8 *x, *y;
    i64 m, n;
    i64 mismatch;
    Gaps gaps;
    // Fronts only cover what can reach diagonal `target` for at most `bound`.
    i64 target, bound;
    // Slot (cost - first_cost) % slots holds `planes` rows of diagonals low..low+width-1.
    std::int32_t* fronts;
    i64 first_cost, slots, low, width;

    i64 planes() const { return 1 + 2 * gaps.states(); }
    i64 depth() const {
        return std::max({mismatch, gaps.open() + gaps.extend(), gaps.piece[1].open + gaps.piece[1].extend});
    }
};

struct Scores {
    Array x, y;
    i64 match, mismatch;
    Gaps gaps;
    const i64 *table, *x_gaps, *y_gaps;
    i64 table_letters;
};

// Rows top..bottom of x, to be cut into seeds for the diagonals low..high.
struct Seeds {
    const u8 *x, *y;
    i64 m, n, top, bottom, low, high, shortest, pitch, stride;
    const std::int32_t *run_i, *run_j, *run_length;  // the guide's runs of matches
    i64 runs;
    u32* index;  // two tables, each a power of two long, for the samples of the band and the lookahead
    i64 index_size;
    std::int32_t *starts, *ends;
    i64 capacity;
};

// The k-mers of y that begin at `starts`, to be counted in x. The index is a power of two long.
struct SeedCounts {
    const u8 *x, *y;
    i64 m, n, length, group_bits;
    const std::int32_t* starts;
    i64 seeds;
    u32* index;
    i64 index_size;
    u32* counts;
};

// A stretch of pairs scores `rate` for each, less `mismatch` for each unequal one. `gains` receives a
// number for each row and the end, which never falls, and rises by no more than `rate` a row. Over any
// stretch in the band that holds none of the guide's matches, it rises by the score less `gap`, or more.
struct Rivals {
    const u8 *x, *y;
    i64 m, n;
    Range band;
    i64 rate, mismatch, gap;
    const std::int32_t *run_i, *run_j, *run_length;  // the guide's runs of matches: one or more
    i64 runs, most_steps;
    std::int32_t* gains;
};

struct Arena;

// The sequences whose letters a path may skip at one of its ends. A local path may skip both at once.
struct Skips {
    bool x, y;
};

// A scoring in gains and a mode, fixed for many short pairs.
struct ShortRules {
    i64 match, mismatch, reach, free_gain;
    Gaps gaps;
    const std::int32_t* table;
    i64 table_letters;
    Skips at_start, at_end;
    bool local, diagonal_first;

    bool is_global() const { return !(at_start.x || at_start.y || at_end.x || at_end.y); }
};

// `least` is the lowest height worth finding, and `room` the most bytes to take.
struct ShortPair {
    Array x, y;
    i64 least, room;
    Path* path;            // null where the score is enough
    u8* memory = nullptr;  // `room` bytes to work in, if the caller has them already
    Range band{1, 0};      // if it is not empty, the diagonals of every global path that is high enough
};

// The height is NO_SCORE if the pair is too large, and below `least` if no path is that high.
struct ShortResult {
    i64 height = NO_SCORE, x_start = 0, x_end = 0, y_start = 0, y_end = 0, cells = 0;
};

struct Loops {
    const char* name;
    // The score at the left end of the bottom row; NO_SCORE if the trace buffer is too small.
    i64 (*sweep)(const Sweep&);
    bool (*walk)(const Grid&, const Block&, const Array& trace, bool diagonal_first, Place&, Path&);
    Range (*viable)(const Profile& above, const Profile& below, i64 shift, i64 least, i64 steepest,
                    Range within);
    i64 (*meet)(const Row& above, const Row& below, i64 n, const Gaps&, Range& columns);
    Peak (*peak)(const Row&, i64 double_slope);
    // The first cost in from..to whose front reaches `row` on the target diagonal, else -1.
    i64 (*spread)(const Wave&, i64 from, i64 to, i64 row);
    bool (*descend)(const Wave&, i64 stop_cost, bool diagonal_first, Place&, Path&);
    i64 (*replay)(const Scores&, const u32* runs, i64 count);
    i64 (*sample)(const u8* letters, i64 size, u64 below, u64* found, i64 capacity);
    i64 (*find_seeds)(const Seeds&);
    void (*mark_letters)(const u8* letters, i64 size, u8* seen);
    i64 (*count_seeds)(const SeedCounts&);
    ShortResult (*short_matrix)(const ShortRules&, const ShortPair&);
    i64 (*few_edits)(const Wave&, bool diagonal_first, Path&);
    // False if that takes more room or steps than it may.
    bool (*rival_gains)(const Rivals&, Arena);
};

namespace baseline {
extern const Loops loops;
}
namespace avx2 {
extern const Loops loops;
}

// Calls work(context, k, workers) for each k below workers, at once. There may be fewer than asked.
void run_together(int workers, void (*work)(void*, int, int), void* context);
void yield_thread();

}  // namespace hirsch
