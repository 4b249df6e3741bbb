// A short pair from start to finish in one call, since each call from Python costs as much as the work.
#pragma once

#include <cmath>

#include "loops.hpp"

namespace hirsch {

// The furthest row of the front of this cost.
inline i64 furthest_row(const Wave& wave, i64 cost) {
    const std::int32_t* front = wave.fronts + (cost - wave.first_cost) * wave.planes() * wave.width;
    const i64 opened = (cost - wave.gap_open) / wave.gap, slack = (wave.bound - cost) / wave.gap;
    const i64 low = std::max<i64>(std::max(-opened, wave.target - slack) - wave.low, 0);
    const i64 high = std::min(std::min(opened, wave.target + slack) - wave.low, wave.width - 1);
    std::int32_t row = 1;
    for (i64 at = low; at <= high; ++at) row = std::max(row, front[at]);
    return row;
}

// Lowers the bound to what the progress so far suggests, which leaves out a quarter of the work.
// A cost that is found under any bound is optimal. Returns -1 if none is.
inline i64 spread_hopefully(const Loops& loops, Wave& wave) {
    const i64 edit = wave.depth();
    for (i64 first = wave.first_cost, last = 16 * edit;; first = last + 1, last += std::max(last / 4, 8 * edit)) {
        last = std::min(last, wave.bound);
        const i64 cost = loops.spread(wave, first, last, wave.m);
        if (cost >= 0 || last == wave.bound) return cost;
        // Edits come at random, so allow two standard deviations, of those behind and those ahead.
        const double ahead = std::max(double(wave.m) / furthest_row(wave, last) - 1, 0.0), rest = last * ahead;
        const double doubt = 2 * (std::sqrt(edit * rest * (1 + ahead)) + edit);
        wave.bound = i64(std::min<double>(wave.bound, last + rest + doubt));
    }
}

// Lays out the folded letters, the path and the fronts in `scratch`, then spreads, descends and
// replays. Returns the cost, or -1 if it is too high for the scratch or for wavefronts to pay.
inline i64 align_short(const Loops& loops, Wave wave, bool fold, bool diagonal_first, const Array& scratch,
                       Path& path) {
    const i64 m = wave.m, n = wave.n, depth = wave.depth();
    const i64 letter_words = (m + n + 3) / 4, room = scratch.size - letter_words - (m + n);
    if (room <= 0) return -1;
    u8 *x = scratch.as<u8>(), *y = x + m, all = 0;
    const auto copy = [&](const u8* __restrict from, i64 size, u8* __restrict to) {
        const u8 shift = fold ? 'a' - 'A' : 0;
        u8 seen = 0;
        for (i64 k = 0; k < size; ++k) seen |= from[k], to[k] = from[k] - (u8(from[k] - 'a') < 26 ? shift : 0);
        all |= seen;
    };
    copy(wave.x, m, x);
    copy(wave.y, n, y);
    if (all > 127) return -1;
    wave.x = x, wave.y = y;
    path = {scratch.as<u32>() + letter_words, m + n, 0};

    const i64 cells = std::min(room / wave.planes(), 20'000 + 50 * (m + n));
    wave.bound = i64(std::sqrt(double(cells * wave.gap))) - 2 * depth - 4 * wave.gap;
    wave.target = n - m;
    if (wave.bound < wave.gap * std::abs(wave.target)) return -1;
    wave.first_cost = -depth, wave.slots = wave.bound + depth + 1;
    wave.width = (wave.bound + depth) / wave.gap + 4, wave.low = wave.target / 2 - wave.width / 2 - 1;
    wave.width += 2;
    if (wave.slots * wave.width * wave.planes() > room) return -1;
    wave.fronts = reinterpret_cast<std::int32_t*>(path.runs + m + n);

    const i64 highest = wave.bound;
    i64 cost = spread_hopefully(loops, wave);
    if (cost < 0 && wave.bound < highest) {
        wave.bound = highest;
        cost = loops.spread(wave, -depth, highest, m);
    }
    Place place{m, n, MATCH, cost};
    if (cost < 0 || !loops.descend(wave, -1, diagonal_first, place, path)) return -1;
    const Scores scores{{x, m, 1}, {y, n, 1}, 0, wave.mismatch, wave.gap, wave.gap_open, nullptr, nullptr, nullptr, 0};
    return loops.replay(scores, path.runs, path.count) == -cost ? cost : -1;
}

}  // namespace hirsch
