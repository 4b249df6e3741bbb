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

enum Kind : u32 { MATCH, MISMATCH, DELETION, INSERTION };

struct Array {
    void* data = nullptr;
    i64 size = 0;
    int itemsize = 1;

    template <class T>
    T* as() const { return static_cast<T*>(data); }
    u32 letter(i64 at) const { return itemsize == 1 ? as<u8>()[at] : as<u32>()[at]; }
};

struct Grid {
    Array x, y;
    bool reverse;
    i64 match, mismatch, gap_open;
    Array table;
    i64 table_letters;
    unsigned letter_bits;

    u32 x_at(i64 i) const { return x.letter(reverse ? x.size - 1 - i : i); }
    u32 y_at(i64 j) const { return y.letter(reverse ? y.size - 1 - j : j); }
};

struct Row {
    i64 i, first, score;
    Array steps, gap_steps;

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
    Array steps, gap_steps;  // the working row, over the block's columns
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
};

// Where a traceback stands, the kind of column that it came by, and its score or cost so far.
struct Place {
    i64 i, j;
    Kind came_by;
    i64 score;
};

// A row, continued past its ends: it loses `fall` a column leftwards and gains `rise` rightwards.
struct Profile {
    Row row;
    i64 fall, rise;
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
    i64 mismatch, gap_open, gap;
    // Fronts only cover what can reach diagonal `target` for at most `bound`.
    i64 target, bound;
    // Slot (cost - first_cost) % slots holds `planes` rows of diagonals low..low+width-1.
    std::int32_t* fronts;
    i64 first_cost, slots, low, width;

    i64 planes() const { return gap_open ? 3 : 1; }
    i64 depth() const { return std::max(mismatch, gap_open + gap); }
};

struct Scores {
    Array x, y;
    i64 match, mismatch, gap, gap_open;
    const i64 *table, *x_gaps, *y_gaps;
    i64 table_letters;
};

// Words of x, and the first and last diagonal in low..high on which each occurs in y.
struct Seeds {
    const u8 *x, *y;
    i64 m, n, length, low, high;
    const i64* starts;
    i64 count;
    i64 *first_hits, *last_hits;
    u32* buckets;
    int bucket_bits;
};

struct Loops {
    const char* name;
    // The score at the left end of the bottom row; NO_SCORE if the trace buffer is too small.
    i64 (*sweep)(const Sweep&);
    bool (*walk)(const Grid&, const Block&, const Array& trace, bool diagonal_first, Place&, Path&);
    Range (*viable)(const Profile& above, const Profile& below, i64 shift, i64 least, i64 steepest,
                    Range within);
    i64 (*meet)(const Row& above, const Row& below, i64 n, i64 gap_open);
    Peak (*peak)(const Row&, i64 double_slope);
    // The first cost in from..to whose front reaches `row` on the target diagonal, else -1.
    i64 (*spread)(const Wave&, i64 from, i64 to, i64 row);
    bool (*descend)(const Wave&, i64 stop_cost, bool diagonal_first, Place&, Path&);
    i64 (*replay)(const Scores&, const u32* runs, i64 count);
    i64 (*sample)(const u8* letters, i64 size, u64 below, u64* found, i64 capacity);
    void (*find_seeds)(const Seeds&);
    void (*mark_letters)(const u8* letters, i64 size, u8* seen);
};

extern const Loops baseline_loops, avx2_loops;

// Calls work(context, k, workers) for each k below workers, at once. There may be fewer than asked.
void run_together(int workers, void (*work)(void*, int, int), void* context);
void yield_thread();

}  // namespace hirsch
