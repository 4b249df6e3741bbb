// Reading scores out of rows of steps.
#pragma once

#include "vectors.hpp"

namespace hirsch {
namespace {

// Reads a profile at any column, in time proportional to the distance from the last reading.
template <class Lane>
class Cursor {
  public:
    explicit Cursor(const Profile& profile) : profile(profile), score(profile.row.score) {}

    i64 at(i64 column) {
        const Row& row = profile.row;
        const i64 offset = column - row.first, inside = std::clamp<i64>(offset, 0, row.steps.size - 1);
        const Lane* steps = row.steps.as<Lane>() + 1;
        score += inside > index ? sum(steps + index, inside - index) : -sum(steps + inside, index - inside);
        index = inside;
        return profile.weight * (score + (offset - inside) * (offset < 0 ? profile.fall : profile.rise));
    }

  private:
    const Profile& profile;
    i64 score, index = 0;
};

Range viable(const Profile& above, const Profile& below, i64 shift, i64 least, i64 steepest, Range within) {
    return with_lane(above.row.steps.itemsize, [&](auto zero) {
        Cursor<decltype(zero)> upper(above), lower(below);
        // No diagonal is more than `steepest` above its neighbour, so a shortfall rules out several.
        const auto leap = [&](i64 k) {
            const i64 shortfall = least - upper.at(above.row.i + k) - lower.at(below.row.i + shift - k);
            return shortfall <= 0 ? 0 : 1 + (shortfall - 1) / steepest;
        };
        auto [low, high] = within;
        for (i64 skip; low <= high && (skip = leap(low));) low += std::min(skip, high + 1 - low);
        for (i64 skip; low <= high && (skip = leap(high));) high -= std::min(skip, high + 1 - low);
        return Range{low, high};
    });
}

i64 meet(const Row& above, const Row& below, i64 n, const Gaps& gaps, Range& columns) {
    return with_lane(above.steps.itemsize, [&](auto zero) {
        using Lane = decltype(zero);
        const i64 first = std::max(above.first, n - below.last()), last = std::min(above.last(), n - below.first);
        columns = {first, last};
        if (first > last) return NO_SCORE;
        const Lane *upper = above.steps.as<Lane>(), *lower = below.steps.as<Lane>();
        i64 a = first - above.first, b = n - first - below.first, best = NO_SCORE;
        i64 total = above.score + sum(upper + 1, a) + below.score + sum(lower + 1, b);
        for (i64 j = first;; ++j) {
            // A vertical gap that crosses the row was opened on both sides, but opens once.
            i64 refund = 0;
            for (int piece = 0; piece < above.states; ++piece) {
                const i64 both = i64(above.gap_steps[piece].as<Lane>()[a]) + below.gap_steps[piece].as<Lane>()[b];
                refund = std::max(refund, both - upper[a] - lower[b] - gaps.piece[piece].open);
            }
            if (total + refund > best) best = total + refund, columns.low = j;
            if (total + refund == best) columns.high = j;
            if (j == last) return best;
            total += i64(upper[++a]) - lower[b--];
        }
    });
}

Peak peak(const Row& row, i64 double_slope) {
    return with_lane(row.steps.itemsize, [&](auto zero) {
        const auto* steps = row.steps.as<decltype(zero)>();
        i64 score = 2 * row.score - double_slope * row.first;
        Peak best{score, row.first};
        for (i64 k = 1; k < row.steps.size; ++k) {
            score += 2 * i64(steps[k]) - double_slope;
            if (score > best.score) best = {score, row.first + k};
        }
        return best;
    });
}

}  // namespace
}  // namespace hirsch
