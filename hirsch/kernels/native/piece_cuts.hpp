// Cut points in a piece. The proof is that of docs/algorithm.md at slope 0, where a level is a cost
// less the prices of the seeds so far.
#pragma once

#include "pieces.hpp"

namespace hirsch {
namespace {

using Int = std::int32_t;

// A guide, as its runs of matches and the cost before each.
struct Matches {
    Int *i, *j, *length, *costs;
    i64 count, cost;

    // False if there is no room.
    bool read(const PieceRules& rules, const Path& path, Arena& arena) {
        const i64 most = path.count / 2 + 1;
        if (!(i = arena.take<Int>(4 * most))) return false;
        j = i + most, length = j + most, costs = length + most, count = cost = 0;
        for (i64 run = 0, row = 0, column = 0; run < path.count; ++run) {
            const Kind kind = Kind(path.runs[run] & 3);
            const i64 letters = path.runs[run] >> 2;
            if (kind == MATCH) i[count] = row, j[count] = column, length[count] = letters, costs[count++] = cost;
            else cost += kind == MISMATCH ? letters * rules.mismatch : rules.gaps.cost(letters);
            row += kind == INSERTION ? 0 : letters, column += kind == DELETION ? 0 : letters;
        }
        return cost <= LONGEST;
    }
};

// Seeds in rows starts..ends. `paid[k]` is the least that breaking the first k of them costs.
struct PricedSeeds {
    Int *starts, *ends, *paid;
    i64 count;

    // The seeds of a guide in this band.
    bool find(const Loops& loops, const PieceRules& rules, const Piece& piece, const Matches& guide, Range band, Arena& arena) {
        const i64 width = std::min(band.high - band.low, piece.n) + 1, price = highest_price(rules), gap = rules.gaps.extend();
        // Most k-mers of this length have no rival in the band. Shorter ones would be too cheap to delete.
        const i64 k = std::clamp<i64>(std::max<i64>((66 - __builtin_clzll(width)) / 2, price / gap), 1, 16);
        // They are spaced out once they would be worth far more than the guide costs.
        const i64 pitch = std::clamp<i64>(piece.m * price / (PLENTY * guide.cost + 1), k, LONGEST_PITCH);
        const i64 size = i64{4} << (63 - __builtin_clzll(width + 2 * SEED_LOOKAHEAD));
        if (!take(piece.m / pitch + 1, arena)) return false;
        u32* const index = Arena(arena).take<u32>(2 * size);
        if (!index) return false;
        count = loops.find_seeds({piece.x, piece.y, piece.m, piece.n, 0, piece.m, band.low, band.high, k, pitch, 1,
                                  guide.i, guide.j, guide.length, guide.count, index, size, starts, ends, count});
        for (i64 seed = 0; seed < count; ++seed) paid[seed + 1] = paid[seed] + std::min(price, gap * (ends[seed] - starts[seed]));
        return true;
    }

    // Takes every few letters for a seed, without a look. What follows from these is a guess.
    bool presume(const PieceRules& rules, const Piece& piece, const Matches& guide, Arena& arena) {
        constexpr i64 K = 5;
        if (!take(piece.m / K, arena)) return false;
        const i64 price = std::max(highest_price(rules), std::min(3 * K * guide.cost / (2 * piece.m), 2 * highest_price(rules)));
        for (Int seed = 0; seed < count; ++seed) starts[seed] = seed * K, ends[seed] = seed * K + K, paid[seed + 1] = (seed + 1) * price;
        return true;
    }

  private:
    static constexpr i64 PLENTY = 8, LONGEST_PITCH = 64;

    // A mismatch, or half of a deletion that takes a letter from each of two seeds. An insertion costs more.
    static i64 highest_price(const PieceRules& rules) {
        i64 price = rules.mismatch;
        for (int k = 0; k < rules.gaps.pieces; ++k) price = std::min(price, rules.gaps.piece[k].open / 2 + rules.gaps.piece[k].extend);
        return price;
    }

    bool take(i64 most, Arena& arena) {
        if (!(starts = arena.take<Int>(3 * most + 1))) return false;
        count = most, ends = starts + most, paid = ends + most, paid[0] = 0;
        return true;
    }
};

// Matches in a row that every optimal path holds, and the guide's cost up to them.
struct Cut {
    Int i, j, length, cost;
};

// Lists them, with the far corner as the last, and returns how many there are. `cuts` has room for one
// more than the guide has runs.
i64 list_cuts(const Piece& piece, const Matches& guide, const PricedSeeds& seeds, Cut* cuts) {
    const Int *const starts = seeds.starts, *const ends = seeds.ends, *const paid = seeds.paid;
    // Levels fall along a run, so a detour does best to return at a run's start, and to leave at its end.
    // Until it is written, the cut of a run holds the highest level at which one can return after the run.
    i64 highest = guide.cost - paid[seeds.count];
    for (i64 run = guide.count - 1, ended = seeds.count; run >= 0; --run) {
        cuts[run].cost = Int(highest);
        while (ended && ends[ended - 1] > guide.i[run]) --ended;
        highest = std::max<i64>(highest, guide.costs[run] - paid[ended]);
    }
    i64 count = 0, lowest = 0, ended = 0, started = 0;
    for (i64 run = 0; run < guide.count; ++run) {
        const i64 top = guide.i[run], bottom = top + guide.length[run], cost = guide.costs[run];
        highest = cuts[run].cost;
        while (started < seeds.count && starts[started] < bottom) ++started;
        if (lowest > highest) {
            // No detour from an earlier run returns after `first`, and none to a later run leaves before `last`.
            i64 first = top, last = bottom - 1;
            while (ended < seeds.count && ends[ended] <= top + 1) ++ended;
            for (i64 k = ended; first <= last && cost - paid[k] >= lowest; ++k) first = k < seeds.count ? ends[k] - 1 : bottom;
            for (i64 k = started - (started && starts[started - 1] == last); first <= last && cost - paid[k] <= highest; --k)
                last = k ? starts[k - 1] : -1;
            if (first <= last) cuts[count++] = {Int(first), Int(first - top + guide.j[run]), Int(last - first + 1), Int(cost)};
        }
        lowest = std::min(lowest, cost - paid[started]);
    }
    cuts[count] = {Int(piece.m), Int(piece.n), 0, Int(guide.cost)};
    return count + 1;
}

}  // namespace
}  // namespace hirsch
