// Guesses a path in one pass: it follows a diagonal while the letters agree, and then seeks the next.
#pragma once

#include "compare.hpp"
#include "pieces.hpp"

namespace hirsch {
namespace {

// Adds the runs of `count` pairs, and returns how many are mismatches. DECLINED if the path is full.
NO_INLINE i64 add_pairs(const u8* x, const u8* y, i64 count, Path& path) {
    i64 mismatches = 0;
    for (i64 at = 0; at < count; ++at, ++mismatches) {
        const i64 equal = equal_from(x + at, y + at, count - at, count - at);
        if (equal && !path.add(MATCH, equal)) return DECLINED;
        if ((at += equal) == count) break;
        if (!path.add(MISMATCH, 1)) return DECLINED;
    }
    return mismatches;
}

bool add_gaps(i64 deleted, i64 inserted, Path& path) {
    return (!deleted || path.add(DELETION, deleted)) && (!inserted || path.add(INSERTION, inserted));
}

class Guesser {
    // Along a diagonal a match scores 1. It is left once the score has fallen this far from its best.
    static constexpr i64 MISMATCH_SCORE = 2, DROP = 8;
    // The first square that is searched for the next diagonal, and the k-mer that chance seldom puts in it.
    static constexpr i64 FIRST_SIDE = 6, FIRST_K = 7;
    static constexpr i64 MOST_COPIES = 8, LONGEST_REWARDED = 48;

  public:
    Guesser(const PieceRules& rules, const Piece& piece, Arena arena) : rules(rules), p(piece), arena(arena) {}

    // False if the path is full.
    bool run(Path& path) const {
        for (Cell from{0, 0}, trusted{0, 0};;) {
            const i64 ahead = agreeing<1>(trusted, std::min(p.m - trusted.i, p.n - trusted.j));
            const Cell lost{trusted.i + ahead, trusted.j + ahead};
            const Match found = next_match(lost);
            if (found.j - found.i != from.j - from.i || found.i - lost.i > 4 * FIRST_SIDE)
                if (!cross(from, lost.i - from.i, {found.i, found.j}, path)) return false;
            if (!found.length) return add_pairs(p.x + from.i, p.y + from.j, p.m - from.i, path) >= 0;
            trusted = {found.i + found.length, found.j + found.length};
        }
    }

  private:
    struct Cell {
        i64 i, j;
    };
    struct Match {
        i64 i, j, length;
    };

    // How many pairs after a cell, or before it, give the best score.
    template <int WAY>
    i64 agreeing(Cell at, i64 most) const {
        const u8 *const x = p.x + at.i, *const y = p.y + at.j;
        i64 best = 0, length = 0;
        for (i64 k = 0, score = 0; k < most && score > best - DROP; ++k, score -= MISMATCH_SCORE) {
            const i64 equal = WAY > 0 ? equal_from(x + k, y + k, most - k, most - k) : equal_before(x - k, y - k, most - k);
            k += equal, score += equal;
            if (score > best) best = score, length = k;
        }
        return length;
    }

    // The most promising match in the smallest square that has one. With none, the far corner.
    Match next_match(Cell from) const {
        const Piece rest = p.part(from.i, from.j, p.m, p.n);
        for (i64 side = FIRST_SIDE, k = FIRST_K; std::min(rest.m, rest.n) >= k; k += side > FIRST_SIDE ? 3 : 0, side *= 4) {
            const Match found = best_match(rest, side, k);
            if (found.length) return {from.i + found.i, from.j + found.j, found.length};
            if (found.i < 0 || side >= std::max(rest.m, rest.n)) break;
        }
        return {p.m, p.n, 0};
    }

    // A match must not waste more than a larger square could: it may be another copy of a repeat.
    NO_INLINE Match best_match(const Piece rest, i64 side, i64 k) const {
        const i64 rows = std::min(side, rest.m - k + 1), columns = std::min(side, rest.n - k + 1);
        const i64 buckets = i64{4} << (63 - __builtin_clzll(columns)), shift = rest.n - rest.m;
        Arena own = arena;
        u32 *const first = own.take<u32>(buckets), *const next = own.take<u32>(columns);
        if (!first || !next) return {-1, -1, 0};
        const KmerHash hash(std::min<i64>(k, 16), buckets);
        std::fill_n(first, buckets, 0);
        for (i64 j = columns - 1; j >= 0; --j) next[j] = std::exchange(first[hash(rest.y + j, rest.n - j)], u32(j + 1));
        Match best{};
        i64 least = -NO_SCORE;
        for (i64 i = 0; i < rows; ++i) {
            i64 copies = 0;
            for (i64 j = i64(first[hash(rest.x + i, rest.m - i)]) - 1; j >= 0 && ++copies <= MOST_COPIES; j = i64(next[j]) - 1) {
                if (i && j && rest.x[i - 1] == rest.y[j - 1]) continue;
                const i64 readable = std::min(rest.m - i, rest.n - j);
                const i64 length = equal_from(rest.x + i, rest.y + j, std::min(readable, k + LONGEST_REWARDED), readable);
                // In letters: those passed over, and the gap, of which what heads for the corner is due anyway.
                const i64 wasted = 2 * std::min(i, j) + std::abs(j - i) + std::abs(shift - (j - i)) - std::abs(shift);
                const i64 price = wasted + std::abs(j - i) + 8 * (i != j) - 2 * length;
                if (length >= k && wasted <= 2 * side && price < least) least = price, best = {i, j, length};
            }
        }
        return best;
    }

    // Adds the way from the diagonal of `from`, which is good for `good` pairs, to that of `to`. It takes
    // one gap at its best place, or two gaps around letters that seem unrelated. `from` moves past them.
    bool cross(Cell& from, i64 good, Cell to, Path& path) const {
        const i64 rows = to.i - from.i, columns = to.j - from.j, pairs = std::min(rows, columns);
        const i64 deleted = rows - pairs, inserted = columns - pairs;
        const u8 *const x = p.x + from.i, *const y = p.y + from.j;
        const i64 good_after = pairs - agreeing<-1>(to, pairs), hole = good_after - good;
        // As the gap moves up, `more` counts the mismatches that this adds.
        i64 before = pairs, least = 0, in_hole = 0, more = 0, saved = 0;
        for (i64 at = pairs - 1; at >= 0 && (at >= good || more < least + 4); --at) {
            const bool was_unequal = x[at] != y[at];
            more += (x[at + deleted] != y[at + inserted]) - was_unequal;
            if (at >= good_after) saved = more;
            else if (at >= good) in_hole += was_unequal;
            if (more < least) least = more, before = at;
        }
        const Gaps& gaps = rules.gaps;
        const i64 one_gap = gaps.cost(deleted + inserted) + rules.mismatch * (in_hole + least - saved);
        const i64 skipped = hole > 0 && gaps.cost(deleted + hole) + gaps.cost(inserted + hole) < one_gap ? hole : 0;
        if (skipped) before = good;
        from = {from.i + before + deleted + skipped, from.j + before + inserted + skipped};
        return add_pairs(x, y, before, path) >= 0 && add_gaps(deleted + skipped, inserted + skipped, path);
    }

    const PieceRules& rules;
    const Piece p;
    const Arena arena;
};

}  // namespace
}  // namespace hirsch
