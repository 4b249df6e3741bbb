// Aligns a pair whose matrix, or a band of it, is small enough to keep.
//
// The stages are the engine's: a sweep from the start finds the first best end, a sweep back from
// there finds the last best start and keeps its rows, and a walk through those follows the tie rule.
#pragma once

#include "scratch.hpp"
#include "short_rows.hpp"

namespace hirsch {
namespace {

template <class Lane>
class ShortMatrix {
    static constexpr i64 LANES = Vectors<Lane>::LANES;
    // The engine's narrower lanes are quicker on a larger sweep, even after its set-up.
    static constexpr i64 MOST_CELLS = 24'000'000 / sizeof(Lane);

  public:
    ShortMatrix(const ShortRules& rules, const ShortPair& pair)
        : rules(rules), pair(pair), m(pair.x.size), n(pair.y.size), width((n & -LANES) + LANES),
          bias(2 * rules.gaps.open()), profiles(rules.table ? std::min(rules.table_letters, m) : 0) {}

    ShortResult run() {
        const i64 working_bytes = ((5 + profiles) * width + (m & -LANES) + LANES) * sizeof(Lane);
        room = pair.room - working_bytes;
        const i64 fewest_cells = m * (rules.is_global() ? std::abs(n - m) + 2 * LANES : width);
        if (room < 0 || std::min(fewest_cells, m * width) > MOST_CELLS || !(working = take(own_working, 0, working_bytes))) return {};
        const Stop start = rules.is_global() ? find_global() : find_ends();
        if (start.height == NO_SCORE) return {};
        if (pair.path && start.height >= pair.least && !walk(start.i, start.j)) return {};
        return {start.height, m - start.i, m, n - start.j, n, cells};
    }

  private:
    // Part of the caller's memory, or else a block of its own. Null if the system has none to give.
    Lane* take(Scratch& own, i64 offset, i64 bytes) const {
        if (pair.memory) return reinterpret_cast<Lane*>(pair.memory + offset);
        return (own = Scratch(bytes)) ? own.as<Lane>() : nullptr;
    }

    // A narrow band gives a real path. Its gain says how wide a band is sure to hold the best one.
    Stop find_global() {
        if (pair.band.low <= pair.band.high) return sweep(true, pair.band, {}, {});
        const i64 margin = 4 + i64(__builtin_sqrt(double(std::min(m, n)))) / 2;
        const Range narrow{std::min<i64>(n - m, 0) - margin, std::max<i64>(n - m, 0) + margin};
        if (pair.least > rules.reach * std::min(m, n)) return {pair.least - 1, m, n};
        Range needed = band_for(pair.least);
        if (4 * (narrow.high - narrow.low) < std::min(needed.high - needed.low, n)) {
            const Stop guess = sweep(true, narrow, {}, {});
            if (guess.height == NO_SCORE) return guess;
            needed = band_for(std::max(guess.height, pair.least));
            if (narrow.low <= needed.low && needed.high <= narrow.high) return guess;
        }
        return sweep(true, needed, {}, {});
    }

    // Cuts the matrix off at the best end, and returns the start as counted from there.
    Stop find_ends() {
        const Stop end = sweep(false, {-m, n}, rules.at_start, rules.at_end);
        if (end.height < pair.least || !pair.path) return end;
        const bool skips_all = rules.at_start.x && rules.at_start.y && rules.at_end.x && rules.at_end.y;
        const bool is_empty = skips_all && end.height == 0;
        m = is_empty ? 0 : end.i, n = is_empty ? 0 : end.j;
        return sweep(true, band_for(end.height), {}, rules.at_start, end.height);
    }

    // The diagonals that a path from the corner can touch and still be this high. Diagonal k takes
    // k letters in gaps, which are lost both as pairs and as letters that could have been skipped.
    Range band_for(i64 height) const {
        const i64 free = rules.free_gain, pair_height = rules.reach - 2 * free;
        if (height < -bias - free * (m + n) || rules.reach <= free) return {-m, n};
        const auto furthest = [&](i64 own, i64 other) {
            const i64 k = std::min((pair_height * own - height) / (rules.reach - free), own);
            return std::max<i64>(free ? std::min(k, (pair_height * other - height) / free) : k, 0);
        };
        return {-furthest(m, n), furthest(n, m)};
    }

    // The first highest stop; NO_SCORE if the band is too large. It ends early at a stop that is
    // `enough`. Backward sweeps start in the far corner, and keep their rows if a path is wanted.
    Stop sweep(bool backward, Range diagonals, Skips starts, Skips stops, i64 enough = -NO_SCORE) {
        band = {diagonals.low, diagonals.high, n}, stride = band.widest();
        const i64 rows = std::min(m, n - band.low), size = (rows + 1) * stride;
        const bool keeps = backward && pair.path;
        own_kept = {}, kept = nullptr;
        if (size > MOST_CELLS || (keeps && (size * i64(sizeof(Lane)) > room || !(kept = take(own_kept, pair.room - room, size * sizeof(Lane))))))
            return {NO_SCORE, 0, 0};
        Lane *const best = working, *const y = best + 4 * width, *const x = y + (1 + profiles) * width;
        std::fill_n(best, 3 * width, 0);
        std::fill_n(y, width, -1);
        read(pair.x, m, rows, backward, x + 1);
        read(pair.y, n, n, backward, y + 1);
        if (rules.table) lay_out_profiles(x, rows, y, y + width);
        for (i64 j = 0, stop = band.stop(0); j < stop; ++j)
            best[j] = Lane(bias + (starts.y || rules.local ? rules.free_gain * j : -rules.gaps.cost(j)));
        if (keeps) std::copy_n(best, band.stop(0), kept);
        return sweep_rows<Lane>(rules, {m, rows, band, x, y, profile_of, best, best + width, best + 2 * width, best + 3 * width,
                                        kept, starts.x, stops, enough}, cells);
    }

    // The first `count` of the first `size` letters, or the last of them in reverse.
    static NO_INLINE void read(const Array& letters, i64 size, i64 count, bool backward, Lane* __restrict to) {
        const u8* const bytes = letters.as<u8>();
        if (letters.itemsize > 1) for (i64 k = 0; k < count; ++k) to[k] = Lane(letters.letter(backward ? size - 1 - k : k));
        else if (backward) std::reverse_copy(bytes + size - count, bytes + size, to);
        else std::copy_n(bytes, count, to);
    }

    // For each letter in x, its row of the table along y.
    void lay_out_profiles(const Lane* x, i64 rows, const Lane* y, Lane* __restrict gains) {
        std::fill_n(profile_of, rules.table_letters, nullptr);
        for (i64 i = 1; i <= rows; ++i) {
            if (profile_of[x[i]]) continue;
            const std::int32_t* const table = rules.table + x[i] * rules.table_letters;
            gains[0] = 0;
            for (i64 j = 1; j <= n; ++j) gains[j] = Lane(table[y[j]]);
            std::fill(gains + n + 1, gains + width, 0);
            profile_of[x[i]] = gains, gains += width;
        }
    }

    // A kept score. Rows and columns count from the end, so these are scores of suffixes.
    i64 at(i64 i, i64 j) const {
        if (i < 0 || j < 0 || j - i < band.low || j - i > band.high) return NO_SCORE;
        return kept[i * stride + j - band.first(i)];
    }

    bool pair_is_optimal(i64 i, i64 j) const {
        if (!i || !j) return false;
        const u32 a = pair.x.letter(m - i), b = pair.y.letter(n - j);
        const i64 gain = rules.table ? rules.table[a * rules.table_letters + b] : a == b ? rules.match : rules.mismatch;
        return at(i - 1, j - 1) + gain == at(i, j);
    }

    // The optimal gap from here that the tie rule takes, or 0: the longest, unless pairs come first
    // and one can follow sooner. No cell along an optimal gap scores less than its start.
    i64 gap_length(i64 i, i64 j, int down, int across) const {
        const i64 here = at(i, j);
        i64 length = 0;
        for (i64 k = 1, there; (there = at(i - k * down, j - k * across)) >= here; ++k) {
            if (there - rules.gaps.cost(k) != here) continue;
            length = k;
            if (rules.diagonal_first && pair_is_optimal(i - k * down, j - k * across)) break;
        }
        return length;
    }

    // Most of a path is pairs with lower cells on both sides, where no gap needs looking into.
    i64 plain_pairs(i64 i, i64 j) const {
        if (j - i <= band.low || j - i >= band.high) return 0;
        const Lane *const rows = kept, *row = rows + i * stride - band.first(i);
        i64 count = 0;
        for (; i && j; --i, --j, ++count) {
            const Lane* const above = rows + (i - 1) * stride - band.first(i - 1);
            if (std::max(above[j], row[j - 1]) >= row[j]) break;
            row = above;
        }
        return count;
    }

    bool add_pairs(i64 i, i64 j, i64 count) const {
        const Array x = pair.x, y = pair.y;
        for (i64 k = 0, length; k < count; k += length) {
            const auto is_match = [&](i64 at) { return x.letter(m - i + at) == y.letter(n - j + at); };
            const bool matches = is_match(k);
            for (length = 1; k + length < count && is_match(k + length) == matches;) ++length;
            if (!pair.path->add(matches ? MATCH : MISMATCH, length)) return false;
        }
        return true;
    }

    bool walk(i64 i, i64 j) const {
        while (i + j > 0) {
            i64 pairs = plain_pairs(i, j);
            if (!pairs && !(rules.diagonal_first && pair_is_optimal(i, j))) {
                const i64 deleted = gap_length(i, j, 1, 0), inserted = deleted ? 0 : gap_length(i, j, 0, 1);
                if (deleted + inserted) {
                    if (!pair.path->add(deleted ? DELETION : INSERTION, deleted + inserted)) return false;
                    i -= deleted, j -= inserted;
                    continue;
                }
            }
            if (!pairs) pairs = pair_is_optimal(i, j);
            if (!pairs || !add_pairs(i, j, pairs)) return false;
            i -= pairs, j -= pairs;
        }
        return true;
    }

    const ShortRules& rules;
    const ShortPair& pair;
    i64 m, n;
    const i64 width, bias, profiles;
    i64 room = 0, cells = 0, stride = 0;
    VectorBand<LANES> band{};
    Scratch own_working, own_kept;
    Lane *working = nullptr, *kept = nullptr;
    const Lane* profile_of[MOST_TABLE_LETTERS];
};

ShortResult short_matrix(const ShortRules& rules, const ShortPair& pair) {
    const i64 m = pair.x.size, n = pair.y.size + VECTOR_BYTES;
    // No score is higher, with what the lanes add to it on the way.
    const i64 highest = 4 * rules.gaps.open() + rules.reach * (std::min(m, n) + 2) + rules.free_gain * (std::max(m, n) - std::min(m, n)) +
                        std::abs(rules.mismatch) + VECTOR_BYTES * rules.gaps.piece[1].extend;
    const bool has_few_letters = pair.x.itemsize == 1 || m + n < 1 << 15;
    if (highest < 1 << 15 && has_few_letters) return ShortMatrix<std::int16_t>(rules, pair).run();
    return highest < i64{1} << 31 ? ShortMatrix<std::int32_t>(rules, pair).run() : ShortResult{};
}

}  // namespace
}  // namespace hirsch
