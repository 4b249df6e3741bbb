// The rows of a small matrix, with whole scores in the lanes and a vector along the row.
//
// Gains make the recurrence short. With s the pair's gain and o the cost of opening a gap:
//
//     down[i][j] = max(down[i-1][j], best[i-1][j] - o)
//     t[i][j]    = max(best[i-1][j-1] + s, down[i][j])
//     best[i][j] = max(t[i][j], (the greatest t[i][k] with k <= j) - o)
//
// so a row takes one running maximum. A second gap piece has its own `down` and running maximum,
// which also lose its extension for each letter. Two gaps reach any cell, so every score is raised
// by two openings: 0 is then a lower bound, and stands for the cells outside the band.
#pragma once

#include "vectors.hpp"

namespace hirsch {
namespace {

// Each lane becomes the greatest of itself, the lanes before it and `carry`, none of which is
// negative. `carry` becomes the last lane.
template <class Vector>
ALWAYS_INLINE Vector running_max(Vector v, Vector& carry) {
    using Lane = std::decay_t<decltype(v[0])>;
    using V = Vectors<Lane>;
    using Words = typename V::Words;
    if constexpr (sizeof(Lane) == 2) v = V::max(v, Vector(Words(v) << 16));
    v = V::max(v, Vector(Words(v) << 32));
#ifdef __AVX2__
    // Shuffles stay within halves. `ends` spreads the last lane of each half's first or second word.
    constexpr i64 END = sizeof(Lane) == 2 ? 0x0706070607060706 : 0x0706050407060504, NEXT = 0x0808080808080808;
    const auto ends = [&](i64 low, i64 high) { return Longs(__builtin_ia32_pshufb256(Chars(v), Chars(Longs{low, high, low, high}))); };
    v = V::max(v, Vector(ends(-1, END)));
    const Longs own = ends(END + NEXT, END + NEXT), other = __builtin_ia32_permti256(own, own, 1);
    v = V::max(V::max(v, Vector(other & Longs{0, 0, -1, -1})), carry);
    carry = V::max(V::max(Vector(own), Vector(other)), carry);
#else
    v = V::max(V::max(v, V::all(v[V::LANES / 2 - 1]) & Vector(Words{0, ~u64{0}})), carry);
    carry = V::all(v[V::LANES - 1]);
#endif
    return v;
}

// Every lane moves up by one, and the last lane of `before` enters at the bottom.
template <class Vector, int... I>
ALWAYS_INLINE Vector shift_up(Vector before, Vector v, std::integer_sequence<int, I...>) {
    constexpr int LANES = sizeof...(I);
#if defined(__SSE2__) && !defined(__AVX2__)  // which has no shuffle across two vectors
    return SHUFFLE(before, Vector{}, (I + LANES - 1)...) | SHUFFLE(Vector{}, v, (I + LANES - 1)...);
#else
    return SHUFFLE(before, v, (I + LANES - 1)...);
#endif
}

template <class Vector>
ALWAYS_INLINE bool any_set(Vector mask) {
#ifdef __AVX2__
    return __builtin_ia32_pmovmskb256(Chars(mask));
#else
    return Vectors<u64>::Vector(mask)[0] | Vectors<u64>::Vector(mask)[1];
#endif
}

template <class Vector, int... I>
ALWAYS_INLINE Vector lane_numbers(std::integer_sequence<int, I...>) {
    return Vector{I...};
}

// A cell, and its height: its gain above that of skipping all the letters before it.
struct Stop {
    i64 height, i, j;
};

// The columns of whole vectors that hold the diagonals low..high. Column 0 is lane 0.
template <i64 LANES>
struct VectorBand {
    i64 low, high, n;

    i64 first(i64 i) const { return std::max<i64>(i + low, 0) & -LANES; }
    i64 stop(i64 i) const { return (std::min(i + high, n) & -LANES) + LANES; }
    i64 widest() const { return std::min((high - low + 2 * LANES - 1) & -LANES, (n & -LANES) + LANES); }
};

// One sweep from a corner. The rows are worked on in place, and copied to `kept` if that is set.
template <class Lane>
struct RowSweep {
    i64 m, rows;
    VectorBand<Vectors<Lane>::LANES> band;
    const Lane *x, *y;            // from row and column 1 on
    const Lane* const* profiles;  // with a table, each letter's gains along y
    Lane *best, *down, *second_down, *highest_row, *kept;
    bool x_starts;  // whether a path may start anywhere in column 0
    Skips stops;
    i64 enough;  // a stop that is this high ends the sweep
};

enum Flag { NO, YES, ANY };

// Returns the first highest stop. `best` holds row 0. A flag that is ANY is looked up as it runs.
template <class Lane, Flag TABLE, Flag LOCAL, Flag SECOND>
NO_INLINE Stop rows_for(const ShortRules rules, const RowSweep<Lane> s, i64& cells) {
    using V = Vectors<Lane>;
    using Vector = typename V::Vector;
    constexpr typename V::Indexes lanes;
    const bool has_table = TABLE == ANY ? bool(rules.table) : TABLE == YES;
    const bool is_local = LOCAL == ANY ? rules.local : LOCAL == YES;
    const bool has_second = SECOND == ANY ? rules.gaps.pieces == 2 : SECOND == YES;
    const i64 n = s.band.n, bias = 2 * rules.gaps.open(), free = rules.free_gain, stride = s.band.widest();
    const Vector open = V::all(Lane(rules.gaps.open())), slope = V::all(Lane(free * V::LANES));
    const Vector unequal = V::all(Lane(rules.mismatch)), bonus = V::all(Lane(rules.match - rules.mismatch));
    const Vector second_open = V::all(Lane(rules.gaps.piece[1].open)), extend = V::all(Lane(rules.gaps.piece[1].extend));
    const Vector ramp = lane_numbers<Vector>(lanes) * extend, skipped = lane_numbers<Vector>(lanes) * Lane(free);
    const auto height = [&](const Lane* row, i64 i, i64 j) { return row[j] - bias - free * (i + j); };

    Stop found{is_local ? 0 : NO_SCORE, 0, 0};
    i64 i = 0, first = 0, stop = s.band.stop(0), computed = 0;
    while (i < s.rows) {
        if (!is_local && s.stops.x && stop > n && height(s.best, i, n) > found.height) found = {height(s.best, i, n), i, n};
        if (found.height >= s.enough) break;
        const i64 first_above = first;
        ++i, first = s.band.first(i), stop = s.band.stop(i), computed += stop - first;
        const Lane* const gains = has_table ? s.profiles[s.x[i]] : nullptr;
        Lane* const out = s.kept ? s.kept + i * stride - first : s.best;
        const i64 floor = bias + free * (i + first);
        // A start in column 0 comes in as if it were a pair.
        Lane diagonal = Lane((s.x_starts ? floor : 0) - (has_table ? 0 : rules.mismatch));
        if (first) diagonal = first > first_above ? s.best[first - 1] : 0;
        const Vector letter = V::all(s.x[i]);
        Vector before = V::all(diagonal), carry{}, second_carry{}, highest{}, start = skipped + Lane(floor);
        for (i64 j = first; j < stop; j += V::LANES) {
            const Vector above = V::load(s.best + j), deleted = V::max(V::load(s.down + j), above - open);
            const Vector gain = has_table ? V::load(gains + j) : unequal + (bonus & (V::load(s.y + j) == letter));
            Vector t = V::max(shift_up(before, above, lanes) + gain, deleted);
            before = above;
            V::store(s.down + j, deleted);
            if (is_local) t = V::max(t, start), highest = V::max(highest, t - start), start += slope;
            if (has_second) {
                const Vector also_deleted = V::max(V::load(s.second_down + j), above - second_open) - extend;
                V::store(s.second_down + j, also_deleted);
                t = V::max(t, also_deleted);
                t = V::max(t, running_max(t + ramp, second_carry) - ramp - second_open);
                second_carry -= extend * V::LANES;
            }
            t = V::max(t, running_max(t, carry) - open);
            V::store(s.best + j, t);
            V::store(out + j, t);
        }
        if (is_local && any_set(highest > Lane(found.height))) {
            running_max(highest, carry = Vector{});
            found = {carry[0], i, first};
            for (i64 j = first; j < stop; j += V::LANES) V::store(s.highest_row + j, V::load(s.best + j));
        }
    }
    cells += computed;
    if (is_local) {
        while (found.i && found.j < n && height(s.highest_row, found.i, found.j) != found.height) ++found.j;
        return found;
    }
    const i64 first_stop = i == s.m && s.stops.y ? first : i == s.m || s.stops.x ? n : n + 1;
    for (i64 j = first_stop; j < std::min(stop, n + 1); ++j)
        if (__builtin_expect(height(s.best, i, j) > found.height, false)) found = {height(s.best, i, j), i, j};
    return found;
}

// The common cases have a loop of their own. The rest share one, which keeps the build short.
template <class Lane>
Stop sweep_rows(const ShortRules& rules, const RowSweep<Lane>& sweep, i64& cells) {
    if constexpr (sizeof(Lane) == 2) {
        if (rules.gaps.pieces == 1 && rules.table)
            return (rules.local ? rows_for<Lane, YES, YES, NO> : rows_for<Lane, YES, NO, NO>)(rules, sweep, cells);
        if (rules.gaps.pieces == 1)
            return (rules.local ? rows_for<Lane, NO, YES, NO> : rows_for<Lane, NO, NO, NO>)(rules, sweep, cells);
        if (!IS_FALLBACK && !rules.table && !rules.local) return rows_for<Lane, NO, NO, YES>(rules, sweep, cells);
    }
    return rows_for<Lane, ANY, ANY, ANY>(rules, sweep, cells);
}

}  // namespace
}  // namespace hirsch
