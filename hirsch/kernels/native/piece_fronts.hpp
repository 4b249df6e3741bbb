// Aligns a piece by wavefronts, all of which are kept.
#pragma once

#include "pieces.hpp"

namespace hirsch {
namespace {

// The layout of all fronts up to the bound. It has no memory yet.
Wave wave_of(const PieceRules& rules, const Piece& piece, i64 bound) {
    Wave wave{piece.x, piece.y, piece.m, piece.n, rules.mismatch, rules.gaps, piece.n - piece.m, bound, nullptr, 0, 0, 0, 0};
    const i64 depth = wave.depth();
    wave.first_cost = -depth, wave.slots = bound + depth + 1;
    wave.width = (bound + depth) / rules.gaps.extend() + 6, wave.low = wave.target / 2 - wave.width / 2;
    return wave;
}

// The furthest row of the front of this cost.
i64 furthest_row(const Wave& wave, i64 cost) {
    const std::int32_t* front = wave.fronts + (cost - wave.first_cost) * wave.planes() * wave.width;
    const i64 opened = wave.gaps.longest(cost), slack = (wave.bound - cost) / wave.gaps.extend();
    const i64 low = std::max<i64>(std::max(-opened, wave.target - slack) - wave.low, 0);
    const i64 high = std::min(std::min(opened, wave.target + slack) - wave.low, wave.width - 1);
    std::int32_t row = 1;
    for (i64 at = low; at <= high; ++at) row = std::max(row, front[at]);
    return row;
}

// Lowers the bound to what the progress so far suggests, which leaves out a quarter of the work. A cost
// that is found under any bound is optimal. Returns -1 once the progress suggests that none will be.
i64 spread_hopefully(const Loops& loops, Wave& wave) {
    const i64 edit = std::max(wave.mismatch, wave.gaps.cost(1));
    for (i64 first = wave.first_cost, last = 8 * edit;; first = last + 1, last += std::max(last / 4, 8 * edit)) {
        last = std::min(last, wave.bound);
        const i64 cost = loops.spread(wave, first, last, wave.m);
        if (cost >= 0 || last == wave.bound) return cost;
        // Edits come at random, so allow two standard deviations, of those behind and those ahead.
        const double ahead = std::max(double(wave.m) / furthest_row(wave, last) - 1, 0.0), rest = last * ahead;
        const double doubt = 2 * (__builtin_sqrt(edit * rest * (1 + ahead)) + edit);
        if (last + rest - doubt / 2 > wave.bound) return -1;
        if (last > 8 * edit) wave.bound = i64(std::min<double>(wave.bound, last + rest + doubt));
    }
}

// If it is only `hopeful`, OVER_BOUND proves nothing.
i64 by_fronts(const Loops& loops, const PieceRules& rules, const Piece& piece, i64 bound, bool hopeful, Arena arena, Path& path, i64& cells) {
    Wave wave = wave_of(rules, piece, bound);
    if (bound < rules.gaps.cost(std::abs(wave.target))) return OVER_BOUND;
    if (!(wave.fronts = arena.take<std::int32_t>(wave.slots * wave.width * wave.planes()))) return DECLINED;
    const i64 cost = hopeful ? spread_hopefully(loops, wave) : loops.spread(wave, wave.first_cost, bound, wave.m);
    cells += cost * cost / rules.gaps.extend();
    Place place{wave.m, wave.n, cost};
    return cost < 0 ? OVER_BOUND : loops.descend(wave, -1, rules.diagonal_first, place, path) ? cost : DECLINED;
}

}  // namespace
}  // namespace hirsch
