// Wavefronts for a read with linear gaps, where setting up the general ones is most of the work.
//
// The recurrence is that of wavefront.hpp, in a table that fits the stack. A front holds the furthest
// row for its cost or less, so that it has no holes.
#pragma once

#include "compare.hpp"

namespace hirsch {
namespace {

// Returns the cost and adds the path, or -1 if the cost is above the wave's bound.
i64 few_edits(const Wave& wave, bool diagonal_first, Path& path) {
    constexpr int PAD = 32, WIDTH = 64, ZERO = WIDTH / 2;
    constexpr std::int16_t NO_ROW = -FEW_EDITS_LETTERS;
    static_assert(FEW_EDITS_COST + 1 < ZERO);
    const int m = wave.m, n = wave.n, mismatch = wave.mismatch, gap = wave.gaps.extend();
    // With padding on both sides, a comparison may read a whole vector from any letter.
    u8 padded[2][FEW_EDITS_LETTERS + 2 * PAD];
    for (u8* side : padded) std::memset(side, 0, PAD);
    u8 *const x_end = std::copy_n(wave.x, m, padded[0] + PAD), *const y_end = std::copy_n(wave.y, n, padded[1] + PAD);
    std::memset(x_end, 0, PAD), std::memset(y_end, 0, PAD);
    std::int16_t fronts[FEW_EDITS_COST + 2][WIDTH];
    const auto front = [&](int cost) { return fronts[std::max(cost, -1) + 1] + ZERO; };

    std::fill_n(fronts[0], WIDTH, NO_ROW);
    int cost = -1;
    for (int widest = 0, paid = 0; cost < 0 || front(cost)[n - m] < m; widest += ++paid == gap, paid = paid == gap ? 0 : paid) {
        if (++cost > wave.bound) return -1;
        std::int16_t* const now = front(cost);
        const std::int16_t *const less = front(cost - 1), *const paired = front(cost - mismatch), *const gapped = front(cost - gap);
        std::fill_n(now - ZERO, WIDTH, NO_ROW);
        for (int k = std::max(-widest, -m); k <= std::min(widest, n); ++k) {
            const int last = std::min(m, n - k);
            int i = std::min(std::max({std::max(paired[k], gapped[k + 1]) + 1, int(gapped[k - 1]), int(less[k]), 0}), last);
#ifdef __AVX2__
            for (int equal = PAD; equal == PAD && i <= last; i += equal)
                equal = __builtin_ia32_lzcnt_u32(unequal_bytes(x_end - i - PAD, y_end - i - k - PAD));
#else
            i += equal_before(x_end - i, y_end - i - k, last - i);
#endif
            now[k] = std::int16_t(std::min(i, last));
        }
    }

    int left = cost;
    for (int i = m, j = n; i + j > 0;) {
        // A gap is an optimal next column from these rows on.
        const int down = front(left - gap)[j - i + 1] + 1, across = front(left - gap)[j - i - 1];
        const int pairs = std::min({i, j, diagonal_first ? i : std::max(i - std::max(down, across), 0)});
        const int matches = equal_from(x_end - i, y_end - j, pairs, pairs + PAD);
        if (matches) path.add(MATCH, matches), i -= matches, j -= matches;
        if (i + j == 0) break;
        Kind kind = i > 0 && i <= down ? DELETION : j > 0 && i <= across ? INSERTION : MISMATCH;
        if (diagonal_first && i > 0 && j > 0 && i - 1 <= front(left - mismatch)[j - i]) kind = MISMATCH;
        left -= kind == MISMATCH ? mismatch : gap, i -= kind != INSERTION, j -= kind != DELETION;
        if (left < 0 || i < 0 || j < 0 || !path.add(kind, 1)) return -1;
    }
    return cost;
}

}  // namespace
}  // namespace hirsch
