// Aligns a short, similar pair by wavefronts, from start to finish.
#pragma once

#include <cmath>

#include "loops.hpp"

namespace hirsch {

// The furthest row of the front of this cost.
inline i64 furthest_row(const Wave& wave, i64 cost) {
    const std::int32_t* front = wave.fronts + (cost - wave.first_cost) * wave.planes() * wave.width;
    const i64 opened = wave.gaps.longest(cost), slack = (wave.bound - cost) / wave.gaps.extend();
    const i64 low = std::max<i64>(std::max(-opened, wave.target - slack) - wave.low, 0);
    const i64 high = std::min(std::min(opened, wave.target + slack) - wave.low, wave.width - 1);
    std::int32_t row = 1;
    for (i64 at = low; at <= high; ++at) row = std::max(row, front[at]);
    return row;
}

// Lowers the bound to what the progress so far suggests, which leaves out a quarter of the work.
// A cost that is found under any bound is optimal. Returns -1 if none is or, if it may give up, once
// the progress suggests that none will be.
inline i64 spread_hopefully(const Loops& loops, Wave& wave, bool may_give_up) {
    const i64 edit = std::max(wave.mismatch, wave.gaps.cost(1));
    for (i64 first = wave.first_cost, last = 16 * edit;; first = last + 1, last += std::max(last / 4, 8 * edit)) {
        last = std::min(last, wave.bound);
        const i64 cost = loops.spread(wave, first, last, wave.m);
        if (cost >= 0 || last == wave.bound) return cost;
        // Edits come at random, so allow two standard deviations, of those behind and those ahead.
        const double ahead = std::max(double(wave.m) / furthest_row(wave, last) - 1, 0.0), rest = last * ahead;
        const double doubt = 2 * (std::sqrt(edit * rest * (1 + ahead)) + edit);
        if (may_give_up && last + rest - doubt > wave.bound) return -1;
        wave.bound = i64(std::min<double>(wave.bound, last + rest + doubt));
    }
}

constexpr i64 UNKNOWN_COST = -NO_SCORE, DECLINED = -1, OVER_BOUND = -2;

// The highest cost whose fronts fit `room` words, and are worth their time.
inline i64 highest_cost(const Wave& wave, i64 room) {
    const i64 cells = std::min(room / wave.planes(), 20'000 + 50 * (wave.m + wave.n)), gap = wave.gaps.extend();
    return i64(std::sqrt(double(cells * gap))) - 2 * wave.depth() - 4 * gap;
}

// Spreads the fronts of a pair that costs `bound` or less in `room` words, and adds its path.
// Returns the cost, or DECLINED if the bound is above `highest` or too high for that room, or OVER_BOUND.
inline i64 align_by_fronts(const Loops& loops, Wave wave, i64 bound, i64 highest, i64 room, bool diagonal_first, Path& path,
                           bool may_give_up = false) {
    const i64 depth = wave.depth(), gap = wave.gaps.extend();
    wave.bound = bound == UNKNOWN_COST ? highest : bound;
    wave.target = wave.n - wave.m;
    if (wave.bound > std::max<i64>(highest, 0) || wave.bound < gap * std::abs(wave.target)) return DECLINED;
    wave.first_cost = -depth, wave.slots = wave.bound + depth + 1;
    wave.width = (wave.bound + depth) / gap + 4, wave.low = wave.target / 2 - wave.width / 2 - 1;
    wave.width += 2;
    if (wave.slots * wave.width * wave.planes() > room) return DECLINED;

    i64 cost = bound == UNKNOWN_COST ? spread_hopefully(loops, wave, may_give_up) : loops.spread(wave, -depth, bound, wave.m);
    if (cost < 0 && bound == UNKNOWN_COST && wave.bound < highest) {
        wave.bound = highest;
        cost = loops.spread(wave, -depth, highest, wave.m);
    }
    Place place{wave.m, wave.n, cost};
    return cost < 0 ? OVER_BOUND : loops.descend(wave, -1, diagonal_first, place, path) ? cost : DECLINED;
}

}  // namespace hirsch
